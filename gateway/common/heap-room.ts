import { MIB } from '../../shared/limits.ts'

const HEADROOM = 64 * MIB
const LEAST_PERCENT = 30
/** Once a flag has changed, V8 refuses all code that was compiled ahead, Node's own included. */
const START_UP_MS = 500
const REVIEW_MS = 5000

/**
 * V8 counts the buffers that pass through against its heap's room to grow, which it sets in
 * proportion to the heap. Ours is small, so it would run a full collection for every few MiB, and
 * that doubles a gateway's CPU. This keeps the room near a fixed size instead.
 */
export function giveCollectorRoom(): void {
  let percent = 0
  const review = (): void => {
    const { getHeapStatistics, setFlagsFromString } = process.getBuiltinModule('node:v8')
    const tens = Math.round((10 * HEADROOM) / getHeapStatistics().used_heap_size)
    const wanted = Math.max(LEAST_PERCENT, 10 * tens)
    if (wanted !== percent) setFlagsFromString(`--heap-growing-percent=${(percent = wanted)}`)
  }
  setTimeout(review, START_UP_MS).unref()
  setInterval(review, REVIEW_MS).unref()
}
