import fs from 'node:fs'
import { ignore } from '../../../../shared/async.ts'
import type { Journal, Position, Sink } from '../../../../shared/transfer/sink.ts'
import type { Entry } from '../../../../shared/transfer/source.ts'
import { lstat } from './destination.ts'
import { attempt, storing } from '../../../common/disk-errors.ts'
import { flushFolders } from '../../../common/flush.ts'
import { Flusher } from './flusher.ts'
import { readAt, withFile, writeAt } from '../io.ts'
import { date, workingMode } from './attributes.ts'
import type { FinalPaths } from './final-paths.ts'
import { Pacer } from '../pacer.ts'
import { UncachedWriter } from './uncached-writer.ts'

const { COPYFILE_EXCL, COPYFILE_FICLONE, O_CREAT, O_NOFOLLOW, O_RDWR } = fs.constants

/** Where the files that are whole go if the sender stops. Null drops them. */
export type PlaceForWhole = (whole: number[]) => Promise<FinalPaths | null>

interface Staged {
  path: string
  fd: number
  length: number
  writer?: UncachedWriter
}

/**
 * Saves into a folder. Files wait in the partial folder, and get their names when all are verified and
 * flushed.
 */
export class FolderSink implements Sink {
  readonly copies = true
  readonly #layout: FinalPaths
  readonly #chosen: readonly number[]
  readonly #mayReplace: (index: number) => boolean
  /** A file whose flush has failed still reads well from memory, so no resume may be left to trust it. */
  readonly #flusher = new Flusher((file) => attempt(() => fs.rmSync(String(file))))
  readonly #placeForWhole: PlaceForWhole | undefined
  #file: Staged | undefined

  constructor(
    layout: FinalPaths,
    chosen: readonly number[],
    mayReplace: (index: number) => boolean,
    placeForWhole?: PlaceForWhole,
  ) {
    this.#placeForWhole = placeForWhole
    this.#layout = layout
    this.#chosen = chosen
    this.#mayReplace = mayReplace
  }

  readonly journal: Journal = {
    save: (record) => storing(() => this.#record(record)),
    read: (index, offset, length, spare) =>
      storing(() =>
        this.#read(index, offset, spare?.subarray(0, length) ?? new Uint8Array(length)),
      ),
    mend: (index, offset, bytes) => storing(() => this.#mend(index, offset, bytes)),
  }

  seek(at: Position): Promise<boolean> {
    return storing(async () => {
      const { entries, partial } = this.#layout
      partial.journal()
      await this.#close()
      const held = (index: number): number => lstat(partial.fileOf(index))?.size ?? -1
      const pacer = new Pacer()
      for (const index of this.#chosen) {
        if (index >= at.index) break
        const { kind, size } = entries[index]!
        if (kind !== 'folder' && held(index) !== (size ?? Math.max(0, held(index)))) return false
        // The run that wrote it may have been killed before it was flushed.
        if (kind !== 'folder') this.#flusher.changed(partial.fileOf(index))
        await pacer.pause()
      }
      if (at.offset === 0) return true
      if (held(at.index) < at.offset) return false
      const fd = await this.#reopen(at.index)
      this.#file = { path: partial.fileOf(at.index), fd, length: at.offset }
      fs.ftruncateSync(fd, at.offset)
      this.#flusher.changed(this.#file.path, at.offset)
      return true
    })
  }

  write(index: number, chunk: Uint8Array): Promise<void> {
    return storing(async () => {
      const file = (this.#file ??= this.#create(index))
      if (file.writer) await file.writer.append(chunk)
      else writeAt(file.fd, chunk, file.length)
      file.length += chunk.length
      this.#flusher.changed(file.path, chunk.length)
    })
  }

  endEntry(index: number): Promise<void> {
    return storing(async () => {
      const entry = this.#layout.entries[index]!
      if (entry.kind === 'folder') return
      const { path } = (this.#file ??= this.#create(index))
      await this.#close(entry)
      this.#flusher.changed(path)
    })
  }

  finish(): Promise<void> {
    return this.#commit(this.#layout, this.#chosen)
  }

  async keepWhole(indexes: number[]): Promise<boolean> {
    const layout = await this.#placeForWhole?.(indexes)
    if (!layout) return false
    // The open file is not one of them.
    await this.#close().catch(ignore)
    await storing(() => {
      fs.mkdirSync(layout.destination, { recursive: true })
    })
    await this.#commit(layout, indexes)
    return true
  }

  async abort(keep: boolean): Promise<void> {
    await this.#close().catch(ignore)
    await this.#flusher.stop()
    this.#layout.partial.release(keep)
  }

  #commit(layout: FinalPaths, indexes: readonly number[]): Promise<void> {
    return storing(async () => {
      await this.#flusher.settle()
      await flushFolders(await layout.commit(indexes, this.#mayReplace))
      layout.partial.release(false)
    })
  }

  #create(index: number): Staged {
    const file = this.#layout.partial.fileOf(index)
    // What an earlier run left may be linked to a final name, so it is replaced and not emptied.
    const open = (): number => fs.openSync(file, 'wx+', this.#modeOf(index))
    const fd = attempt(open) ?? (fs.rmSync(file, { force: true }), open())
    // A stream, which has no size, is sent only once, so its journal may not lag.
    const writer = UncachedWriter.open(fd, this.#layout.entries[index]!.size ?? 0)
    return { path: file, fd, length: 0, writer }
  }

  /** The journal never tells of bytes that a kill would lose. */
  #record(record: Uint8Array): void {
    const journal = this.#layout.partial.journal()
    const writer = this.#file?.writer
    if (writer) writer.afterWriting(() => journal.save(record))
    else journal.save(record)
  }

  /** Opens what an earlier run staged, to change it. */
  async #reopen(index: number): Promise<number> {
    const file = this.#layout.partial.fileOf(index)
    if ((lstat(file)?.nlink ?? 0) > 1) {
      // It has its final name too, where it is the person's file and may have been edited on purpose.
      const copy = `${file}.copy`
      fs.rmSync(copy, { force: true })
      await fs.promises.copyFile(file, copy, COPYFILE_EXCL | COPYFILE_FICLONE)
      fs.renameSync(copy, file)
    }
    // A run that was killed while giving out final names may have made it read-only.
    const staged = lstat(file)
    if (staged?.isFile()) attempt(() => fs.chmodSync(file, staged.mode | 0o600))
    return fs.openSync(file, O_RDWR | O_CREAT | O_NOFOLLOW, this.#modeOf(index))
  }

  #read(index: number, offset: number, into: Uint8Array): Uint8Array {
    const file = this.#layout.partial.fileOf(index)
    if (!lstat(file)?.isFile()) return into.subarray(0, 0)
    const filled = withFile(file, (fd) => readAt(fd, into, offset))
    return into.subarray(0, filled)
  }

  async #mend(index: number, offset: number, bytes: Uint8Array): Promise<void> {
    const fd = await this.#reopen(index)
    try {
      writeAt(fd, bytes, offset)
      date(fd, this.#layout.entries[index]!)
    } finally {
      fs.closeSync(fd)
    }
    this.#flusher.changed(this.#layout.partial.fileOf(index), bytes.length)
  }

  #modeOf(index: number): number {
    return workingMode(this.#layout.entries[index]!)
  }

  /** Given the entry, it also dates the file. */
  async #close(entry?: Entry): Promise<void> {
    const file = this.#file
    if (!file) return
    try {
      if (file.writer) await file.writer.close()
      if (entry && this.#file === file) date(file.fd, entry)
    } finally {
      // An abort may have closed it meanwhile.
      if (this.#file === file) {
        this.#file = undefined
        fs.closeSync(file.fd)
      }
    }
  }
}
