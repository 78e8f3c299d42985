export type Free = (buffer: ArrayBufferLike) => void

/**
 * Messages are views of the buffers that they arrived in, several to a buffer. This frees one when
 * all of its messages have been released. Any other is left to the collector.
 */
export class BufferTally {
  readonly #free: Free
  readonly #out = new WeakMap<ArrayBufferLike, number>()

  constructor(free: Free) {
    this.#free = free
  }

  /** All messages of a buffer must be added before the first is released. */
  add({ buffer }: Uint8Array): void {
    this.#out.set(buffer, (this.#out.get(buffer) ?? 0) + 1)
  }

  release({ buffer }: Uint8Array): void {
    const left = (this.#out.get(buffer) ?? 0) - 1
    this.#out.set(buffer, left)
    if (left === 0) this.#free(buffer)
  }
}
