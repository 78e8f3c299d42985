/** A queue of bytes that overflows to disk, for a peer that cannot be slowed. */
import { randomUUID } from 'node:crypto'
import {
  accessSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readSync,
  unlinkSync,
  writevSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import { KIB, MAX_WINDOW, MIB } from '../../shared/limits.ts'
import { totalLength } from '../../shared/relay/frames.ts'

/** Enough for the largest window of a private transfer, so that one need not touch the disk. */
const MEMORY_BYTES = MAX_WINDOW + MIB
/** What a chunk costs beside its bytes. */
const CHUNK_COST = 128
/** Disk space is given back a file at a time. */
const FILE_BYTES = 32 * MIB
const READ_BYTES = 256 * KIB

/** An allowance of bytes, which may be part of a larger one. */
export class Quota {
  readonly #limit: number
  readonly #parent: Quota | undefined
  #used = 0

  constructor(limit: number, parent?: Quota) {
    this.#limit = limit
    this.#parent = parent
  }

  get used(): number {
    return this.#used
  }

  take(bytes: number): boolean {
    if (this.#used + bytes > this.#limit || this.#parent?.take(bytes) === false) return false
    this.#used += bytes
    return true
  }

  give(bytes: number): void {
    this.#used -= bytes
    this.#parent?.give(bytes)
  }
}

export interface SpoolSpace {
  directory: string
  memory: Quota
  disk: Quota
}

interface SpoolFile {
  descriptor: number
  /** Bytes charged to the quota, and bytes read back. */
  length: number
  read: number
}

/**
 * A queue of ciphertext that moves to disk when it outgrows memory. Its files have no name, so
 * they vanish with the process. The disk is used synchronously: a UDX sender can be slowed only by
 * not being read, and writes waiting on a slow disk would fill memory.
 */
export class Spool {
  readonly #space: SpoolSpace
  readonly #memory: Quota
  /** The oldest bytes, from `#next` on. Whatever is in `#files` came after them. */
  #chunks: Uint8Array[] = []
  #next = 0
  #files: SpoolFile[] = []
  #size = 0

  constructor(space: SpoolSpace) {
    this.#space = space
    this.#memory = new Quota(MEMORY_BYTES, space.memory)
  }

  get size(): number {
    return this.#size
  }

  /** Keeps the chunks. Throws `limit-spool` if there is no room, after which it must be cleared. */
  push(chunks: Uint8Array[]): void {
    const bytes = totalLength(chunks)
    if (bytes === 0) return
    if (this.#files.length === 0 && this.#memory.take(bytes + chunks.length * CHUNK_COST)) {
      for (const chunk of chunks) this.#chunks.push(chunk)
    } else {
      withDisk(() => this.#write(chunks, bytes))
    }
    this.#size += bytes
  }

  /** Up to `limit` of the oldest bytes. A chunk is split only if it alone is too long. */
  take(limit: number): Uint8Array[] {
    const taken = this.#chunks.length > 0 ? this.#shift(limit) : withDisk(() => this.#read(limit))
    this.#size -= totalLength(taken)
    return taken
  }

  clear(): void {
    this.#memory.give(this.#memory.used)
    this.#chunks = []
    this.#next = this.#size = 0
    while (this.#files.length > 0) this.#dropFile()
  }

  #shift(limit: number): Uint8Array[] {
    const first = this.#chunks[this.#next]!
    if (first.length > limit) {
      this.#chunks[this.#next] = first.subarray(limit)
      this.#memory.give(limit)
      return [first.subarray(0, limit)]
    }
    const start = this.#next
    let bytes = 0
    while (bytes + (this.#chunks[this.#next]?.length ?? Infinity) <= limit) {
      bytes += this.#chunks[this.#next++]!.length
    }
    const taken = this.#chunks.slice(start, this.#next)
    this.#memory.give(bytes + taken.length * CHUNK_COST)
    if (this.#chunks.length < 1024 || this.#next * 8 >= this.#chunks.length) {
      this.#chunks = this.#chunks.slice(this.#next)
      this.#next = 0
    }
    return taken
  }

  #write(chunks: Uint8Array[], bytes: number): void {
    let file = this.#files.at(-1)
    if (!file || file.length >= FILE_BYTES) {
      file = { descriptor: openNameless(this.#space.directory), length: 0, read: 0 }
      this.#files.push(file)
    }
    if (!this.#space.disk.take(bytes)) throw new FerryError('limit-spool')
    file.length += bytes
    if (writevSync(file.descriptor, chunks) < bytes) throw new FerryError('limit-spool')
  }

  #read(limit: number): Uint8Array[] {
    const file = this.#files[0]
    if (!file) return []
    const block = Buffer.allocUnsafe(Math.min(limit, READ_BYTES, file.length - file.read))
    if (readSync(file.descriptor, block, 0, block.length, file.read) < block.length) {
      throw new FerryError('limit-spool')
    }
    file.read += block.length
    if (file.read === file.length) this.#dropFile()
    return [block]
  }

  #dropFile(): void {
    const { descriptor, length } = this.#files.shift()!
    this.#space.disk.give(length)
    closeSync(descriptor)
  }
}

/** `/tmp` is often held in memory, and `/var/tmp` is not. */
export function defaultSpoolDirectory(): string {
  try {
    accessSync('/var/tmp', constants.W_OK)
    return process.env.TMPDIR || '/var/tmp'
  } catch {
    return tmpdir()
  }
}

function withDisk<T>(work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw toFerryError(error, 'limit-spool')
  }
}

function openNameless(directory: string): number {
  mkdirSync(directory, { recursive: true, mode: 0o700 })
  const path = join(directory, `hyperferry-${randomUUID()}.spool`)
  const descriptor = openSync(path, 'wx+', 0o600)
  unlinkSync(path)
  return descriptor
}
