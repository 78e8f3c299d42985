/** How much more an inbox may save. */
import fs from 'node:fs'
import { ignore } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { MIB } from '../../../shared/limits.ts'
import { FolderCount } from '../../../shared/transfer/folder-count.ts'
import type { Entry } from '../../../shared/transfer/source.ts'
import { attempt } from '../../common/disk-errors.ts'
import { freeBytes } from '../disk/saving/destination.ts'
import { HIDDEN_PREFIX } from '../disk/saving/move-into-place.ts'
import { PartialFolder } from '../disk/saving/partial-folder.ts'
import { formatSize, totalSize } from '../screen/units.ts'

/** What is left free on the disk, whatever the limits allow. */
const SPARE_BYTES = 256 * MIB

/** Folders count too, since even an empty one takes room. */
export interface Amount {
  bytes: number
  files: number
  folders: number
}

export const NOTHING: Amount = { bytes: 0, files: 0, folders: 0 }

/** What an inbox has put on the disk. */
export interface Account {
  /** By transfers that are done. */
  spent: Amount
  /** The ids of the offers that may have a partial folder. */
  unfinished: string[]
}

export interface Grant {
  /** For a stream, whose size is not known in advance. Throws `inbox-full`. */
  grow(bytes: number): void
  /** Of a transfer that is not `done`, only what it has left on the disk still counts. */
  end(done: boolean): void
}

export class Allowance {
  /** Called once `account` has changed, and before a transfer writes anything. */
  onChange = ignore
  readonly #limit: Amount
  readonly #folder: string
  #spent: Amount
  /** These two are by the offer's id, which fixes its entries and names its partial folder. */
  readonly #granted = new Map<string, Amount>()
  readonly #left = new Map<string, Amount>()

  constructor(folder: string, maxBytes = Infinity, maxFiles = Infinity, earlier?: Account) {
    this.#folder = folder
    this.#limit = { bytes: maxBytes, files: maxFiles, folders: maxFiles }
    this.#spent = earlier?.spent ?? NOTHING
    for (const id of earlier?.unfinished ?? []) this.#measure(id)
  }

  get account(): Account {
    const unfinished = new Set([...this.#left.keys(), ...this.#granted.keys()])
    return { spent: this.#spent, unfinished: [...unfinished] }
  }

  /** What these entries would take, of which `heldBytes` are on the disk. Throws `inbox-full`. */
  check(id: string, entries: readonly Entry[], heldBytes: number): Amount {
    for (const other of this.#left.keys()) {
      if (!new PartialFolder(this.#folder, other).exists()) this.#left.delete(other)
    }
    const amount = { ...countOf(entries), bytes: totalSize(entries) ?? heldBytes }
    this.#checkRoom(id, amount, heldBytes)
    return amount
  }

  /** The same, and sets that room aside. */
  grant(id: string, entries: readonly Entry[], heldBytes: number): Grant {
    const amount = this.check(id, entries, heldBytes)
    this.#granted.set(id, amount)
    this.onChange()
    return {
      grow: (bytes) => {
        this.#checkRoom(id, { ...amount, bytes: amount.bytes + bytes }, amount.bytes)
        amount.bytes += bytes
      },
      end: (done) => {
        if (this.#granted.get(id) !== amount) return
        this.#granted.delete(id)
        if (done) this.#spent = sum([this.#spent, amount])
        this.#measure(id)
        this.onChange()
      },
    }
  }

  #measure(id: string): void {
    const partial = new PartialFolder(this.#folder, id)
    if (partial.exists()) this.#left.set(id, stagedIn(partial))
    else this.#left.delete(id)
  }

  #checkRoom(id: string, amount: Amount, written: number): void {
    const granted = new Map(this.#granted).set(id, amount)
    const coming = sum([...granted.values()])
    const idle = sum([...this.#left].map(([other, left]) => beyond(left, granted.get(other))))
    const total = sum([this.#spent, coming, idle])
    const limit = this.#limit
    const hint =
      idle.bytes + idle.files > 0 ? `, and unfinished transfers in ${HIDDEN_PREFIX}* count` : ''
    if (total.bytes > limit.bytes) throw full(`--max-size is ${formatSize(limit.bytes)}${hint}`)
    if (total.files > limit.files || total.folders > limit.folders) {
      throw full(`--max-files is ${limit.files}${hint}`)
    }
    const free = freeBytes(this.#folder)
    if (coming.bytes - written > free - SPARE_BYTES) throw full(`${formatSize(free)} is free`)
  }
}

/** A partial folder counts as a file at least, so that empty ones cannot pile up. */
function stagedIn(partial: PartialFolder): Amount {
  const sizes = (attempt(() => fs.readdirSync(partial.path)) ?? [])
    .filter((name) => /^\d+$/.test(name))
    .map((name) => attempt(() => fs.lstatSync(partial.fileOf(Number(name))).size) ?? 0)
  const bytes = sizes.reduce((all, size) => all + size, 0)
  return { bytes, files: Math.max(1, sizes.length), folders: 0 }
}

/** What is on the disk, and is not part of the room that its own transfer has been granted. */
function beyond(left: Amount, granted: Amount | undefined): Amount {
  return granted ? { ...NOTHING, bytes: Math.max(0, left.bytes - granted.bytes) } : left
}

function countOf(entries: readonly Entry[]): Omit<Amount, 'bytes'> {
  const folders = new FolderCount()
  for (const entry of entries) folders.add(entry)
  return { files: entries.filter(({ kind }) => kind !== 'folder').length, folders: folders.count }
}

function sum(amounts: Amount[]): Amount {
  const of = (name: keyof Amount): number => amounts.reduce((all, it) => all + it[name], 0)
  return { bytes: of('bytes'), files: of('files'), folders: of('folders') }
}

function full(why: string): FerryError {
  return new FerryError('inbox-full', why)
}
