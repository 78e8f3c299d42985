import { ignore } from '../../../shared/async.ts'
import { EMPTY } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import type { Sink } from '../../../shared/transfer/sink.ts'
import type { DataFile } from './data-file.ts'
import { BLOCK_BYTES } from '../output/output.ts'
import type { Plan } from '../plan.ts'

/** The part of a transfer that has arrived. It may grow while it is read, but not change. */
export interface Held {
  data: Pick<DataFile, 'length' | 'read'>
  /** How many parts are whole and verified. */
  whole(): number
}

/** Gives a second sink every call that brought the first to where it is, at its own pace. That sink must copy. */
export class Replay {
  readonly sink: Sink
  readonly #plan: Plan
  readonly #held: Held
  readonly #buffer = new Uint8Array(BLOCK_BYTES)
  /** What has been read from `#at` on. */
  #block: Uint8Array = EMPTY
  #at = 0
  #part = 0
  #stopped = false
  #waiting = false
  #turn: Promise<void> = Promise.resolve()

  constructor(plan: Plan, held: Held, sink: Sink) {
    this.#plan = plan
    this.#held = held
    this.sink = sink
  }

  /** Resolves once the sink has all that is held. After one failure, every call rejects. */
  catchUp(): Promise<void> {
    if (this.#waiting) return this.#turn
    this.#waiting = true
    return (this.#turn = this.#turn.then(() => {
      this.#waiting = false
      return this.#copy()
    }))
  }

  /** Aborts the sink, and does not wait for a call to it that is under way. */
  async stop(): Promise<void> {
    this.#stopped = true
    // That call may be the one that opens the sink's output.
    void this.#turn.catch(ignore).then(() => this.sink.abort(false))
    await this.sink.abort(false)
  }

  async #copy(): Promise<void> {
    const held = this.#held
    for (;;) {
      if (this.#stopped) throw new FerryError('cancelled')
      const part = this.#plan.parts[this.#part]
      if (!part) return
      const end = Math.min(held.data.length, part.start + (part.size ?? Infinity))
      if (this.#at < end) {
        if (this.#block.length === 0) this.#block = held.data.read(this.#at, this.#buffer)
        if (this.#block.length === 0) throw new FerryError('storage-failed', 'data is missing')
        const piece = this.#block.subarray(0, end - this.#at)
        await this.sink.write(part.index, piece)
        this.#block = this.#block.subarray(piece.length)
        this.#at += piece.length
      } else if (this.#part < held.whole()) {
        await this.sink.endEntry(part.index)
        this.#part++
      } else return
    }
  }
}
