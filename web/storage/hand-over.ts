import { MIB } from '../../shared/limits.ts'
import type { Sink } from '../../shared/transfer/sink.ts'
import { isChromium } from '../browser.ts'
import type { Output } from './output.ts'
import { packedSink } from './pack.ts'
import type { Plan } from './plan.ts'
import type { SaveContext } from './saving.ts'
import type { Stage } from './stage.ts'
import { streamOutput } from './stream.ts'

/** A result of up to this size leaves the stage through memory, where the page can preview it. */
const SMALL_BYTES = 32 * MIB
/** Streaming more than this after the end would be a long wait. */
const STREAMED_BYTES = 256 * MIB
/** A browser never says when it has copied a file: allow for a prompt, and then for a slow disk. */
const COPY_START_MS = 10 * 60_000
const COPY_BYTES_PER_MS = 1000

/** A transfer that is whole and verified in its stage. */
interface Staged {
  plan: Plan
  /** Of the download, unless it was not known in advance. */
  size: number | null
  stage: Stage
  /** Writes it all to a sink. */
  replay: (sink: Sink) => Promise<void>
  toMemory: () => Output
  download: (blob: Blob) => void
}

/** Safari's streamed downloads are untested, so the only copy of the data is not staked on one. */
export function handsOverByStream(context: SaveContext): boolean {
  return context.tab().streams && (isChromium() || navigator.userAgent.includes('Gecko/'))
}

/**
 * Whether the download starts with the transfer and follows the stage. Each interruption that ends
 * the tab then leaves a failed download, which only Chromium clears from the disk.
 */
export function downloadsAlongside(size: number | null, context: SaveContext): boolean {
  const { streams, forced } = context.tab()
  return streams && isChromium() && (forced ? forced === 'alongside' : (size ?? 0) > STREAMED_BYTES)
}

/**
 * Turns a stage into a download. Deleting a file breaks a download that still reads it, so this
 * prefers the ways whose end can be seen. True if it took another, and the stage must stay a while.
 */
export async function handOver(staged: Staged, context: SaveContext): Promise<boolean> {
  const { plan, stage } = staged
  const { name } = plan
  context.signal.throwIfAborted()
  const size = staged.size ?? (await stage.open('data')).handle.getSize()

  if (size <= SMALL_BYTES) {
    await copy(staged, staged.toMemory())
    return false
  }
  // The browser copies a file that it is given whole in less time than a stream takes.
  const stream =
    handsOverByStream(context) && (plan.zipped || size <= STREAMED_BYTES)
      ? await streamOutput({ name, size }, context, context.signal).catch(() => null)
      : null
  if (stream) {
    try {
      if (plan.zipped) await copy(staged, stream)
      else await stream.write(await stage.snapshot('data')).then(() => stream.close())
    } finally {
      await stream.abort()
    }
    return false
  }

  context.signal.throwIfAborted()
  if (plan.zipped) await copy(staged, await archiveOutput(stage))
  const file = await stage.snapshot(plan.zipped ? 'archive' : 'data')
  await stage.remove('journal')
  if (plan.zipped) await stage.remove('data')
  const copiedBy = Date.now() + COPY_START_MS + Math.ceil(size / COPY_BYTES_PER_MS)
  await stage.describe({ name, total: size, copiedBy })
  staged.download(file)
  return true
}

async function copy({ plan, replay }: Staged, output: Output): Promise<void> {
  const sink = packedSink(plan, () => output)
  try {
    await replay(sink)
    await sink.finish()
  } catch (error) {
    await output.abort()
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
