import { createHash } from 'node:crypto'
import fs from 'node:fs'
import { FerryError, toFerryError } from '../../../../shared/errors.ts'
import type { Entry, Source } from '../../../../shared/transfer/source.ts'
import { errno } from '../../../common/disk-errors.ts'
import { hasByteAt, readAt } from '../io.ts'
import { type Found, versionOf } from './scan.ts'

const MAX_OPEN_FILES = 16
/** Without O_NONBLOCK, a file that has been swapped for a pipe would hang the process. */
const READ_ONLY = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK

/** The files that a scan found, for as long as each stays as it was. */
export class DiskSource implements Source {
  readonly entries: readonly Entry[]
  readonly #found: Found[]
  /** Descriptors by entry, oldest first. */
  readonly #open = new Map<number, number>()

  constructor(found: Found[]) {
    this.#found = found
    this.entries = found.map(({ entry }) => entry)
  }

  /** Equal for two sources only if they hold the very same files, unchanged. */
  fingerprint(): string {
    const hash = createHash('sha256')
    for (const { version } of this.#found) hash.update(`${version}\n`)
    return hash.digest('hex')
  }

  read(index: number, offset: number, length: number, spare?: Uint8Array): Promise<Uint8Array> {
    try {
      return Promise.resolve(
        this.#read(index, offset, spare?.subarray(0, length) ?? Buffer.allocUnsafe(length)),
      )
    } catch (error) {
      this.#close(index)
      const gone = ['ENOENT', 'ENOTDIR', 'EISDIR', 'ESPIPE', 'ESTALE'].includes(errno(error) ?? '')
      return Promise.reject(gone ? this.#changed(index) : toFerryError(error, 'source-unreadable'))
    }
  }

  #read(index: number, offset: number, bytes: Uint8Array): Uint8Array {
    const { entry, version } = this.#found[index]!
    const { length } = bytes
    if (entry.kind === 'folder') return bytes
    const fd = this.#descriptor(index)
    const isLast = offset + length === entry.size
    // The version is checked after the read, so an edit during the read is caught too.
    if (
      readAt(fd, bytes, offset) < length ||
      (isLast && hasByteAt(fd, offset + length)) ||
      versionOf(fs.fstatSync(fd, { bigint: true })) !== version
    ) {
      throw this.#changed(index)
    }
    if (isLast) this.#close(index)
    return bytes
  }

  #descriptor(index: number): number {
    let fd = this.#open.get(index)
    if (fd === undefined) {
      if (this.#open.size >= MAX_OPEN_FILES) this.#close(this.#open.keys().next().value!)
      fd = fs.openSync(this.#found[index]!.location, READ_ONLY)
      this.#open.set(index, fd)
    }
    return fd
  }

  #close(index: number): void {
    const fd = this.#open.get(index)
    this.#open.delete(index)
    if (fd !== undefined) fs.closeSync(fd)
  }

  #changed(index: number): FerryError {
    return new FerryError('source-changed', this.entries[index]!.path.join('/'))
  }
}
