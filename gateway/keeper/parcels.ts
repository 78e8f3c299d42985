/** The parcels on one shelf: their records, what they add up to, and their deletion. */
import { backoff, ignore, sleep } from '../../shared/async.ts'
import { equal } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import { KIB } from '../../shared/limits.ts'
import { isEnding, type ParcelState } from '../../shared/parcel/messages.ts'
import { inParallel } from '../common/flush.ts'
import { dueAt, ended, isOver, type ParcelRecord, recordFormat } from './record.ts'
import type { Shelf } from './shelves/shelf.ts'

const ID = /^[\da-f]{32}$/
const WRITE_TRIES = 50
/** What a record and its folders take up, however small the parcel. */
const RECORD_BYTES = 16 * KIB

/** The little that is kept in memory of each. */
interface Summary {
  version: string
  state: ParcelState
  bytes: number
  dueAt: number
}

type Next = ParcelRecord | null
type Watcher = (record: ParcelRecord | null) => void

export class Parcels {
  readonly shelf: Shelf
  /** Told of each id that was not known before. */
  onNew: (id: string) => void = ignore
  /** Told of each change of state that this process has stored. */
  onState: (state: ParcelState) => void = ignore
  readonly #summaries = new Map<string, Summary>()
  readonly #turns = new Map<string, Promise<unknown>>()
  readonly #watchers = new Map<string, Set<Watcher>>()
  #bytes = 0

  constructor(shelf: Shelf) {
    this.shelf = shelf
  }

  /** As of the last `scan`, for what other keepers have stored. */
  get bytes(): number {
    return this.#bytes + this.size * RECORD_BYTES
  }

  get size(): number {
    return this.#summaries.size
  }

  get summaries(): ReadonlyMap<string, Readonly<Summary>> {
    return this.#summaries
  }

  read(id: string): Promise<ParcelRecord | null> {
    return this.update(id, (record) => record)
  }

  /**
   * Stores what `change` makes of a record, and resolves with that. If another keeper writes in between,
   * `change` is asked again. If it gives null, nothing is stored.
   */
  update<T extends Next>(id: string, change: (record: Next) => T | Promise<T>): Promise<T> {
    const turn = (this.#turns.get(id) ?? Promise.resolve()).then(() => this.#update(id, change))
    const over = turn.then(ignore, ignore).then(() => {
      if (this.#turns.get(id) === over) this.#turns.delete(id)
    })
    this.#turns.set(id, over)
    return turn
  }

  /** Calls `watcher` whenever this process learns that the parcel's state has changed. */
  watch(id: string, watcher: Watcher): () => void {
    const watchers = this.#watchers.get(id) ?? new Set()
    this.#watchers.set(id, watchers.add(watcher))
    return () => void (watchers.delete(watcher) && watchers.size === 0 && this.#watchers.delete(id))
  }

  /** Catches up with the shelf. One record that cannot be read does not hold up the others. */
  async scan(onFault: (error: unknown) => void, onListed = ignore): Promise<void> {
    const versions = await this.shelf.listRecords()
    onListed()
    const changed = [...new Set([...versions.keys(), ...this.#summaries.keys()])].filter(
      (id) => ID.test(id) && versions.get(id) !== this.#summaries.get(id)?.version,
    )
    await inParallel(changed, (id) => this.read(id).then(ignore, onFault))
  }

  /** Does whatever is due: ends the parcel, deletes its parts, and in time forgets it. */
  async tidy(id: string): Promise<void> {
    const record = await this.update(id, (found) => {
      if (!found || isOver(found) || dueAt(found) > Date.now()) return found
      return ended(found, found.state === 'kept' ? 'share-expired' : 'abandoned')
    })
    if (!record || dueAt(record) > Date.now()) return
    const names = [...(await this.shelf.listParts(id)).keys()]
    // An upload that has begun again since has parts of its own by now.
    const isSame = (found: Next): found is ParcelRecord =>
      found?.state === record.state && found.until === record.until
    if (!isSame(await this.read(id))) return
    await this.shelf.deleteParts(id, names)
    await this.update(id, async (found) => {
      if (!isSame(found)) return found
      if (found.until > Date.now()) return { ...found, bytes: 0 }
      await this.shelf.deleteRecord(id)
      this.#note(id, null, '')
      return null
    })
  }

  async #update<T extends Next>(id: string, change: (record: Next) => T | Promise<T>): Promise<T> {
    for (let tries = 0; tries < WRITE_TRIES; tries++) {
      const stored = await this.shelf.readRecord(id)
      const record = stored && recordFormat.decode(stored.bytes)
      if (stored && !record) throw new FerryError('storage-failed', 'a record cannot be read')
      this.#note(id, record, stored?.version ?? '')
      const next = await change(record)
      if (!next || next === record) return next
      const bytes = recordFormat.encode(next)
      if (stored && equal(bytes, stored.bytes)) return next
      const write = (): Promise<string | null> =>
        this.shelf.writeRecord(id, bytes, stored?.version ?? null)
      const version = await write().catch(async (error: unknown) => {
        // A shelf that is too full to note an ending must not stay so for that reason.
        const deletable = isEnding(next.state) || (isOver(next) && dueAt(record!) <= Date.now())
        if (!deletable || (error as FerryError).code !== 'keeper-full') throw error
        await this.shelf.deleteParts(id, [...(await this.shelf.listParts(id)).keys()])
        return write()
      })
      if (version !== null) {
        this.#note(id, next, version)
        if (next.state !== record?.state) this.onState(next.state)
        return next
      }
      await sleep(backoff(tries, 5, 500))
    }
    throw new FerryError('storage-failed', 'a record keeps changing')
  }

  #note(id: string, record: Next, version: string): void {
    const before = this.#summaries.get(id)
    this.#bytes += (record?.bytes ?? 0) - (before?.bytes ?? 0)
    if (!record) this.#summaries.delete(id)
    else
      this.#summaries.set(id, {
        version,
        state: record.state,
        bytes: record.bytes,
        dueAt: dueAt(record),
      })
    if (record && !before) this.onNew(id)
    if (record?.state !== before?.state)
      this.#watchers.get(id)?.forEach((watcher) => watcher(record))
  }
}
