import { FerryError } from '../../shared/errors.ts'
import type { Sink } from '../../shared/transfer/sink.ts'
import type { Picked, SaveMethod, Tab } from '../worker/messages.ts'
import { ForwardSink } from './forward-sink.ts'
import { downloadsAlongside, handOver, handsOverByStream } from './hand-over.ts'
import { MAX_MEMORY_BYTES, memoryOutput } from './memory.ts'
import type { Output } from './output.ts'
import { packedSink, packedSize } from './pack.ts'
import { fileOutput, folderWriter } from './picked.ts'
import type { Plan } from './plan.ts'
import type { Stage } from './stage.ts'
import { StagedSink } from './staged-sink.ts'
import { streamOutput, type StreamHost } from './stream.ts'

/** All that saving one transfer needs from outside. */
export interface SaveContext extends StreamHost {
  tab(): Tab
  /** Null without a private file system. */
  stage: Stage | null
  /** Bytes of this transfer that the stage already holds. */
  heldBytes: number
  /** The invite, if the transfer can go on after a reload. */
  input?: string
  signal: AbortSignal
  download(name: string, blob: Blob): void
}

export interface Saved {
  name: string
  blob?: Blob
}

/** The best way that can take this plan, or else the one that can take the most. */
export async function chooseWay(
  plan: Plan,
  context: SaveContext,
): Promise<{ method: SaveMethod; maxBytes: number | null }> {
  const { streams, forced } = context.tab()
  const free = context.stage ? (await freeBytes()) + context.heldBytes : null
  // A ZIP that cannot be streamed is built beside the data that it is made from.
  const copies = plan.zipped && !handsOverByStream(context) ? 2 : 1
  const room = free === null ? null : Math.floor(free / copies)
  const ways = [
    { method: 'opfs', room },
    { method: 'stream', room: streams ? Infinity : null },
    { method: 'memory', room: MAX_MEMORY_BYTES },
  ] as const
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
  const saved: Saved = { name }

  if (picked) {
    saved.name = picked.name
    const sink =
      picked.kind === 'file'
        ? packedSink(plan, () => fileOutput(picked))
        : new ForwardSink(plan, () => Promise.resolve(folderWriter(picked)))
    return { sink, saved }
  }

  const size = packedSize(plan)
  const toStream = (): Promise<Output> => streamOutput({ name, size }, context, context.signal)
  const download = (blob: Blob): void => context.download(name, (saved.blob = blob))
  const toMemory = (): Output => memoryOutput(download)

  /** A sink that needs no quota. */
  function direct(streams: boolean): Sink | null {
    const fits = (size ?? 0) <= MAX_MEMORY_BYTES
    if (!streams) return fits ? packedSink(plan, toMemory) : null
    return packedSink(plan, () =>
      toStream().catch((error: unknown) => {
        if (!fits || context.signal.aborted) throw error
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
        overflow: () => direct(context.tab().streams),
        save: (replay) => handOver({ plan, size, stage, replay, toMemory, download }, context),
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

async function freeBytes(): Promise<number> {
  const { quota = Infinity, usage = 0 } = await navigator.storage
    .estimate()
    .catch((): StorageEstimate => ({}))
  return Math.max(0, quota - usage)
}
