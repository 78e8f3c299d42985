/** Saving as a download that the service worker serves while the bytes arrive. */
import { abortable, Bell, ignore, withTimeout } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import {
  lifeLock,
  type Demand,
  type Feed,
  type StreamedDownload,
} from '../../service-worker/messages.ts'
import { takeLock } from '../../records/tab-lock.ts'
import { isChromium } from '../../browser.ts'
import type { Bytes, Output } from '../output/output.ts'
import { packedSink, packedSize } from '../output/pack.ts'
import type { Plan } from '../plan.ts'
import type { Downloader, Saved, Way } from '../way.ts'
import { downloadAndKeep, fitsMemory, memoryOutput, memoryWay, withCopy } from './memory.ts'

interface StreamOutput extends Output {
  write(block: Bytes | Blob): Promise<void>
}

type Unstaged = typeof streamedWay | typeof memoryWay

const START_MS = 30_000
const AWAKE_MS = 10_000

export const streamedWay = {
  room: (_plan, context) => (context.tab().streams ? Infinity : null),
  open(plan, context, saved) {
    if (!context.tab().streams) return null
    return packedSink(plan, () =>
      streamAndKeep(plan, context, saved).catch((error: unknown) => {
        if (!fitsMemory(packedSize(plan) ?? 0) || context.signal.aborted) throw error
        return memoryOutput(downloadAndKeep(plan, context, saved))
      }),
    )
  },
} satisfies Way

/** WebKit reads a streamed download into memory, whether or not it is wanted, so it is a last resort. */
export function streamsWell(context: Downloader): boolean {
  return context.tab().streams && (isChromium() || navigator.userAgent.includes('Gecko/'))
}

/** The ways that need no quota, the better one first. */
export function unstagedWays(plan: Plan, context: Downloader): Unstaged[] {
  const prefersMemory = !streamsWell(context) && fitsMemory(packedSize(plan) ?? Infinity)
  return prefersMemory ? [memoryWay, streamedWay] : [streamedWay, memoryWay]
}

/** A streamed download of the plan, which leaves a copy in `saved` if memory has room. */
export async function streamAndKeep(plan: Plan, to: Downloader, saved: Saved): Promise<Output> {
  const size = packedSize(plan)
  const output = await streamOutput({ name: plan.name, size }, to)
  return fitsMemory(size ?? 0) ? withCopy(output, (blob) => (saved.blob = blob)) : output
}

/** Resolves once the browser has begun to read the download from the service worker. */
export async function streamOutput(
  { name, size }: Pick<StreamedDownload, 'name' | 'size'>,
  to: Downloader,
): Promise<StreamOutput> {
  const { signal } = to
  signal.throwIfAborted()
  const id = crypto.randomUUID()
  const { port1: port, port2 } = new MessageChannel()
  const release = await takeLock(lifeLock(id, 'feeder'))
  const timer = setInterval(() => to.keepAwake(), AWAKE_MS)
  const changed = new Bell()
  const seen = new Set<Demand>()
  const note = (demand: Demand): void => {
    seen.add(demand)
    changed.ring()
  }
  const feed = (message: Feed, ...transfer: Transferable[]): void =>
    port.postMessage(message, transfer)

  async function until(demand: Demand): Promise<void> {
    while (!seen.has(demand)) {
      if (seen.has('cancelled')) throw new FerryError('storage-failed', 'the download was stopped')
      await abortable(changed.wait(), signal)
    }
  }

  /** Fails the download, unless it has been taken whole. */
  function end(): void {
    clearInterval(timer)
    release?.()
    port.close()
  }

  const output: StreamOutput = {
    async write(block) {
      await until('more')
      seen.delete('more')
      if (block instanceof Blob) feed(block)
      else feed(block, block.buffer)
    },
    async close() {
      // The browser asks for more only when it has taken in the last block.
      await until('more')
      feed('end')
      await until('taken')
      end()
    },
    abort: () => Promise.resolve(end()),
  }

  port.onmessage = ({ data }: MessageEvent<Demand>) => note(data)
  to.startStream({ id, name, size, port: port2 })
  try {
    const late = (): Error => new FerryError('storage-failed', 'the download did not start')
    await withTimeout(until('more'), START_MS, late)
  } catch (error) {
    await output.abort()
    throw error
  }
  navigator.locks.request(lifeLock(id, 'server'), () => note('cancelled')).catch(ignore)
  return output
}
