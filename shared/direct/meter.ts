import { Bell, abortable, onAbort } from '../async.ts'
import type { Channel } from '../private/channel.ts'

const TICK_MS = 125
/** Four seconds. In ticks, so that a tab that was frozen does not blame the path. */
const SPAN_TICKS = 32

interface Mark {
  at: number
  bytes: number
  waiting: boolean
}

/** Watches how fast bytes arrive on a channel. Rates are in bytes a millisecond. */
export class Meter {
  readonly #channel: Channel
  readonly #signal: AbortSignal
  readonly #ticked = new Bell()
  readonly #marks: Mark[]

  constructor(channel: Channel, signal: AbortSignal) {
    this.#channel = channel
    this.#signal = signal
    this.#marks = [this.#mark()]
    const timer = setInterval(() => {
      if (this.#marks.push(this.#mark()) > SPAN_TICKS + 1) this.#marks.shift()
      this.#ticked.ring()
    }, TICK_MS)
    onAbort(signal, () => clearInterval(timer))
  }

  /** Over the last few seconds. */
  get rate(): number {
    return this.#rateSince(this.#marks[0]!)
  }

  /** The same, or that of the last moment if it is higher, as on a path that is gathering speed. */
  get peakRate(): number {
    // By the clock, since ticks that were held up come close together.
    const recent = this.#marks.filter(({ at }) => Date.now() - at >= TICK_MS).at(-1)
    return Math.max(this.rate, recent ? this.#rateSince(recent) : 0)
  }

  /** It has watched for a whole span. */
  get isSettled(): boolean {
    return this.#marks.length > SPAN_TICKS
  }

  /** For a whole span, this side has mostly waited for the path, and not for its own disk. */
  get isStarved(): boolean {
    const waits = this.#marks.filter(({ waiting }) => waiting)
    return this.isSettled && waits.length > SPAN_TICKS / 2
  }

  /** For a whole span nothing has come, not even a ping. */
  get isStalled(): boolean {
    return this.isStarved && this.rate === 0
  }

  async until(condition: () => boolean): Promise<void> {
    while (!condition()) await abortable(this.#ticked.wait(), this.#signal)
  }

  #mark(): Mark {
    return { at: Date.now(), bytes: this.#channel.received, waiting: this.#channel.isWaiting }
  }

  #rateSince({ at, bytes }: Mark): number {
    return (this.#channel.received - bytes) / Math.max(1, Date.now() - at)
  }
}
