import { deferred, ignore } from '../../shared/async.ts'
import { SEALED_BYTES, type Section } from '../../shared/parcel/chunks.ts'
import { PART_BYTES } from './parts.ts'

/** Parts that are being written while the next fills. */
const AT_ONCE = 2

type Write = (section: Section, nth: number, bytes: Uint8Array) => Promise<void>

/** Cuts what one connection brings into parts, and writes a few at a time. */
export class PartWriter {
  section: Section = 'content'
  /** Bytes that are safe on the shelf, with no gap before them. */
  flushed = 0
  readonly #write: Write
  readonly #onFlushed: () => void
  readonly #failed = deferred<never>()
  readonly #writing: Promise<void>[] = []
  readonly #spares: Uint8Array[] = []
  #buffer: Uint8Array | undefined
  #filled = 0
  #nth = 0

  constructor(write: Write, onFlushed: () => void) {
    this.#write = write
    this.#onFlushed = onFlushed
  }

  /** Rejects as soon as a write does. */
  get failed(): Promise<never> {
    return this.#failed.promise
  }

  async add(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      this.#buffer ??= this.#spares.pop() ?? Buffer.allocUnsafeSlow(PART_BYTES)
      const piece = bytes.subarray(at, at + PART_BYTES - this.#filled)
      this.#buffer.set(piece, this.#filled)
      at += piece.length
      if ((this.#filled += piece.length) === PART_BYTES) await this.#cut()
    }
  }

  async turnTo(section: Section): Promise<void> {
    await this.#cut()
    this.section = section
    this.#nth = 0
  }

  /** Resolves once all that was added is on the shelf. */
  async finish(): Promise<void> {
    await this.#cut()
    await this.#writing.at(-1)
  }

  /** The connection has ended early. Its whole chunks of content are worth keeping. Never rejects. */
  async salvage(): Promise<void> {
    this.#filled = this.section === 'content' ? this.#filled - (this.#filled % SEALED_BYTES) : 0
    await this.finish().catch(ignore)
    await Promise.allSettled(this.#writing)
  }

  async #cut(): Promise<void> {
    const [buffer, length] = [this.#buffer, this.#filled]
    if (!buffer || length === 0) return
    ;[this.#buffer, this.#filled] = [undefined, 0]
    const own = this.#write(this.section, this.#nth++, buffer.subarray(0, length))
    own.catch((error: Error) => this.#failed.reject(error))
    const earlier = this.#writing.at(-1)
    const inTurn = Promise.allSettled([earlier, own]).then(async () => {
      await Promise.all([earlier, own])
      this.#spares.push(buffer)
      this.flushed += length
      this.#onFlushed()
    })
    inTurn.catch(ignore)
    this.#writing.push(inTurn)
    if (this.#writing.length > AT_ONCE) await this.#writing.shift()
  }
}
