/** How much more an inbox may save. */
import { ignore } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { MIB } from '../../../shared/limits.ts'
import { FolderCount } from '../../../shared/transfer/folder-count.ts'
import type { Entry } from '../../../shared/transfer/source.ts'
import { freeBytes } from '../disk/saving/destination.ts'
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

export interface Grant {
  /** For a stream, whose size is not known in advance. Throws `inbox-full`. */
  grow(bytes: number): void
  /** What is not `kept` can be granted again. */
  end(kept: boolean): void
}

export class Allowance {
  /** By transfers that are done. */
  spent: Amount
  /** Called once `spent` has grown. */
  onSpent = ignore
  readonly #limit: Amount
  readonly #folder: string
  readonly #granted = new Set<Amount>()

  constructor(folder: string, maxBytes = Infinity, maxFiles = Infinity, spent = NOTHING) {
    this.#folder = folder
    this.#limit = { bytes: maxBytes, files: maxFiles, folders: maxFiles }
    this.spent = spent
  }

  /** Sets room aside for these entries, of which `heldBytes` are on the disk. Throws `inbox-full`. */
  grant(entries: readonly Entry[], heldBytes: number): Grant {
    const amount = { ...NOTHING }
    const add = (more: Amount, held = 0): void => {
      this.#check(more, held)
      Object.assign(amount, sum([amount, more]))
    }
    add({ ...countOf(entries), bytes: totalSize(entries) ?? heldBytes }, heldBytes)
    this.#granted.add(amount)
    return {
      grow: (bytes) => add({ ...NOTHING, bytes }, amount.bytes),
      end: (kept) => {
        if (!this.#granted.delete(amount) || !kept) return
        this.spent = sum([this.spent, amount])
        this.onSpent()
      },
    }
  }

  #check(more: Amount, written: number): void {
    const coming = sum([...this.#granted, more])
    const total = sum([this.spent, coming])
    const limit = this.#limit
    if (total.bytes > limit.bytes) throw full(`--max-size is ${formatSize(limit.bytes)}`)
    if (total.files > limit.files || total.folders > limit.folders) {
      throw full(`--max-files is ${limit.files}`)
    }
    const free = freeBytes(this.#folder)
    if (coming.bytes - written > free - SPARE_BYTES) throw full(`${formatSize(free)} is free`)
  }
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
