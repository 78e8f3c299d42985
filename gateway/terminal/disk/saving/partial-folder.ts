import fs from 'node:fs'
import path from 'node:path'
import { FerryError } from '../../../../shared/errors.ts'
import { SlotJournal } from '../../../../shared/transfer/journal.ts'
import { attempt } from '../../../common/disk-errors.ts'
import { readAt, withFile, writeAt } from '../io.ts'
import { claimsOn, ownClaim } from '../process-lock.ts'
import { HIDDEN_PREFIX } from './move-into-place.ts'

/** The layout of the folder is versioned by this name, and the journal's slots by their header. */
const JOURNAL = 'journal-1'
const MAX_PARTIALS = 256

export function isPartialName(name: string): boolean {
  return name.startsWith(HIDDEN_PREFIX) && /^[0-9a-f]{32}$/.test(name.slice(HIDDEN_PREFIX.length))
}

/** The last record of each of the newest partial folders in `destination`. It takes no lock. */
export function partialRecords(destination: string): Uint8Array[] {
  const journals = (attempt(() => fs.readdirSync(destination)) ?? [])
    .filter(isPartialName)
    .flatMap((name) => {
      const folder = path.join(destination, name)
      const file = path.join(folder, JOURNAL)
      const stats = attempt(() =>
        fs.lstatSync(folder).isDirectory() ? fs.lstatSync(file) : undefined,
      )
      return stats?.isFile() ? [{ file, savedAt: stats.mtimeMs }] : []
    })
  return journals
    .sort((a, b) => b.savedAt - a.savedAt)
    .slice(0, MAX_PARTIALS)
    .flatMap(({ file }) => attempt(() => withFile(file, (fd) => journalOn(fd).load())) ?? [])
}

function journalOn(fd: number): SlotJournal {
  return new SlotJournal({
    read: (into, offset) => readAt(fd, into, offset),
    write: (bytes, offset) => (writeAt(fd, bytes, offset), bytes.length),
  })
}

/**
 * The hidden folder that holds a transfer until it is verified: a lock, a journal, and each file
 * under its index in the offer. No name that a peer chose is used inside it.
 */
export class PartialFolder {
  readonly path: string
  #open: { fd: number; journal: SlotJournal } | undefined

  constructor(destination: string, offerId: string) {
    this.path = path.join(destination, HIDDEN_PREFIX + offerId)
  }

  exists(): boolean {
    return attempt(() => fs.lstatSync(this.path)) !== undefined
  }

  fileOf(index: number): string {
    return `${this.path}${path.sep}${index}`
  }

  /** Creates and locks the folder, the first time. Throws `busy` if another process has it. */
  journal(): SlotJournal {
    if (!this.#open) {
      this.#lock()
      const { O_RDWR, O_CREAT, O_NOFOLLOW } = fs.constants
      const fd = fs.openSync(path.join(this.path, JOURNAL), O_RDWR | O_CREAT | O_NOFOLLOW, 0o600)
      this.#open = { fd, journal: journalOn(fd) }
    }
    return this.#open.journal
  }

  /** Unlocks the folder or, unless told to `keep` it, deletes it. Does nothing without the lock. */
  release(keep: boolean): void {
    const fd = this.#open?.fd
    if (fd === undefined) return
    this.#open = undefined
    attempt(() => fs.closeSync(fd))
    if (!keep) attempt(() => this.#unlinkFiles())
    attempt(() => fs.rmSync(keep ? ownClaim(this.path, 'lock') : this.path, { recursive: true }))
  }

  /** In half the time of `rmSync`, which looks at each file first. */
  #unlinkFiles(): void {
    if (!fs.lstatSync(this.path).isDirectory()) return
    for (const name of fs.readdirSync(this.path)) {
      if (/^\d+$/.test(name)) fs.unlinkSync(`${this.path}${path.sep}${name}`)
    }
  }

  #lock(): void {
    if (!this.exists()) {
      fs.mkdirSync(path.dirname(this.path), { recursive: true })
      fs.mkdirSync(this.path, { recursive: true, mode: 0o700 })
    }
    if (!fs.lstatSync(this.path).isDirectory()) {
      throw new FerryError('storage-failed', `${this.path} is not a folder`)
    }
    // Claiming before looking means that of two who race, at least one sees the other.
    const own = ownClaim(this.path, 'lock')
    fs.rmSync(own, { force: true })
    fs.writeFileSync(own, '', { flag: 'wx' })
    const others = claimsOn(this.path, 'lock').filter(({ file }) => file !== own)
    if (others.some(({ live }) => live)) {
      fs.rmSync(own)
      throw new FerryError('busy', this.path)
    }
    for (const { file } of others) fs.rmSync(file, { force: true })
  }
}
