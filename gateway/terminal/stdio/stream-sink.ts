import type { Writable } from 'node:stream'
import { abortable } from '../../../shared/async.ts'
import type { Position, Sink } from '../../../shared/transfer/sink.ts'
import { storing } from '../disk/errors.ts'

/** One entry, to a pipe. Each write waits for the reader, and nothing can be taken back. */
export class StreamSink implements Sink {
  readonly #stream: Writable
  readonly #signal: AbortSignal
  #length = 0

  /** `signal` gives up on a reader that has stopped reading. */
  constructor(stream: Writable, signal: AbortSignal) {
    this.#stream = stream
    this.#signal = signal
  }

  seek(at: Position): Promise<boolean> {
    return Promise.resolve(at.offset === this.#length)
  }

  write(_index: number, chunk: Uint8Array): Promise<void> {
    this.#length += chunk.length
    const written = new Promise<void>((resolve, reject) => {
      this.#stream.write(chunk, (error) => (error ? reject(error) : resolve()))
    })
    return storing(() => abortable(written, this.#signal))
  }

  async endEntry(): Promise<void> {}

  async finish(): Promise<void> {}

  async abort(): Promise<void> {}
}
