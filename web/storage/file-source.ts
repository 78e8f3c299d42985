import { ignore } from '../../shared/async.ts'
import { EMPTY, join } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import { KIB, MIB } from '../../shared/limits.ts'
import type { Entry, Source } from '../../shared/transfer/source.ts'
import type { Item } from '../worker/messages.ts'

/** Each read is a costly call into the browser, so large files are read in blocks of this size... */
const BLOCK_BYTES = 2 * MIB
/** ...and runs of small ones together. */
const SMALL_BYTES = 64 * KIB
const RUN_FILES = 128
/** Blocks in memory. Each receiver uses two. */
const MAX_BLOCKS = 12

/** Small files that are neighbours in the offer. */
interface Run {
  files: File[]
  size: number
}

export class FileSource implements Source {
  readonly entries: Entry[]
  readonly #files: (File | undefined)[]
  readonly #runs: Run[] = []
  /** For each small file, its run and where it starts in it. */
  readonly #places = new Map<number, { run: number; start: number }>()
  readonly #blocks = new Map<string, Promise<Uint8Array>>()

  constructor(items: Exclude<Item, { kind: 'text' }>[]) {
    this.#files = items.map((item) => (item.kind === 'file' ? item.file : undefined))
    this.entries = items.map(({ kind, path }, index) => {
      const { size = 0, lastModified = 0 } = this.#files[index] ?? {}
      return { kind, path, size, mtime: Math.max(0, Math.floor(lastModified)), executable: false }
    })
    for (const [index, file] of this.#files.entries()) {
      if (!file || file.size === 0 || file.size > SMALL_BYTES) continue
      let run = this.#runs.at(-1)
      if (!run || run.files.length === RUN_FILES || run.size + file.size > BLOCK_BYTES) {
        this.#runs.push((run = { files: [], size: 0 }))
      }
      this.#places.set(index, { run: this.#runs.length - 1, start: run.size })
      run.files.push(file)
      run.size += file.size
    }
  }

  async read(index: number, offset: number, length: number): Promise<Uint8Array> {
    const file = this.#files[index]
    if (!file || file.size === 0) return EMPTY
    try {
      if (length > 0) return await this.#readCached(index, file, offset, offset + length)
      await readAll(file.slice(0, 1))
      return EMPTY
    } catch (cause) {
      throw new FerryError('source-changed', this.entries[index]!.path.join('/'), { cause })
    }
  }

  async #readCached(index: number, file: File, from: number, to: number): Promise<Uint8Array> {
    const place = this.#places.get(index)
    if (place) {
      const { run, start } = place
      const blob = (n: number): Blob | undefined => this.#runs[n] && new Blob(this.#runs[n].files)
      // The file that spoils a run may be one that the receiver never asked for.
      return this.#take('run', run, blob, start + from, start + to).catch(() =>
        readAll(file.slice(from, to)),
      )
    }
    const blob = (n: number): Blob | undefined =>
      n * BLOCK_BYTES < file.size ? file.slice(n * BLOCK_BYTES, (n + 1) * BLOCK_BYTES) : undefined
    const pieces: Promise<Uint8Array>[] = []
    for (let n = Math.floor(from / BLOCK_BYTES); n * BLOCK_BYTES < to; n++) {
      const start = n * BLOCK_BYTES
      pieces.push(this.#take(index, n, blob, Math.max(0, from - start), to - start))
    }
    return pieces.length === 1 ? pieces[0]! : join(await Promise.all(pieces))
  }

  /** Part of block `n` of a series. Reads the next block ahead, and forgets one that is used up. */
  async #take(
    series: number | 'run',
    n: number,
    blob: (n: number) => Blob | undefined,
    from: number,
    to: number,
  ): Promise<Uint8Array> {
    const key = `${series}/${n}`
    const reading = this.#load(key, () => blob(n))!
    this.#load(`${series}/${n + 1}`, () => blob(n + 1))?.catch(ignore)
    const block = await reading
    if (to >= block.length) this.#blocks.delete(key)
    return block.subarray(from, to)
  }

  #load(key: string, open: () => Blob | undefined): Promise<Uint8Array> | undefined {
    let block = this.#blocks.get(key)
    if (!block) {
      const blob = open()
      if (!blob) return undefined
      block = readAll(blob)
    }
    this.#blocks.delete(key)
    this.#blocks.set(key, block)
    if (this.#blocks.size > MAX_BLOCKS) this.#blocks.delete(this.#blocks.keys().next().value!)
    return block
  }
}

/** Chromium refuses to read a file whose size or time has changed since it was chosen. */
async function readAll(blob: Blob): Promise<Uint8Array> {
  const bytes = new Uint8Array(await blob.arrayBuffer())
  if (bytes.length !== blob.size) throw new Error('The file is shorter than it was.')
  return bytes
}
