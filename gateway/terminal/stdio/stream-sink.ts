import type { Writable } from 'node:stream'
import { abortable } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import type { Position, Sink } from '../../../shared/transfer/sink.ts'
import { errno, storing } from '../../common/disk-errors.ts'

export function isClosedPipe(error: unknown): boolean {
  return ['EPIPE', 'ECONNRESET'].includes(errno(error) ?? '')
}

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
      this.#stream.write(chunk, (error) => {
        if (!error) resolve()
        // The reader has had enough. The sender is to hear that this side left, not that a disk failed.
        else if (isClosedPipe(error)) reject(new FerryError('interrupted', 'the pipe was closed'))
        else reject(error)
      })
    })
    return storing(() => abortable(written, this.#signal))
  }

  async endEntry(): Promise<void> {}

  async finish(): Promise<void> {}

  async abort(): Promise<void> {}
}
