import { createHash } from 'node:crypto'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { attempt } from '../../../common/disk-errors.ts'
import { flushFileSync, flushFolderSync, foldersUpFrom } from '../../../common/flush.ts'
import { claimsOn, ownClaim } from '../process-lock.ts'
import { searchedStateFolders, sharesIn, stateFolders } from './state-folder.ts'

const MAGIC = Buffer.from('hyperferry share 1\n')
/** Nothing can be made or found under it. */
const NOWHERE = os.devNull
const KEEP_MS = 7 * 24 * 3600 * 1000

/**
 * The record that lets a killed `send` come back under the same invite, or a `receive` as the same
 * receiver. It is named after the process that holds it, and taken over by a rename, so two running
 * commands never share one. Both work without it, so no failure here is an error.
 */
export class SavedShare {
  readonly #folder = sharesIn(stateFolders()[0] ?? NOWHERE)
  readonly #key: string
  readonly #file: string

  /** `subject` is whatever the record is about. Only its hash is written down. */
  constructor(...subject: string[]) {
    this.#key = createHash('sha256').update(subject.join('\n')).digest('hex')
    this.#file = ownClaim(this.#folder, this.#key)
  }

  /** Takes over the record of a command that has ended, if there is one. */
  adopt(): Uint8Array | undefined {
    const claims = searchedStateFolders()
      .map(sharesIn)
      .flatMap((folder) => attempt(() => (dropExpired(folder), claimsOn(folder, this.#key))) ?? [])
    for (const { file, live } of claims) {
      if (live) continue
      const stored = attempt(() => {
        fs.mkdirSync(this.#folder, { recursive: true, mode: 0o700 })
        fs.renameSync(file, this.#file)
        return fs.readFileSync(this.#file)
      })
      if (stored?.subarray(0, MAGIC.length).equals(MAGIC)) return stored.subarray(MAGIC.length)
    }
    return undefined
  }

  /** Null deletes the record. Either is flushed, or a power cut would give back guesses and downloads. */
  save(record: Uint8Array | null): void {
    attempt(() => {
      if (record) return this.#write(Buffer.concat([MAGIC, record]))
      fs.rmSync(this.#file)
      flushFolderSync(this.#folder)
    })
  }

  #write(content: Buffer): void {
    const draft = `${this.#file}.new`
    const made = fs.mkdirSync(this.#folder, { recursive: true, mode: 0o700 })
    fs.writeFileSync(draft, content, { mode: 0o600 })
    attempt(() => flushFileSync(draft))
    fs.renameSync(draft, this.#file)
    for (const folder of made ? foldersUpFrom(this.#folder) : [this.#folder])
      flushFolderSync(folder)
  }
}

function dropExpired(folder: string): void {
  for (const name of fs.readdirSync(folder)) {
    const file = path.join(folder, name)
    attempt(() => {
      if (Date.now() - fs.statSync(file).mtimeMs > KEEP_MS) fs.rmSync(file)
    })
  }
}
