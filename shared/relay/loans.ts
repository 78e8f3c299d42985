export type Free = (buffer: ArrayBufferLike) => void

/**
 * Messages are views of the buffers that they arrived in, several to a buffer. This frees one when
 * all of its messages have been given back. Any other is left to the collector.
 */
export class Loans {
  readonly #free: Free
  readonly #out = new WeakMap<ArrayBufferLike, number>()

  constructor(free: Free) {
    this.#free = free
  }

  /** All messages of a buffer must be lent before the first is given back. */
  lend({ buffer }: Uint8Array): void {
    this.#out.set(buffer, (this.#out.get(buffer) ?? 0) + 1)
  }

  giveBack({ buffer }: Uint8Array): void {
    const left = (this.#out.get(buffer) ?? 0) - 1
    this.#out.set(buffer, left)
    if (left === 0) this.#free(buffer)
  }
}
