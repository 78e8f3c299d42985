/** Gives what is saved the time and the permissions that it had at the sender's. */
import fs from 'node:fs'
import { type Entry, modeOf, timeOf } from '../../../../shared/transfer/source.ts'
import { attempt } from '../../../common/disk-errors.ts'

const OWNER = { file: 0o600, text: 0o600, folder: 0o700 }

/** The mode to create an entry with, under the umask. Its owner can work on it until `narrow`. */
export function workingMode(entry: Entry): number {
  return modeOf(entry) | OWNER[entry.kind]
}

/** Takes away the permissions that `allowed` lacks, where the file system has any. It adds none. */
export function narrow(target: string, allowed: number): void {
  if (process.platform === 'win32') return
  attempt(() => {
    const stats = fs.lstatSync(target)
    const extra = stats.mode & 0o777 & ~allowed
    if (extra && !stats.isSymbolicLink()) fs.chmodSync(target, stats.mode & 0o7777 & ~extra)
  })
}

/** For a file that comes with no mode: what it replaces must not be opened to more people. */
export function modeInPlaceOf(target: string): number {
  const stats = attempt(() => fs.lstatSync(target))
  return stats?.isFile() ? stats.mode | 0o700 : 0o777
}

/** Sets the modification time of an open file or a path, if it is known and the file system can. */
export function date(target: number | string, entry: Entry): void {
  const time = timeOf(entry)
  if (time === undefined) return
  // Half a microsecond more, since the rest is cut off. As text, since Node reads a negative number as "now".
  const seconds = String((time + Math.sign(time) * 0.0005) / 1000)
  attempt(() =>
    typeof target === 'number'
      ? fs.futimesSync(target, new Date(), seconds)
      : fs.lutimesSync(target, new Date(), seconds),
  )
}
