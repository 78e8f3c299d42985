import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { FerryError } from '../../../../shared/errors.ts'
import { errno } from '../../../common/disk-errors.ts'
import { flushFileSync } from '../../../common/flush.ts'

/**
 * Gives a staged file its final name, never through a symbolic link at that name. Unless told to
 * `replace`, it fails with `exists` if the name is taken, however recently. Where the file system
 * has hard links the staged name stays too, so that a kill among many files loses none.
 */
export function place(staged: string, target: string, replace: boolean): void {
  try {
    if (replace) {
      const spare = `${staged}.spare`
      fs.rmSync(spare, { force: true })
      fs.renameSync(link(staged, spare) ? spare : staged, target)
    } else if (!link(staged, target)) {
      fs.closeSync(fs.openSync(target, 'wx'))
      fs.renameSync(staged, target)
    }
  } catch (error) {
    if (errno(error) === 'EEXIST') throw new FerryError('exists', target)
    if (errno(error) !== 'EXDEV') throw error
    copyAcross(staged, target, replace)
  }
}

/** False if the file system has no hard links. */
function link(existing: string, name: string): boolean {
  try {
    fs.linkSync(existing, name)
    return true
  } catch (error) {
    if (['EPERM', 'ENOTSUP', 'ENOSYS', 'EISDIR'].includes(errno(error) ?? '')) return false
    throw error
  }
}

/** The target is in a folder on which another file system is mounted. */
function copyAcross(staged: string, target: string, replace: boolean): void {
  const copy = hiddenBeside(target)
  try {
    const { atime, mtime } = fs.statSync(staged)
    fs.copyFileSync(staged, copy, fs.constants.COPYFILE_EXCL)
    fs.utimesSync(copy, atime, mtime)
    flushFileSync(copy)
    place(copy, target, replace)
  } finally {
    fs.rmSync(copy, { force: true })
  }
}

/** What the names of all temporary files and partial folders start with. */
export const HIDDEN_PREFIX = '.hyperferry-'

export function hiddenBeside(target: string): string {
  return path.join(path.dirname(target), `${HIDDEN_PREFIX}${randomBytes(8).toString('hex')}.part`)
}
