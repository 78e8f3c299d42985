import { MIB } from '../../../shared/limits.ts'
import type { SyncFile } from '../../records/stage.ts'

/** Chromium tells its main process of every write, so small ones are gathered. */
const GATHER_BYTES = MIB
/** A wait for the disk stops the worker, so it is for no more than the network brings meanwhile. */
const SYNC_BYTES = 16 * MIB

/** A stage's data: what is in the file, and after it what has been gathered for the next write. */
export class DataFile {
  readonly #file: SyncFile
  readonly #gather: Uint8Array
  #written = 0
  #gathered = 0
  #synced = 0

  constructor(file: SyncFile, total: number | null) {
    this.#file = file
    this.#gather = new Uint8Array(Math.max(1, Math.min(total ?? Infinity, GATHER_BYTES)))
  }

  get length(): number {
    return this.#written + this.#gathered
  }

  /** Copies as many of the bytes as there is room for until the next `flush`, and returns the rest. */
  append(bytes: Uint8Array): Uint8Array {
    const piece = bytes.subarray(0, this.#gather.length - this.#gathered)
    this.#gather.set(piece, this.#gathered)
    this.#gathered += piece.length
    return bytes.subarray(piece.length)
  }

  /** If it throws, all that was appended can still be read. */
  flush(): void {
    if (this.#gathered === 0) return
    this.#written += this.#file.write(this.#gather.subarray(0, this.#gathered), this.#written)
    this.#gathered = 0
  }

  /** Has the disk catch up if it is far behind, so that little is left to wait for at the end. */
  keepUp(): void {
    if (this.#written - this.#synced < SYNC_BYTES) return
    this.#file.handle.flush()
    this.#synced = this.#written
  }

  /** Goes on from `length`, or from the end. Drops what is not flushed. False if the file is shorter. */
  truncate(length: number = this.#file.handle.getSize()): boolean {
    const size = this.#file.handle.getSize()
    if (length > size) return false
    // When a file that was ever cut to nothing is closed, ext4 writes all of it to the disk.
    if (length < size) this.#file.handle.truncate(length)
    this.#written = this.#synced = length
    this.#gathered = 0
    return true
  }

  /** Replaces bytes that are in the file. */
  overwrite(at: number, bytes: Uint8Array): void {
    this.#file.write(bytes, at)
  }

  /** Fills `into`, as far as there are bytes from `at` on, and returns the part that it filled. */
  read(at: number, into: Uint8Array): Uint8Array {
    const bytes = into.subarray(0, Math.max(0, this.length - at))
    const head = bytes.subarray(0, Math.max(0, this.#written - at))
    const found = head.length > 0 ? this.#file.read(head, at) : 0
    if (found < head.length) return head.subarray(0, found)
    const from = Math.max(0, at - this.#written)
    bytes.set(this.#gather.subarray(from, from + bytes.length - head.length), head.length)
    return bytes
  }
}
