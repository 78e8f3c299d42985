import fs from 'node:fs'
import path from 'node:path'
import type { Position, Sink } from '../../../../shared/transfer/sink.ts'
import { attempt, storing } from '../../../common/disk-errors.ts'
import { flushFolders } from '../../../common/flush.ts'
import { modeInPlaceOf } from './attributes.ts'
import { Flusher } from './flusher.ts'
import { writeAt } from '../io.ts'
import { hiddenBeside, place } from './move-into-place.ts'

/**
 * One file as `cp recv` saves it: under a hidden name beside the target until it is whole. After a
 * failure the hidden file stays, and no later run uses it.
 */
export class FileSink implements Sink {
  readonly temporary: string
  readonly target: string
  readonly #replace: boolean
  readonly #flusher = new Flusher()
  #fd: number | undefined
  #length = 0

  constructor(target: string, replace: boolean) {
    this.temporary = hiddenBeside(target)
    this.target = target
    this.#replace = replace
  }

  seek(at: Position): Promise<boolean> {
    return storing(() => {
      this.#fd ??= fs.openSync(this.temporary, 'wx', 0o666 & modeInPlaceOf(this.target))
      return at.offset === this.#length
    })
  }

  write(_index: number, chunk: Uint8Array): Promise<void> {
    return storing(() => {
      writeAt(this.#fd!, chunk, this.#length)
      this.#length += chunk.length
      this.#flusher.changed(this.temporary, chunk.length)
    })
  }

  endEntry(): Promise<void> {
    return storing(() => this.#close())
  }

  finish(): Promise<void> {
    return storing(async () => {
      this.#flusher.changed(this.temporary)
      await this.#flusher.settle()
      place(this.temporary, this.target, this.#replace)
      fs.rmSync(this.temporary, { force: true })
      await flushFolders([path.dirname(this.target)])
    })
  }

  abort(): Promise<void> {
    attempt(() => this.#close())
    return this.#flusher.stop()
  }

  #close(): void {
    const fd = this.#fd
    this.#fd = undefined
    if (fd !== undefined) fs.closeSync(fd)
  }
}
