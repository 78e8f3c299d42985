import { MIB } from '../shared/limits.ts'
import { isChromium } from './browser.ts'

/**
 * Chromium's allocator keeps freed memory for reuse only up to a share of what is in use. This much,
 * never touched, lets it keep a few buffers, and costs address space alone.
 */
const BALLAST_BYTES = 32 * MIB

let bin: { nowhere: MessagePort; ballast: ArrayBuffer } | undefined

/**
 * Frees a buffer now, in Chromium. It would let hundreds wait for its collector, and touch fresh
 * memory for each new one. `ArrayBuffer.transfer` only hides them from the collector, but a buffer
 * that is posted away is let go.
 */
export function freeBuffer(buffer: ArrayBufferLike): void {
  if (!isChromium()) return
  if (!bin) {
    const { port1, port2 } = new MessageChannel()
    port2.close()
    bin = { nowhere: port1, ballast: new ArrayBuffer(BALLAST_BYTES) }
  }
  bin.nowhere.postMessage(null, [buffer])
}
