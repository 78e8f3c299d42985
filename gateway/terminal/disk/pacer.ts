import { setImmediate } from 'node:timers/promises'
import { toFerryError } from '../../../shared/errors.ts'

const SLICE_MS = 20

/**
 * This folder makes small calls to the file system synchronously, which costs a fraction of a trip through the
 * thread pool. Long loops pause here so that signals and keep-alives are still served.
 */
export class Pacer {
  readonly #signal: AbortSignal | undefined
  #since = performance.now()

  constructor(signal?: AbortSignal) {
    this.#signal = signal
  }

  async pause(): Promise<void> {
    if (performance.now() - this.#since < SLICE_MS) return
    await setImmediate()
    if (this.#signal?.aborted) throw toFerryError(this.#signal.reason, 'cancelled')
    this.#since = performance.now()
  }
}
