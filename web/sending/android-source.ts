/**
 * On Android a file may come from another app, which can refuse a read, or report a new time, though
 * nothing has changed. The browser then fails the read just as it does for an edited file.
 */
import { ignore, sleep } from '../../shared/async.ts'
import { MIB } from '../../shared/limits.ts'
import type { Entry, Source } from '../../shared/transfer/source.ts'
import { readAll } from './blocks.ts'
import { FileSource } from './file-source.ts'
import type { FileItem } from './item.ts'

/** What is copied at the start, to fall back on: of one file, and in all. */
const COPY_BYTES = 64 * MIB
const COPIES_BYTES = 256 * MIB
const RETRY_MS = 1000

/** Waits out a refusal, for as long as it takes, and never takes one for a change. */
export class AndroidSource implements Source {
  readonly entries: Entry[]
  readonly #items: FileItem[]
  readonly #signal: AbortSignal
  readonly #onRefused: (name: string | null) => void
  #files: FileSource
  #recovery: Promise<void> | undefined

  /** `onRefused` is given the file that is being waited for, and then null. */
  constructor(items: FileItem[], signal: AbortSignal, onRefused: (name: string | null) => void) {
    this.#items = [...items]
    this.#signal = signal
    this.#onRefused = onRefused
    this.#files = new FileSource(items)
    this.entries = this.#files.entries
    void this.#copy()
  }

  async read(...range: Parameters<Source['read']>): Promise<Uint8Array> {
    for (;;) {
      try {
        return await this.#files.read(...range)
      } catch (error) {
        if (!((error as Error).cause instanceof DOMException || isFailedStream(error))) throw error
        await (this.#recovery ??= this.#recover(range[0]))
      }
    }
  }

  async #copy(): Promise<void> {
    let room = COPIES_BYTES
    for (const [index, item] of this.#items.entries()) {
      if (this.#signal.aborted) return
      if (item.kind !== 'file' || item.file.size > Math.min(room, COPY_BYTES)) continue
      const bytes = await item.file.arrayBuffer().catch(ignore)
      if (bytes?.byteLength !== item.file.size) continue
      room -= bytes.byteLength
      this.#items[index] = { ...item, file: new File([bytes], item.file.name) }
    }
  }

  async #recover(index: number): Promise<void> {
    for (let tries = 0; ; tries++) {
      await sleep(RETRY_MS, this.#signal)
      const item = this.#items[index]!
      if (item.kind !== 'file' || (await readAll(item.file.slice(0, 1)).catch(ignore))) break
      if (tries === 1) this.#onRefused(item.path.join('/'))
    }
    this.#onRefused(null)
    this.#files = new FileSource(this.#items)
    this.#recovery = undefined
  }
}

/** Chromium reports a refusal amid a stream as a network error, which is a TypeError. */
function isFailedStream(error: unknown): boolean {
  return (error as Error).cause instanceof TypeError
}
