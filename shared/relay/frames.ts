import b4a from 'b4a'
import { EMPTY } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { KIB, MAX_MESSAGE } from '../limits.ts'

/** A frame begins with the length of the rest. */
export const PREFIX = 3
/** What SecretStream adds to a message: its length, a tag and a MAC. */
export const FRAME_OVERHEAD = PREFIX + 17
export const MAX_FRAME = MAX_MESSAGE + FRAME_OVERHEAD
/** Native ciphers are used only on messages whose length is a multiple of this. */
export const CIPHER_STEP = 8
/** Below this length, setting a native cipher up costs more than it saves. */
export const CIPHER_MIN = 32 * KIB

export function totalLength(chunks: Uint8Array[]): number {
  return chunks.reduce((sum, chunk) => sum + chunk.length, 0)
}

/** Cuts ciphertext into whole SecretStream frames. One that arrives whole is not copied. */
export class Framer {
  /** The frame being gathered, or its prefix while its length is unknown. */
  #partial: Uint8Array | null = null
  #filled = 0

  get midFrame(): boolean {
    return this.#partial !== null
  }

  /** What is missing of the frame being gathered. A caller may fill any but its last byte. */
  get vacancy(): Uint8Array {
    return this.#partial?.subarray(this.#filled) ?? EMPTY
  }

  /** So many bytes have been put at the start of `vacancy`. */
  filled(length: number): void {
    this.#filled += length
  }

  /** Throws `bad-peer` at a frame that is empty or claims more than `MAX_MESSAGE`. */
  cut(chunk: Uint8Array, onFrame: (frame: Uint8Array) => void): void {
    for (let rest = chunk; rest.length > 0;) {
      if (this.#partial === null) {
        const length = rest.length < PREFIX ? PREFIX : frameLength(rest)
        if (length <= rest.length) {
          onFrame(rest.subarray(0, length))
          rest = rest.subarray(length)
          continue
        }
        this.#partial = b4a.allocUnsafe(length)
        this.#filled = 0
      }
      const partial: Uint8Array = this.#partial
      const piece = rest.subarray(0, partial.length - this.#filled)
      partial.set(piece, this.#filled)
      this.#filled += piece.length
      rest = rest.subarray(piece.length)
      if (this.#filled < partial.length) return
      if (partial.length === PREFIX) {
        this.#partial = b4a.allocUnsafe(frameLength(partial))
        this.#partial.set(partial)
      } else {
        this.#partial = null
        onFrame(partial)
      }
    }
  }
}

function frameLength(bytes: Uint8Array): number {
  const length = PREFIX + (bytes[0]! | (bytes[1]! << 8) | (bytes[2]! << 16))
  if (length < FRAME_OVERHEAD || length > MAX_FRAME) {
    throw new FerryError('bad-peer', `a frame of ${length} bytes`)
  }
  return length
}
