import { FerryError } from '../../shared/errors.ts'
import { MIB } from '../../shared/limits.ts'
import type { Sink } from '../../shared/transfer/sink.ts'
import type { OfferView, Picked, SaveMethod, Tab } from '../worker/messages.ts'
import { ForwardSink } from './forward-sink.ts'
import { MAX_MEMORY_BYTES, memoryOutput } from './memory.ts'
import type { Output } from './output.ts'
import { pack, packedSize } from './pack.ts'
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
  method: SaveMethod
  blob?: Blob
}

/** A result of up to this size leaves the stage through memory, where the page can preview it. */
const SMALL_BYTES = 32 * MIB
/** A browser never says when it has copied a file: allow for a prompt, and then for a slow disk. */
const COPY_START_MS = 10 * 60_000
const COPY_BYTES_PER_MS = 1000

/** The best way that can take this plan, or else the one that can take the most. */
export async function chooseWay(
  plan: Plan,
  context: SaveContext,
): Promise<Pick<OfferView, 'method' | 'maxBytes'>> {
  const { streams, forced } = context.tab()
  const free = context.stage ? (await freeBytes()) + context.heldBytes : null
  // Without a service worker, a ZIP is built beside the data that it is made from.
  const room = free === null ? null : plan.zipped && !streams ? Math.floor(free / 2) : free
  const ways = [
    { method: 'opfs', room },
    { method: 'stream', room: streams ? Infinity : null },
    { method: 'memory', room: MAX_MEMORY_BYTES },
  ] as const
  const present = ways.flatMap(({ method, room }) => (room === null ? [] : [{ method, room }]))
  const only = present.filter(({ method }) => method === forced)
  const allowed = only.length > 0 ? only : present
  const most = Math.max(...allowed.map(({ room }) => room))
  const { method } = allowed.find(({ room }) => room >= Math.min(plan.total ?? 0, most))!
  return { method, maxBytes: most === Infinity ? null : most }
}

/** The sink for a plan. `saved` says how it ended up, once the sink has finished. */
export async function openSink(
  plan: Plan,
  picked: Picked | undefined,
  context: SaveContext,
): Promise<{ sink: Sink; saved: Saved }> {
  const { name } = plan
  const saved: Saved = { name, method: 'picked' }
  const packed = (open: () => Output | Promise<Output>): Sink =>
    new ForwardSink(plan, async () => pack(plan, await open()))

  if (picked) {
    saved.name = picked.name
    const sink =
      picked.kind === 'file'
        ? packed(() => fileOutput(picked))
        : new ForwardSink(plan, () => Promise.resolve(folderWriter(picked)))
    return { sink, saved }
  }

  const size = packedSize(plan)
  const toStream = (): Promise<Output> => streamOutput({ name, size }, context, context.signal)
  const toMemory = (): Output => memoryOutput((blob) => context.download(name, (saved.blob = blob)))

  /** A sink that needs no quota. */
  function direct(streams: boolean): Sink | null {
    const fits = (size ?? 0) <= MAX_MEMORY_BYTES
    saved.method = streams ? 'stream' : 'memory'
    if (!streams) return fits ? packed(toMemory) : null
    return packed(() =>
      toStream().catch((error: unknown) => {
        if (!fits || context.signal.aborted) throw error
        saved.method = 'memory'
        return toMemory()
      }),
    )
  }

  /** See "When staged data is deleted" in docs/browsers.md. */
  async function save(stage: Stage, replay: (sink: Sink) => Promise<void>): Promise<boolean> {
    const length = size ?? (await stage.open('data')).handle.getSize()
    const output =
      length <= SMALL_BYTES
        ? toMemory()
        : context.tab().streams
          ? await streamOutput({ name, size: length }, context, context.signal).catch(() => null)
          : null
    context.signal.throwIfAborted()
    if (output)
      await copy(
        replay,
        packed(() => output),
      )
    if (output) return false

    if (plan.zipped)
      await copy(
        replay,
        packed(() => archiveOutput(stage)),
      )
    const file = await stage.snapshot(plan.zipped ? 'archive' : 'data')
    await stage.remove('journal')
    if (plan.zipped) await stage.remove('data')
    const copiedBy = Date.now() + COPY_START_MS + Math.ceil(length / COPY_BYTES_PER_MS)
    await stage.describe({ name, total: length, copiedBy })
    context.download(name, file)
    return true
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
        overflow: () => direct(context.tab().streams),
        save: (replay) => save(stage, replay),
      })
      return { sink, saved: Object.assign(saved, { method }) }
    } catch {
      // A private window may show a file system that takes no writes.
      if (context.heldBytes === 0) await stage.clear()
    }
  }
  const sink = direct(method !== 'memory' && context.tab().streams)
  if (!sink) throw new FerryError('too-large')
  return { sink, saved }
}

async function freeBytes(): Promise<number> {
  const { quota = Infinity, usage = 0 } = await navigator.storage
    .estimate()
    .catch((): StorageEstimate => ({}))
  return Math.max(0, quota - usage)
}

async function copy(replay: (sink: Sink) => Promise<void>, sink: Sink): Promise<void> {
  try {
    await replay(sink)
    await sink.finish()
  } catch (error) {
    await sink.abort(false)
    throw error
  }
}

async function archiveOutput(stage: Stage): Promise<Output> {
  await stage.remove('archive')
  const file = await stage.open('archive')
  let size = 0
  return {
    write: (block) => Promise.resolve(void (size += file.write(block, size))),
    close: () => Promise.resolve(),
    abort: () => stage.remove('archive'),
  }
}
