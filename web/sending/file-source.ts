import { ignore } from '../../shared/async.ts'
import { EMPTY, join } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import { KIB } from '../../shared/limits.ts'
import { dated, type Entry, type Source } from '../../shared/transfer/source.ts'
import type { FileItem } from './item.ts'
import {
  browserNoticesChanges,
  fileBlocks,
  READ_BYTES,
  readAll,
  readWhole,
  recheckedBlocks,
  type Blocks,
} from './blocks.ts'
import { OpenStreams, streamsIntoBuffers } from './open-streams.ts'

/** The start of 1601, from which Windows and Chromium count, stands for a time that is not known. */
const NO_TIME = Date.UTC(1601, 0)
/** Files of up to this size are read together with their small neighbours, as one run. */
const SMALL_BYTES = 64 * KIB
const RUN_FILES = 128
/** Blocks in memory. Each receiver uses two. */
const MAX_BLOCKS = 8

/** The files that were chosen in the page. It reads ahead, within a bound. */
export class FileSource implements Source {
  readonly entries: Entry[]
  readonly #files: (File | undefined)[]
  readonly #runs: { files: File[]; size: number }[] = []
  /** For each small file, its run and where it starts in it. */
  readonly #places = new Map<number, { run: number; start: number }>()
  readonly #large = new Map<number, Blocks>()
  /** Least recently used first. */
  readonly #cache = new Map<string, Promise<Uint8Array>>()
  /** For files of more than one block. */
  readonly #streams = browserNoticesChanges() && streamsIntoBuffers() ? new OpenStreams() : null

  constructor(items: FileItem[]) {
    this.#files = items.map((item) => (item.kind === 'file' ? item.file : undefined))
    this.entries = items.map((item) => {
      const { kind, path } = item
      const [size, time] =
        kind === 'file' ? [item.file.size, item.mtime ?? item.file.lastModified] : [0, NO_TIME]
      return {
        kind,
        path,
        size,
        executable: false,
        ...(time > NO_TIME ? dated(time) : { mtime: 0 }),
      }
    })
    const blocksOf = browserNoticesChanges() ? fileBlocks : recheckedBlocks
    for (const [index, file] of this.#files.entries()) {
      if (!file || file.size === 0) continue
      if (file.size > SMALL_BYTES) this.#large.set(index, blocksOf(file))
      else this.#addToRun(index, file)
    }
  }

  async read(
    index: number,
    offset: number,
    length: number,
    spare?: Uint8Array,
  ): Promise<Uint8Array> {
    const file = this.#files[index]
    if (!file) return EMPTY
    const end = offset + length
    try {
      if (file.size === 0) return await readWhole(file)
      if (length === 0) return (await readAll(file.slice(0, 1))).subarray(0, 0)
      if (this.#streams && file.size > READ_BYTES) {
        const into = spare?.subarray(0, length) ?? new Uint8Array(length)
        return await this.#streams.read(file, offset, into)
      }
      if (this.#large.has(index)) return await this.#readLarge(index, offset, end)
      // The file that spoils a run may be one that the receiver never asked for.
      return await this.#readSmall(index, offset, end).catch(async () =>
        (await readWhole(file)).subarray(offset, end),
      )
    } catch (cause) {
      throw new FerryError('source-changed', this.entries[index]!.path.join('/'), { cause })
    }
  }

  #addToRun(index: number, file: File): void {
    let run = this.#runs.at(-1)
    if (!run || run.files.length === RUN_FILES || run.size + file.size > READ_BYTES) {
      this.#runs.push((run = { files: [], size: 0 }))
    }
    this.#places.set(index, { run: this.#runs.length - 1, start: run.size })
    run.files.push(file)
    run.size += file.size
  }

  #readSmall(index: number, from: number, to: number): Promise<Uint8Array> {
    const { run, start } = this.#places.get(index)!
    const runs: Blocks = (n) => {
      const files = this.#runs[n]?.files
      return files && readWhole(files.length === 1 ? files[0]! : new Blob(files))
    }
    return this.#take('runs', runs, run, start + from, start + to)
  }

  async #readLarge(index: number, from: number, to: number): Promise<Uint8Array> {
    const blocks = this.#large.get(index)!
    const pieces: Promise<Uint8Array>[] = []
    for (let n = Math.floor(from / READ_BYTES); n * READ_BYTES < to; n++) {
      const start = n * READ_BYTES
      pieces.push(this.#take(`${index}`, blocks, n, Math.max(0, from - start), to - start))
    }
    return pieces.length === 1 ? pieces[0]! : join(await Promise.all(pieces))
  }

  /** Part of block `n`. Reads the next block ahead, and forgets one that is used up. */
  async #take(
    name: string,
    blocks: Blocks,
    n: number,
    from: number,
    to: number,
  ): Promise<Uint8Array> {
    const reading = this.#load(name, blocks, n)!
    this.#load(name, blocks, n + 1)?.catch(ignore)
    const block = await reading
    if (to >= block.length) this.#cache.delete(`${name}/${n}`)
    return block.subarray(from, to)
  }

  #load(name: string, blocks: Blocks, n: number): Promise<Uint8Array> | undefined {
    const key = `${name}/${n}`
    const block = this.#cache.get(key) ?? blocks(n)
    if (!block) return undefined
    this.#cache.delete(key)
    this.#cache.set(key, block)
    if (this.#cache.size > MAX_BLOCKS) this.#cache.delete(this.#cache.keys().next().value!)
    return block
  }
}
