import { ignore } from '../../shared/async.ts'
import { KIB } from '../../shared/limits.ts'
import { READ_BYTES, readAll } from './blocks.ts'

const PIECE_BYTES = 256 * KIB
/** Each receiver uses one, and the browser reads up to 2 MiB ahead for it. */
export const MAX_STREAMS = 16
/** A stream keeps its file open, which would stop a disk from being ejected. */
export const IDLE_MS = 10_000

/** Whether the browser can stream a file into a buffer that it is given. */
export function streamsIntoBuffers(): boolean {
  try {
    new Blob().stream().getReader({ mode: 'byob' })
    return true
  } catch {
    return false
  }
}

/**
 * Reads files as streams, one for each run of reads that follow one another. That touches no fresh
 * memory, as reading blocks does. Only for a browser that refuses to open a file that has changed.
 */
export class OpenStreams {
  /** Least recently used first, each with the timer that closes it. */
  readonly #open = new Map<FileStream, ReturnType<typeof setTimeout>>()

  /** Fills `into` from `offset` on. Calls may overlap. */
  async read(file: Blob, offset: number, into: Uint8Array): Promise<Uint8Array> {
    const end = offset + into.length
    const stream =
      [...this.#open.keys()].find((it) => it.file === file && it.offset === offset) ??
      new FileStream(file, offset)
    const filled = stream.fill(into)
    this.#forget(stream)
    if (end === file.size) stream.close()
    else this.#keep(stream)
    await filled
    // An open stream reads on through an edit, so the file is opened again now and then, and at its end.
    if (end === file.size || end % READ_BYTES < into.length) await readAll(file.slice(0, 1))
    return into
  }

  #keep(stream: FileStream): void {
    const idle = setTimeout(() => this.#close(stream), IDLE_MS)
    this.#open.set(stream, idle)
    if (this.#open.size > MAX_STREAMS) this.#close(this.#open.keys().next().value!)
  }

  #forget(stream: FileStream): void {
    clearTimeout(this.#open.get(stream))
    this.#open.delete(stream)
  }

  #close(stream: FileStream): void {
    this.#forget(stream)
    stream.close()
  }
}

class FileStream {
  readonly file: Blob
  /** Where the next `fill` begins. */
  offset: number
  readonly #reader: ReadableStreamBYOBReader
  /** A stream takes away the buffer that it fills, so it cannot be given the caller's. */
  #buffer = new ArrayBuffer(PIECE_BYTES)
  #turn: Promise<void> = Promise.resolve()

  constructor(file: Blob, offset: number) {
    this.file = file
    this.offset = offset
    // Unlike a slice, the file itself goes on past its stated size.
    this.#reader = (offset === 0 ? file : file.slice(offset)).stream().getReader({ mode: 'byob' })
  }

  /** After one failure, every call rejects. */
  fill(into: Uint8Array): Promise<void> {
    const last = (this.offset += into.length) === this.file.size
    return (this.#turn = this.#turn.then(async () => {
      for (let at = 0; at < into.length;) {
        const room = new Uint8Array(this.#buffer, 0, Math.min(PIECE_BYTES, into.length - at))
        const { done, value } = await this.#reader.read(room)
        if (done) throw new Error('The file is shorter than it was.')
        into.set(value, at)
        at += value.length
        this.#buffer = value.buffer
      }
      if (last && !(await this.#reader.read(new Uint8Array(1))).done) {
        throw new Error('The file is longer than it was.')
      }
    }))
  }

  /** Lets what has been asked for finish first. */
  close(): void {
    this.#turn.finally(() => this.#reader.cancel()).catch(ignore)
  }
}
