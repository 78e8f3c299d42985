/** The parcels that this user has left: a JSON file for each, which holds the key that can revoke it. */
import fs from 'node:fs'
import path from 'node:path'
import { FerryError } from '../../../../shared/errors.ts'
import {
  isLeftParcel,
  isStale,
  type LeftParcel,
  mayReplace,
} from '../../../../shared/parcel/left.ts'
import { attempt, errno } from '../../../common/disk-errors.ts'
import { flushFileSync, flushFolderSync, foldersUpFrom } from '../../../common/flush.ts'
import type { NetworkFlags } from '../../flags.ts'
import { parcelsIn, stateFolders } from './state-folder.ts'

export interface StoredParcel extends LeftParcel {
  /** What stands before `#` in the link. */
  page: string
  /** How its keeper was reached. */
  network: Omit<NetworkFlags, 'token'>
}

/** Oldest first. Those that no keeper can know of any longer are deleted. */
export function readParcels(): StoredParcel[] {
  const folder = attempt(folderInUse)
  const names = (folder && attempt(() => fs.readdirSync(folder))) || []
  const parcels = names
    .filter((name) => name.endsWith('.json'))
    .map((name) => readParcel(path.join(folder!, name)))
    .filter((parcel) => parcel !== undefined)
  for (const parcel of parcels.filter(isStale)) forgetParcel(parcel)
  return parcels.filter((parcel) => !isStale(parcel)).sort((a, b) => a.leftAt - b.leftAt)
}

/** Replaces the parcel's file in one step, or throws `storage-failed`. */
export function writeParcel(parcel: StoredParcel): void {
  const folder = folderInUse()
  const file = path.join(folder, `${parcel.id}.json`)
  const draft = `${file}.${process.pid}`
  const stored = readParcel(file)
  if (stored && !mayReplace(stored, parcel)) return
  try {
    const made = fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
    fs.writeFileSync(draft, `${JSON.stringify(parcel)}\n`, { mode: 0o600 })
    flushFileSync(draft)
    fs.renameSync(draft, file)
    for (const each of made ? foldersUpFrom(folder) : [folder]) flushFolderSync(each)
  } catch (error) {
    throw new FerryError('storage-failed', `${folder}: ${errno(error)}`)
  }
}

export function forgetParcel({ id }: LeftParcel): void {
  attempt(() => fs.rmSync(path.join(folderInUse(), `${id}.json`)))
}

function readParcel(file: string): StoredParcel | undefined {
  const value = attempt((): unknown => JSON.parse(fs.readFileSync(file, 'utf8')))
  return isLeftParcel(value) ? (value as StoredParcel) : undefined
}

function folderInUse(): string {
  const [state] = stateFolders()
  if (!state) throw new FerryError('storage-failed', 'there is no home folder; set XDG_STATE_HOME')
  return parcelsIn(state)
}
