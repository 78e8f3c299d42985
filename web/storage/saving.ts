import { FerryError } from '../../shared/errors.ts'
import type { Sink } from '../../shared/transfer/sink.ts'
import type { Picked, Saved, SaveMethod } from '../worker/messages.ts'
import { ForwardSink } from './forward-sink.ts'
import {
  downloadsAlongside,
  exitFor,
  handOver,
  streamsWell,
  type DownloadHost,
} from './hand-over.ts'
import { MAX_MEMORY_BYTES, memoryOutput, withCopy } from './memory.ts'
import type { Output } from './output.ts'
import { packedSink, packedSize } from './pack.ts'
import { fileOutput, folderWriter } from './picked.ts'
import type { Plan } from './plan.ts'
import { keepSpare } from './spares.ts'
import type { Stage } from './stage.ts'
import { StagedSink } from './staged-sink.ts'
import { streamOutput } from './stream.ts'

/** All that saving one transfer needs from outside. */
export interface SaveContext extends DownloadHost {
  /** Null without a private file system. */
  stage: Stage | null
  /** Bytes of this transfer that the stage already holds. */
  heldBytes: number
  /** The invite, if the transfer can go on after a reload. */
  input?: string
}

/** The best way that can take this plan, or else the one that can take the most. */
export async function chooseWay(
  plan: Plan,
  context: SaveContext,
): Promise<{ method: SaveMethod; maxBytes: number | null }> {
  const { streams, forced } = context.tab()
  const free = context.stage ? (await freeBytes()) + context.heldBytes : null
  // A ZIP that cannot be streamed is built beside the data that it is made from.
  const copies = plan.zipped && !streamsWell(context) ? 2 : 1
  const room = free === null ? null : Math.floor(free / copies)
  const stream = { method: 'stream', room: streams ? Infinity : null } as const
  const memory = { method: 'memory', room: MAX_MEMORY_BYTES } as const
  const unstaged = prefersMemory(plan, context) ? [memory, stream] : [stream, memory]
  const ways = [{ method: 'opfs', room } as const, ...unstaged]
  const present = ways.flatMap(({ method, room }) => (room === null ? [] : [{ method, room }]))
  const only = present.filter(({ method }) => method === forced)
  const allowed = only.length > 0 ? only : present
  const most = Math.max(...allowed.map(({ room }) => room))
  // What is held is worth going on from even if the rest overflows into a stream.
  const needed = context.heldBytes > 0 && streams ? 0 : Math.min(plan.total ?? 0, most)
  const { method } = allowed.find(({ room }) => room >= needed)!
  return { method, maxBytes: most === Infinity ? null : most }
}

/** The sink for a plan. `saved` says how it ended up, once the sink has finished. */
export async function openSink(
  plan: Plan,
  picked: Picked | undefined,
  context: SaveContext,
): Promise<{ sink: Sink; saved: Saved }> {
  const { name } = plan
  const saved: Saved = { name, place: 'downloads' }

  if (picked) {
    saved.name = picked.name
    saved.place = picked.kind
    const sink =
      picked.kind === 'file'
        ? packedSink(plan, () => fileOutput(picked))
        : new ForwardSink(plan, () => Promise.resolve(folderWriter(picked)))
    return { sink, saved }
  }

  const size = packedSize(plan)
  const fits = (size ?? 0) <= MAX_MEMORY_BYTES
  const { signal } = context

  async function toStream(): Promise<Output> {
    const output = await streamOutput({ name, size }, context, signal)
    return fits ? withCopy(output, (blob) => (saved.blob = blob)) : output
  }

  function download(blob: Blob): void {
    signal.throwIfAborted()
    context.download(name, (saved.blob = blob))
  }

  const toMemory = (): Output => memoryOutput(download)

  /** A sink that needs no quota. */
  function direct(streams: boolean): Sink | null {
    if (!streams) return fits ? packedSink(plan, toMemory) : null
    return packedSink(plan, () =>
      toStream().catch((error: unknown) => {
        if (!fits || signal.aborted) throw error
        return toMemory()
      }),
    )
  }

  const { method, maxBytes } = await chooseWay(plan, context)
  if ((plan.total ?? 0) > (maxBytes ?? Infinity)) {
    throw new FerryError(method === 'opfs' ? 'storage-full' : 'too-large')
  }
  const { stage, input } = context
  if (stage && method === 'opfs') {
    try {
      await stage.describe({ name, total: plan.total, input })
      const sink = await StagedSink.open(stage, plan, {
        alongside: () => (downloadsAlongside(size, context) ? packedSink(plan, toStream) : null),
        async followed() {
          if (saved.blob) return false
          await keepSpare(stage, plan, size ?? (await stage.snapshot('data')).size, signal)
          saved.spare = stage.key
          return true
        },
        leavesOnlyCopy: () => !plan.zipped && exitFor(plan, size ?? 0, context) === 'file',
        overflow: () => direct(context.tab().streams && !prefersMemory(plan, context)),
        async save(replay) {
          const kept = await handOver({ plan, size, stage, replay, download }, context)
          // A Blob of the stage can be read only for as long as that is kept.
          if (kept) Object.assign(saved, { blob: undefined, spare: stage.key })
          return kept
        },
      })
      return { sink, saved }
    } catch {
      // A private window may show a file system that takes no writes.
    }
  }
  const sink = direct(method !== 'memory' && context.tab().streams)
  if (!sink) throw new FerryError('too-large')
  await stage?.clear()
  return { sink, saved }
}

function prefersMemory(plan: Plan, context: SaveContext): boolean {
  return !streamsWell(context) && (packedSize(plan) ?? Infinity) <= MAX_MEMORY_BYTES
}

async function freeBytes(): Promise<number> {
  const { quota = Infinity, usage = 0 } = await navigator.storage
    .estimate()
    .catch((): StorageEstimate => ({}))
  return Math.max(0, quota - usage)
}
