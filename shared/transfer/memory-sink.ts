import { join } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import type { Position, Sink } from './sink.ts'

/** Holds a transfer in memory, up to a cap. */
export class MemorySink implements Sink {
  readonly #maxBytes: number
  readonly #entries = new Map<number, Uint8Array<ArrayBuffer>[]>()
  #bytes = 0

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes
  }

  chunks(index: number): Uint8Array<ArrayBuffer>[] {
    return this.#entries.get(index) ?? []
  }

  text(index: number): string {
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(join(this.chunks(index)))
  }

  /** It can only go back to the start of an entry, which is all that a live transfer asks. */
  seek(at: Position): Promise<boolean> {
    if (at.offset > 0) return Promise.resolve(false)
    for (const [index, chunks] of this.#entries) {
      if (index < at.index) continue
      for (const chunk of chunks) this.#bytes -= chunk.length
      this.#entries.delete(index)
    }
    return Promise.resolve(true)
  }

  write(index: number, chunk: Uint8Array): Promise<void> {
    if (this.#bytes + chunk.length > this.#maxBytes) {
      return Promise.reject(new FerryError('too-large'))
    }
    this.#bytes += chunk.length
    const chunks = this.chunks(index)
    // A copy, since the view could pin a far larger buffer.
    chunks.push(new Uint8Array(chunk))
    this.#entries.set(index, chunks)
    return Promise.resolve()
  }

  endEntry(): Promise<void> {
    return Promise.resolve()
  }

  finish(): Promise<void> {
    return Promise.resolve()
  }

  abort(): Promise<void> {
    this.#entries.clear()
    this.#bytes = 0
    return Promise.resolve()
  }
}
