import fs from 'node:fs'
import { promisify } from 'node:util'
import { ignore } from '../../../../shared/async.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { MIB } from '../../../../shared/limits.ts'
import { attempt, errno } from '../../../common/disk-errors.ts'
import { writeAt } from '../io.ts'
import { isOnLinuxDisk } from './file-system.ts'

/** A smaller file gains little, and is more likely to be opened while it is still in the cache. */
export const MIN_UNCACHED = 32 * MIB
export const BLOCK = 2 * MIB

/**
 * Writes a large new file past the system's cache, off the main thread: one block goes to the disk while
 * the next fills. Finding memory for the cache can cost as much as the cipher, and the flush would have
 * to write it all anyway.
 */
export class UncachedWriter {
  readonly #uncached: number
  readonly #cached: number
  #filling = pageAligned(BLOCK)
  #leaving = pageAligned(BLOCK)
  #filled = 0
  /** Where in the file `#filling` belongs. */
  #offset = 0
  #onWritten: () => void = ignore
  /** Once it has rejected, nothing more is written. */
  #writing = Promise.resolve()
  #closing: Promise<void> | undefined

  /** Nothing if it would not pay, or the system cannot. `fd` is the empty file, and stays the caller's. */
  static open(fd: number, size: number): UncachedWriter | undefined {
    const { O_WRONLY, O_DIRECT } = fs.constants
    const file = `/proc/self/fd/${fd}`
    if (size < MIN_UNCACHED || !isOnLinuxDisk(file)) return undefined
    return attempt(() => new UncachedWriter(fs.openSync(file, O_WRONLY | O_DIRECT), fd))
  }

  private constructor(uncached: number, cached: number) {
    this.#uncached = uncached
    this.#cached = cached
  }

  /** Resolves once `chunk` is copied. A failure shows in a later call. One call at a time. */
  async append(chunk: Uint8Array): Promise<void> {
    for (let rest = chunk; rest.length > 0;) {
      if (this.#filled === BLOCK) await this.#writing
      if (this.#closing) throw new FerryError('cancelled')
      if (this.#filled === BLOCK) this.#send()
      const part = rest.subarray(0, BLOCK - this.#filled)
      this.#filling.set(part, this.#filled)
      this.#filled += part.length
      rest = rest.subarray(part.length)
    }
  }

  /** Runs `step` once all that was appended is in the file. A later step may take its place. */
  afterWriting(step: () => void): void {
    this.#onWritten = step
  }

  /** Writes what is left. Rejects if any write has failed. */
  close(): Promise<void> {
    return (this.#closing ??= this.#writing
      .then(() => {
        writeAt(this.#cached, this.#filling.subarray(0, this.#filled), this.#offset)
        this.#onWritten()
      })
      .finally(() => fs.closeSync(this.#uncached)))
  }

  #send(): void {
    const block = this.#filling
    this.#writing = this.#write(block, this.#offset).then(this.#onWritten)
    this.#writing.catch(ignore)
    this.#onWritten = ignore
    this.#filling = this.#leaving
    this.#leaving = block
    this.#filled = 0
    this.#offset += BLOCK
  }

  /** What the disk does not take this way goes through the cache, where a full disk is named as such. */
  async #write(block: Uint8Array, offset: number): Promise<void> {
    const taken = await promisify(fs.write)(this.#uncached, block, 0, BLOCK, offset).then(
      ({ bytesWritten }) => bytesWritten,
      (error: unknown) => {
        if (errno(error) === 'EINVAL') return 0
        throw error
      },
    )
    writeAt(this.#cached, block.subarray(taken), offset + taken)
  }
}

/** Such writes must start on a page of memory, as a buffer that can be resized does. */
function pageAligned(length: number): Uint8Array {
  return new Uint8Array(new ArrayBuffer(length, { maxByteLength: length }), 0, length)
}
