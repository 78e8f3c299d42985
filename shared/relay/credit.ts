import { MIB } from '../limits.ts'
import { CREDIT_STEP, STREAM_WINDOW } from './control.ts'

export const MAX_STREAM_WINDOW = 16 * MIB
/** A window that is used up in less time than this is doubled. */
const FAST_MS = 250

/**
 * The credit that the taker of a stream owes to its writer. On a fast stream it grants more than it
 * owes, which widens the window: a long round trip needs that, and each grant wakes several processes.
 */
export class Creditor {
  readonly #grant: (bytes: number) => void
  readonly #mayWiden: (by: number) => boolean
  #window = STREAM_WINDOW
  #owed = 0
  #grantedAt = 0
  /** The first lap never counts, since it may only have filled a buffer further on. */
  #lap = { at: -Infinity, bytes: 0 }

  /** `mayWiden` is asked last, so the window does widen if it says yes. */
  constructor(grant: (bytes: number) => void, mayWiden: (by: number) => boolean = () => true) {
    this.#grant = grant
    this.#mayWiden = mayWiden
  }

  /** The most that may be on its way. */
  get window(): number {
    return this.#window
  }

  /** So many more bytes have moved on. */
  moved(bytes: number): void {
    this.#owed += bytes
    this.#lap.bytes += bytes
    if (this.#lap.bytes >= this.#window) this.#endLap()
    if (this.#owed >= CREDIT_STEP * (this.#window / STREAM_WINDOW)) this.#pay()
  }

  /** Grants what is owed, if that is at least `bytes` and nothing has been granted for `ms`. */
  settle(bytes: number, ms: number): void {
    if (this.#owed >= bytes && Date.now() - this.#grantedAt > ms) this.#pay()
  }

  #endLap(): void {
    const now = Date.now()
    const fast = now - this.#lap.at < FAST_MS
    if (fast && this.#window < MAX_STREAM_WINDOW && this.#mayWiden(this.#window)) {
      this.#owed += this.#window
      this.#window *= 2
    }
    this.#lap = { at: now, bytes: 0 }
  }

  #pay(): void {
    const bytes = this.#owed
    this.#owed = 0
    this.#grantedAt = Date.now()
    this.#grant(bytes)
  }
}
