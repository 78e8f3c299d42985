import fs from 'node:fs'
import path from 'node:path'
import { FerryError } from '../../../../shared/errors.ts'
import { attempt, errno } from '../../../common/disk-errors.ts'
import { flushFileSync, flushFolderSync, foldersUpFrom } from '../../../common/flush.ts'
import { decodeText } from './settings-file.ts'
import { stateFolders } from './state-folder.ts'

/** A folder in the user's state with a JSON file for each record, which only that user can read. */
export class RecordFolder<T extends { id: string }> {
  readonly #within: (stateFolder: string) => string
  readonly #isRecord: (value: unknown) => boolean

  constructor(within: (stateFolder: string) => string, isRecord: (value: unknown) => boolean) {
    this.#within = within
    this.#isRecord = isRecord
  }

  /** Throws `storage-failed` where there is no home. */
  get path(): string {
    const [state] = stateFolders()
    if (!state)
      throw new FerryError('storage-failed', 'there is no home folder; set XDG_STATE_HOME')
    return this.#within(state)
  }

  /** Without those that are damaged, or of a version yet to come. */
  all(): T[] {
    return this.#ids().flatMap((id) => this.read(id) ?? [])
  }

  /** The files that `all` leaves out. */
  unreadable(): string[] {
    return this.#ids().flatMap((id) => (this.read(id) ? [] : this.#fileOf(id)))
  }

  /** False only if it is known to be gone. */
  has(id: string): boolean {
    return attempt(() => fs.lstatSync(this.#fileOf(id), { throwIfNoEntry: false }) ?? null) !== null
  }

  read(id: string): T | undefined {
    const value = attempt(() => JSON.parse(decodeText(fs.readFileSync(this.#fileOf(id)))) as T)
    // A copy under another name could be neither changed nor removed.
    return this.#isRecord(value) && value?.id === id ? value : undefined
  }

  /** Makes the folder, or throws `storage-failed`. */
  prepare(): void {
    this.#change((folder) => {
      if (!fs.mkdirSync(folder, { recursive: true, mode: 0o700 })) return
      for (const each of foldersUpFrom(folder)) flushFolderSync(each)
    })
  }

  /** Replaces the record's file in one step, or throws `storage-failed`. */
  write(record: T): void {
    this.prepare()
    this.#change((folder) => {
      const file = this.#fileOf(record.id)
      const draft = `${file}.${process.pid}`
      fs.writeFileSync(draft, `${JSON.stringify(record)}\n`, { mode: 0o600 })
      flushFileSync(draft)
      fs.renameSync(draft, file)
      flushFolderSync(folder)
    })
  }

  /** Throws `storage-failed` if it stays. */
  remove(id: string): void {
    this.#change((folder) => {
      fs.rmSync(this.#fileOf(id), { force: true })
      flushFolderSync(folder)
    })
  }

  #change(step: (folder: string) => void): void {
    const folder = this.path
    try {
      step(folder)
    } catch (error) {
      throw new FerryError('storage-failed', `${folder}: ${errno(error)}`)
    }
  }

  #ids(): string[] {
    const names = attempt(() => fs.readdirSync(this.path)) ?? []
    return names.filter((name) => name.endsWith('.json')).map((it) => path.basename(it, '.json'))
  }

  #fileOf(id: string): string {
    return path.join(this.path, `${id}.json`)
  }
}
