import fs from 'node:fs'
import type { Journal, Position, Sink } from '../../shared/transfer/sink.ts'
import { lstat } from './destination.ts'
import { attempt, storing } from './faults.ts'
import { readAt, writeAt } from './io.ts'
import { type Layout, toSeconds } from './layout.ts'
import { Pacer } from './pacer.ts'

/** Saves into a folder. Files wait in the partial folder, and get their names when all are verified. */
export class FolderSink implements Sink {
  readonly #layout: Layout
  readonly #chosen: readonly number[]
  readonly #mayReplace: (index: number) => boolean
  #file: { index: number; fd: number; length: number } | undefined

  constructor(layout: Layout, chosen: readonly number[], mayReplace: (index: number) => boolean) {
    this.#layout = layout
    this.#chosen = chosen
    this.#mayReplace = mayReplace
  }

  readonly journal: Journal = {
    save: (record) => storing(() => this.#layout.partial.journal().save(record)),
    read: (index, offset, length) =>
      storing(() => {
        const bytes = new Uint8Array(length)
        return bytes.subarray(
          0,
          this.#file?.index === index ? readAt(this.#file.fd, bytes, offset) : 0,
        )
      }),
  }

  seek(at: Position): Promise<boolean> {
    return storing(async () => {
      const { entries, partial } = this.#layout
      partial.journal()
      this.#close()
      const held = (index: number): number => lstat(partial.fileOf(index))?.size ?? -1
      const pacer = new Pacer()
      for (const index of this.#chosen) {
        if (index >= at.index) break
        const { kind, size } = entries[index]!
        if (kind !== 'folder' && held(index) !== (size ?? Math.max(0, held(index)))) return false
        await pacer.pause()
      }
      if (at.offset === 0) return true
      if (held(at.index) < at.offset) return false
      const fd = fs.openSync(partial.fileOf(at.index), 'r+')
      this.#file = { index: at.index, fd, length: at.offset }
      fs.ftruncateSync(fd, at.offset)
      return true
    })
  }

  write(index: number, chunk: Uint8Array): Promise<void> {
    return storing(() => {
      const file = (this.#file ??= this.#create(index))
      writeAt(file.fd, chunk, file.length)
      file.length += chunk.length
    })
  }

  endEntry(index: number): Promise<void> {
    return storing(() => {
      const { kind, mtime } = this.#layout.entries[index]!
      if (kind === 'folder') return
      const { fd } = (this.#file ??= this.#create(index))
      if (mtime > 0) attempt(() => fs.futimesSync(fd, new Date(), toSeconds(mtime)))
      this.#close()
    })
  }

  finish(): Promise<void> {
    return storing(async () => {
      await this.#layout.commit(this.#chosen, this.#mayReplace)
      this.#layout.partial.release(false)
    })
  }

  abort(keep: boolean): Promise<void> {
    attempt(() => this.#close())
    this.#layout.partial.release(keep)
    return Promise.resolve()
  }

  #create(index: number): { index: number; fd: number; length: number } {
    const file = this.#layout.partial.fileOf(index)
    const mode = this.#layout.entries[index]!.executable ? 0o777 : 0o666
    // What an earlier run left may be linked to a final name, so it is replaced and not emptied.
    const open = (): number => fs.openSync(file, 'wx+', mode)
    const fd = attempt(open) ?? (fs.rmSync(file, { force: true }), open())
    return { index, fd, length: 0 }
  }

  #close(): void {
    const fd = this.#file?.fd
    this.#file = undefined
    if (fd !== undefined) fs.closeSync(fd)
  }
}
