/** What can be learnt of the folder to save into. */
import fs from 'node:fs'
import path from 'node:path'
import { FerryError } from '../../../../shared/errors.ts'
import { CASELESS, type NameRules, PORTABLE, POSIX } from '../../../../shared/names.ts'
import { attempt, errno, storageError } from '../../../common/disk-errors.ts'

/** Linux's numbers for FAT, exFAT, both NTFS drivers, FUSE, CIFS, SMB2 and 9P (Windows under WSL). */
const WINDOWS_LIKE = new Set([
  0x4d44, 0x2011bab0, 0x5346544e, 0x7366746e, 0x65735546, 0xff534d42, 0xfe534d42, 0x01021997,
])

/** What is at a path, without following a link there. */
export function lstat(target: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(target, { throwIfNoEntry: false })
  } catch (error) {
    throw storageError(error)
  }
}

export function isFolder(target: string): boolean {
  return attempt(() => fs.statSync(target))?.isDirectory() ?? false
}

/** Throws unless `folder` can be written in, or made. */
export function checkWritable(folder: string): void {
  const existing = nearestExisting(folder)
  if (!isFolder(existing)) throw new FerryError('storage-failed', `${existing} is not a folder`)
  try {
    fs.accessSync(existing, fs.constants.W_OK | fs.constants.X_OK)
  } catch (error) {
    throw new FerryError('storage-failed', `cannot write in ${existing}: ${errno(error)}`)
  }
}

export function nameRulesFor(folder: string): NameRules {
  if (process.platform === 'win32') return PORTABLE
  if (process.platform === 'darwin') return CASELESS
  return WINDOWS_LIKE.has(fileSystemOf(folder)?.type ?? 0) ? PORTABLE : POSIX
}

export function freeBytes(folder: string): number {
  const system = fileSystemOf(folder)
  return system?.blocks ? system.bavail * system.bsize : Infinity
}

function fileSystemOf(folder: string): fs.StatsFs | undefined {
  return attempt(() => fs.statfsSync(nearestExisting(folder)))
}

function nearestExisting(target: string): string {
  const parent = path.dirname(target)
  return parent === target || fs.existsSync(target) ? target : nearestExisting(parent)
}
