import { ignore } from '../../../../shared/async.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { MIB } from '../../../../shared/limits.ts'
import { storageError } from '../../../common/disk-errors.ts'
import { type Flushable, flushFile, inParallel } from '../../../common/flush.ts'
import { prefersSyncfs, syncfs } from './syncfs.ts'

/** A round starts when this many bytes or files are due, or this long after the first was. */
const ROUND_BYTES = 16 * MIB
const ROUND_FILES = 2048
const ROUND_MS = 1000

/**
 * Flushes files of one file system while more is written, one round at a time and off the main thread.
 * A failure is final: the system reports it once, and a second flush would succeed over lost data.
 */
export class Flusher {
  readonly #onLost: (file: Flushable) => void
  #due = new Set<Flushable>()
  #bytes = 0
  #round: Promise<void> | undefined
  #timer: NodeJS.Timeout | undefined
  #failure: FerryError | undefined

  /** `onLost` is told of each file whose flush has failed. */
  constructor(onLost: (file: Flushable) => void = ignore) {
    this.#onLost = onLost
  }

  /** Notes that `file` has changed. Throws if an earlier flush has failed. */
  changed(file: Flushable, bytes = 0): void {
    if (this.#failure) throw this.#failure
    this.#due.add(file)
    this.#bytes += bytes
    this.#schedule()
  }

  /** Resolves once every change so far is on the disk. */
  async settle(): Promise<void> {
    while (!this.#failure && (this.#round || this.#due.size > 0))
      await (this.#round ?? this.#start())
    if (this.#failure) throw this.#failure
  }

  /** Drops what is due, and waits for what is with the disk. Never rejects. */
  async stop(): Promise<void> {
    this.#failure ??= new FerryError('cancelled')
    clearTimeout(this.#timer)
    await this.#round
  }

  #schedule(): void {
    if (this.#round || this.#failure || this.#due.size === 0) return
    if (this.#bytes >= ROUND_BYTES || this.#due.size >= ROUND_FILES) void this.#start()
    else this.#timer ??= setTimeout(() => void this.#start(), ROUND_MS).unref()
  }

  #start(): Promise<void> {
    clearTimeout(this.#timer)
    const flushing = this.#flush([...this.#due], this.#bytes)
    this.#timer = undefined
    this.#due = new Set()
    this.#bytes = 0
    return (this.#round = flushing.then(() => {
      this.#round = undefined
      this.#schedule()
    }))
  }

  async #flush(files: Flushable[], bytes: number): Promise<void> {
    const lose = (lost: Flushable[]) => (error: unknown) => {
      this.#failure ??= storageError(error)
      for (const file of lost) this.#onLost(file)
    }
    const [first] = files
    if (typeof first === 'string' && (await prefersSyncfs(first, files.length, bytes))) {
      return syncfs(first).catch(lose(files))
    }
    await inParallel(files, async (file) => {
      if (!this.#failure) await flushFile(file).catch(lose([file]))
    })
  }
}
