import { abortable, Bell, ignore, withTimeout } from '../../shared/async.ts'
import { FerryError } from '../../shared/errors.ts'
import {
  lifeLock,
  type Demand,
  type Feed,
  type StreamedDownload,
} from '../service-worker/messages.ts'
import { claim } from './claim.ts'
import type { Bytes, Output } from './output.ts'

/** What a streamed download needs from the main thread. */
export interface StreamHost {
  startStream(download: StreamedDownload): void
  keepAwake(): void
}

interface StreamOutput extends Output {
  write(block: Bytes | Blob): Promise<void>
}

const START_MS = 30_000
const AWAKE_MS = 10_000

/** Resolves once the browser has begun to read the download from the service worker. */
export async function streamOutput(
  { name, size }: Pick<StreamedDownload, 'name' | 'size'>,
  host: StreamHost,
  signal: AbortSignal,
): Promise<StreamOutput> {
  signal.throwIfAborted()
  const id = crypto.randomUUID()
  const { port1: port, port2 } = new MessageChannel()
  const release = await claim(lifeLock(id, 'feeder'))
  const timer = setInterval(() => host.keepAwake(), AWAKE_MS)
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
  host.startStream({ id, name, size, port: port2 })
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
