/**
 * On Android a file may come from another app, which can refuse a read, or report a new time, though
 * nothing has changed. Chromium then fails the read just as it does for an edited file.
 */
import { ignore, sleep } from '../../shared/async.ts'
import { MIB } from '../../shared/limits.ts'
import type { Entry, Source } from '../../shared/transfer/source.ts'
import { FileSource } from './file-source.ts'
import { type FileItem, identityOf } from './item.ts'

/** What is copied at the start, to fall back on: of one file, and in all. */
const COPY_BYTES = 64 * MIB
const COPIES_BYTES = 256 * MIB
const RETRY_MS = 1000
/** The person is asked for a file only once it has been refused this often. */
const QUIET_REFUSALS = 3

/** A share's copies, by each file's path, size and time. They outlast changes to its list. */
export type Copies = Map<string, File>

/** Waits out a refusal, for as long as it takes, and never takes one for a change. */
export class AndroidSource implements Source {
  readonly entries: Entry[]
  readonly #items: FileItem[]
  readonly #copies: Copies
  readonly #signal: AbortSignal
  readonly #onRefused: (name: string | null) => void
  #files: FileSource
  #renewal: Promise<void> | undefined

  /** `onRefused` is given the file that is being waited for, and null once it can be read. */
  constructor(
    items: FileItem[],
    copies: Copies,
    signal: AbortSignal,
    onRefused: (name: string | null) => void,
  ) {
    this.#items = items
    this.#copies = copies
    this.#signal = signal
    this.#onRefused = onRefused
    this.#files = new FileSource(items)
    this.entries = this.#files.entries
    void this.#copy()
  }

  async read(...range: Parameters<Source['read']>): Promise<Uint8Array> {
    for (let refusals = 0; ; refusals++) {
      if (refusals === QUIET_REFUSALS) this.#onRefused(this.entries[range[0]]!.path.join('/'))
      try {
        const bytes = await this.#files.read(...range)
        if (refusals >= QUIET_REFUSALS) this.#onRefused(null)
        return bytes
      } catch (error) {
        if (!((error as Error).cause instanceof DOMException || isFailedStream(error))) throw error
        await (this.#renewal ??= this.#renew())
      }
    }
  }

  async #copy(): Promise<void> {
    let room = [...this.#copies.values()].reduce((left, { size }) => left - size, COPIES_BYTES)
    for (const item of this.#items) {
      if (this.#signal.aborted) return
      if (item.kind !== 'file' || this.#copies.has(identityOf(item))) continue
      if (item.file.size > Math.min(room, COPY_BYTES)) continue
      const bytes = await item.file.arrayBuffer().catch(ignore)
      if (bytes?.byteLength !== item.file.size) continue
      room -= bytes.byteLength
      this.#copies.set(identityOf(item), new File([bytes], item.file.name))
    }
  }

  /** After a pause, reads from the copies that there are by then. */
  async #renew(): Promise<void> {
    await sleep(RETRY_MS, this.#signal)
    const copied = (item: FileItem): FileItem =>
      item.kind === 'file'
        ? { ...item, file: this.#copies.get(identityOf(item)) ?? item.file }
        : item
    this.#files = new FileSource(this.#items.map(copied))
    this.#renewal = undefined
  }
}

/** Chromium reports a refusal amid a stream as a network error, which is a TypeError. */
function isFailedStream(error: unknown): boolean {
  return (error as Error).cause instanceof TypeError
}
