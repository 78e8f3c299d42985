import { toHex } from '../bytes.ts'
import type { ErrorInfo } from '../errors.ts'
import type { Progress, TransferState, TransferStatus } from './status.ts'

/** Each tick has a page draw a frame, which takes time from the cipher. */
const TICK_MS = 500
/** Speed is the mean over this long. */
const SPAN_MS = 3000
/** A change of path that takes longer than this is shown as the loss that it is. */
const MOVE_MS = 12_000

type Details = Partial<
  Pick<
    TransferStatus,
    | 'peer'
    | 'path'
    | 'checkPhrase'
    | 'weakPhrase'
    | 'replacing'
    | 'checking'
    | 'error'
    | 'kept'
    | 'contact'
  >
>
type OnHash = (index: number, hash: string) => void

interface Sample {
  at: number
  bytes: number
}

/** Builds one transfer's statuses: at once for a change of state, and on a tick while bytes move. */
export class Tracker {
  readonly #onStatus: ((status: TransferStatus) => void) | undefined
  readonly #onHash: OnHash | undefined
  readonly #hashes = new Map<number, string>()
  #status: TransferStatus
  #bytes = 0
  #total: number | null = null
  #wireBytes = 0
  #first: Sample | null = null
  #samples: Sample[] = []
  #timer: ReturnType<typeof setInterval> | undefined
  #direct = false
  #moving = false
  /** A loss that is not being shown yet. */
  #withheld: { details: Details; timer: ReturnType<typeof setTimeout> } | undefined

  constructor(id: number, onStatus?: (status: TransferStatus) => void, onHash?: OnHash) {
    this.#onStatus = onStatus
    this.#onHash = onHash
    this.#status = { id, state: 'connecting', progress: this.#progress(0), wireBytes: 0 }
  }

  get status(): TransferStatus {
    return this.#status
  }

  get storedBytes(): number {
    return this.#bytes
  }

  /** Null if the total is not known. */
  get restBytes(): number | null {
    return this.#total === null ? null : this.#total - this.#bytes
  }

  get ended(): boolean {
    return this.#status.state === 'done' || this.#status.state === 'failed'
  }

  /** Of the details, only `peer` carries over, and with it a keeper's `path`. Nothing follows the end. */
  enter(state: TransferState, details: Details = {}): void {
    if (this.ended) return
    clearInterval(this.#timer)
    const moved = state === 'transferring' && this.#withheld !== undefined
    clearTimeout(this.#withheld?.timer)
    this.#withheld = undefined
    this.#moving = false
    const now = { at: Date.now(), bytes: this.#bytes }
    if (state === 'transferring') {
      this.#first ??= now
      if (!moved) this.#samples = [now]
      this.#timer = setInterval(() => this.#tick(), TICK_MS)
    }
    if (state === 'done') this.#total = this.#bytes
    const { id, peer, path } = this.#status
    const hash = state === 'done' ? this.#tellHashes() : undefined
    const since = state === 'done' ? this.#first : moved ? this.#samples[0] : now
    this.#emit({
      id,
      state,
      ...(peer === undefined ? {} : { peer }),
      ...(path === 'keeper' && !details.peer && { path }),
      ...(this.#direct && state !== 'reconnecting' && { path: 'direct' }),
      ...(hash === undefined ? {} : { hash }),
      ...details,
      progress: this.#progress(speed(since ?? now, now)),
      wireBytes: this.#wireBytes,
    })
  }

  /** Enters `reconnecting`, unless this is a change of path, and is soon over. */
  interrupt(details: Details = {}): void {
    const { state, path } = this.#status
    if (state !== 'transferring' || !(this.#moving || path === 'direct')) {
      return this.enter('reconnecting', details)
    }
    const show = (): void => this.enter('reconnecting', this.#withheld!.details)
    this.#withheld = { details, timer: this.#withheld?.timer ?? setTimeout(show, MOVE_MS) }
  }

  /** The next loss of the connection will be a change of path. */
  expectMove(): void {
    this.#moving = true
  }

  /** Says whether the connection now in use is direct. Shown with the next change of state. */
  via(direct: boolean): void {
    this.#direct = direct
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

  /** Notes a file's hash, in place of any earlier one. Hashes are shown once the transfer is done. */
  hashed(index: number, hash: Uint8Array): void {
    // Two are enough to know that there is no only file.
    if (this.#onHash || this.#hashes.size < 2) this.#hashes.set(index, toHex(hash))
  }

  /** The transfer starts over, perhaps with other files. */
  forgetHashes(): void {
    this.#hashes.clear()
  }

  /** Returns the hash of the only file, if there is just one. */
  #tellHashes(): string | undefined {
    const hashes = [...this.#hashes].sort(([a], [b]) => a - b)
    this.#hashes.clear()
    for (const [index, hash] of hashes) this.#onHash?.(index, hash)
    return hashes.length === 1 ? hashes[0]![1] : undefined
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
