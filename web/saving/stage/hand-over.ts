/** Turns a whole stage into a download: through memory, as a stream, or as the staged file itself. */
import { FerryError } from '../../../shared/errors.ts'
import { MIB } from '../../../shared/limits.ts'
import type { Sink } from '../../../shared/transfer/sink.ts'
import { isChromium } from '../../browser.ts'
import type { Downloader } from '../way.ts'
import { StageChecksums } from './checksums.ts'
import { DataFile } from './data-file.ts'
import { memoryOutput } from '../ways/memory.ts'
import type { Output } from '../output/output.ts'
import { packedSink } from '../output/pack.ts'
import type { KnownChecksums } from '../output/zip-writer.ts'
import type { Plan } from '../plan.ts'
import { Replay } from './replay.ts'
import { keepSpare, planOfSpare, renewSpare } from './spares.ts'
import { Stage } from '../../records/stage.ts'
import { streamOutput, streamsWell } from '../ways/streamed.ts'

/** A result of up to this size leaves the stage through memory, where the page can preview it. */
const SMALL_BYTES = 32 * MIB
/** Streaming more than this after the end would be a long wait. */
const STREAMED_BYTES = 256 * MIB

/** A transfer that is whole and verified in its stage. */
interface Staged {
  plan: Plan
  /** Of the download, unless it was not known in advance. */
  size: number | null
  stage: Stage
  /** Writes it all to a sink. */
  replay: (sink: Sink) => Promise<void>
  checksums: KnownChecksums
  download: (blob: Blob) => void
}

/**
 * Whether the download starts with the transfer and follows the stage. Each interruption that ends
 * the tab then leaves a failed download, which only Chromium clears from the disk.
 */
export function downloadsAlongside(size: number | null, context: Downloader): boolean {
  const { streams, forced } = context.tab()
  return streams && isChromium() && (forced ? forced === 'alongside' : (size ?? 0) > STREAMED_BYTES)
}

/** How a result of this size leaves its stage at the end, if nothing goes wrong. */
export function exitFor(
  plan: Plan,
  size: number,
  context: Downloader,
): 'memory' | 'stream' | 'file' {
  if (size <= SMALL_BYTES) return 'memory'
  // The browser copies a file that it is given whole in less time than a stream takes. But only a
  // stream shows when it has read it all, so a stage that is given whole must be kept far longer.
  return streamsWell(context) && (plan.zipped || size <= STREAMED_BYTES) ? 'stream' : 'file'
}

/**
 * Turns a stage into a download. No browser tells whether one was saved, so a copy is always kept:
 * in memory, or else as the stage itself, for which this gives true.
 */
export async function handOver(staged: Staged, context: Downloader): Promise<boolean> {
  const { plan, stage } = staged
  const { name } = plan
  const { signal } = context
  signal.throwIfAborted()
  const size = staged.size ?? (await stage.open('data')).handle.getSize()
  const exit = exitFor(plan, size, context)

  if (exit === 'memory') {
    await copy(staged, memoryOutput(staged.download))
    return false
  }
  const stream =
    exit === 'stream' ? await streamOutput({ name, size }, context).catch(() => null) : null
  if (stream) {
    try {
      if (plan.zipped) await copy(staged, stream)
      else await stream.write(await stage.snapshot('data')).then(() => stream.close())
    } finally {
      await stream.abort()
    }
    await keepSpare(stage, plan, size, signal)
    return true
  }

  signal.throwIfAborted()
  if (plan.zipped) await copy(staged, await archiveOutput(stage))
  const whole = plan.zipped ? 'archive' : 'data'
  signal.throwIfAborted()
  // The browser has yet to copy a byte, and the receipt is about to be sent.
  const file = await stage.open(whole)
  file.handle.flush()
  await keepSpare(stage, plan, size, signal, whole)
  if (plan.zipped) await stage.remove('data')
  staged.download(await stage.snapshot(whole))
  return true
}

/** Starts another download from a spare copy. */
export async function handOverAgain(key: string, context: Downloader): Promise<void> {
  const stage = await Stage.claim(key)
  try {
    const about = await stage?.about()
    const gone = new FerryError('storage-failed', 'data is missing')
    if (!stage || !about) throw gone
    const download = (blob: Blob): void => context.download(about.name, blob)
    if (about.flushed) {
      const file = await stage.snapshot(about.flushed)
      if (file.size !== about.total) throw gone
      await renewSpare(stage, about)
      return download(file)
    }
    const plan = planOfSpare(key, about)
    if (!plan) throw gone
    const data = new DataFile(await stage.open('data'), plan.total)
    if (!data.truncate(plan.total ?? about.total ?? undefined)) throw gone
    const held = { data, whole: () => plan.parts.length }
    const replay = (sink: Sink): Promise<void> => new Replay(plan, held, sink).catchUp()
    const checksums = new StageChecksums(data)
    await handOver({ plan, size: about.total, stage, replay, checksums, download }, context)
  } finally {
    stage?.close()
  }
}

async function copy({ plan, replay, checksums }: Staged, output: Output): Promise<void> {
  const sink = packedSink(plan, () => output, checksums)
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
