import { KIB, MAX_CHUNK } from '../limits.ts'

export const MIN_FRAME = 32 * KIB
/** What goes into one frame on a fast link. Much of the work of each party on the way is by the frame. */
export const FULL_FRAME = 3 * MAX_CHUNK

/** About an eighth of a second's worth, so that a slow link shows progress and is never long silent. */
export class FrameSize {
  readonly #beganAt = Date.now()
  #carried = 0

  get bytes(): number {
    const rate = this.#carried / Math.max(1, Date.now() - this.#beganAt)
    return Math.min(FULL_FRAME, Math.max(MIN_FRAME, 2 ** Math.floor(Math.log2(125 * rate))))
  }

  /** So many bytes have arrived in all. */
  carried(bytes: number): void {
    this.#carried = bytes
  }
}
