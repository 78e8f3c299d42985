import type { ErrorInfo } from '../errors.ts'
import type { Progress, TransferState, TransferStatus } from './status.ts'

/** Each tick has a page draw a frame, which takes time from the cipher. */
const TICK_MS = 500
/** Speed is the mean over this long. */
const SPAN_MS = 3000

type Details = Partial<Pick<TransferStatus, 'peer' | 'checkPhrase' | 'error' | 'hash'>>

interface Sample {
  at: number
  bytes: number
}

/** Builds one transfer's statuses: at once for a change of state, and on a tick while bytes move. */
export class Tracker {
  readonly #onStatus: ((status: TransferStatus) => void) | undefined
  #status: TransferStatus
  #bytes = 0
  #total: number | null = null
  #wireBytes = 0
  #first: Sample | null = null
  #samples: Sample[] = []
  #timer: ReturnType<typeof setInterval> | undefined

  constructor(id: number, onStatus?: (status: TransferStatus) => void) {
    this.#onStatus = onStatus
    this.#status = { id, state: 'connecting', progress: this.#progress(0), wireBytes: 0 }
  }

  get status(): TransferStatus {
    return this.#status
  }

  get ended(): boolean {
    return this.#status.state === 'done' || this.#status.state === 'failed'
  }

  /** `peer` and `hash` carry over; `checkPhrase` and `error` do not. Nothing follows the end. */
  enter(state: TransferState, details: Details = {}): void {
    if (this.ended) return
    clearInterval(this.#timer)
    const now = { at: Date.now(), bytes: this.#bytes }
    if (state === 'transferring') {
      this.#first ??= now
      this.#samples = [now]
      this.#timer = setInterval(() => this.#tick(), TICK_MS)
    }
    if (state === 'done') this.#total = this.#bytes
    const { id, peer, hash } = this.#status
    this.#emit({
      id,
      state,
      ...(peer === undefined ? {} : { peer }),
      ...(hash === undefined ? {} : { hash }),
      ...details,
      progress: this.#progress(state === 'done' ? speed(this.#first ?? now, now) : 0),
      wireBytes: this.#wireBytes,
    })
  }

  fail(error: ErrorInfo): void {
    this.enter('failed', { error })
  }

  /** Sets how much is stored, and of how much if that has changed. Shown with the next status. */
  stored(bytes: number, total: number | null = this.#total): void {
    this.#bytes = bytes
    this.#total = total
  }

  /** Counts file bytes that crossed the wire. */
  carried(bytes: number): void {
    this.#wireBytes += bytes
  }

  #tick(): void {
    const now = { at: Date.now(), bytes: this.#bytes }
    this.#samples.push(now)
    while (this.#samples.length > 2 && now.at - this.#samples[0]!.at > SPAN_MS) {
      this.#samples.shift()
    }
    const progress = this.#progress(speed(this.#samples[0]!, now))
    this.#emit({ ...this.#status, progress, wireBytes: this.#wireBytes })
  }

  #progress(bytesPerSecond: number): Progress {
    const [bytes, total] = [this.#bytes, this.#total]
    const known = total !== null && bytesPerSecond > 0
    return {
      bytes,
      total,
      bytesPerSecond,
      secondsLeft: known ? (total - bytes) / bytesPerSecond : null,
    }
  }

  #emit(status: TransferStatus): void {
    this.#status = status
    this.#onStatus?.(status)
  }
}

function speed(from: Sample, to: Sample): number {
  return (1000 * Math.max(0, to.bytes - from.bytes)) / Math.max(1, to.at - from.at)
}
