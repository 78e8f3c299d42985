// Getting files and names from the system's memory onto the disk, where a power cut spares them.
import fs from 'node:fs'
import path from 'node:path'
import { promisify } from 'node:util'
import { attempt, errno } from './disk-errors.ts'

/** A file's path, or a descriptor that stays open. */
export type Flushable = string | number

/** Flushes that wait together share the disk's work. Each holds a descriptor. */
const AT_ONCE = 16
/** How a file system says that it has no flush, and how one says so of folders. */
const NO_FLUSH = ['EINVAL', 'ENOTSUP', 'ENOSYS']
const NO_FOLDER_FLUSH = [...NO_FLUSH, 'EACCES', 'EPERM', 'EISDIR', 'EBADF']
/** Windows flushes only what is open for writing. */
const FILE_ACCESS = process.platform === 'win32' ? 'r+' : 'r'

export async function flushFile(file: Flushable): Promise<void> {
  await flush(file, FILE_ACCESS).catch((error: unknown) => excuse(error, NO_FLUSH))
}

/** Flushes the names in each folder. */
export function flushFolders(folders: Iterable<string>): Promise<void> {
  return inParallel(folders, (folder) =>
    flush(folder, 'r').catch((error: unknown) => excuse(error, NO_FOLDER_FLUSH)),
  )
}

export function flushFileSync(file: string): void {
  flushSync(file, FILE_ACCESS, NO_FLUSH)
}

export function flushFolderSync(folder: string): void {
  flushSync(folder, 'r', NO_FOLDER_FLUSH)
}

/** `folder`, and those above it in which this run, or one that was killed, may have made the way to it. */
export function foldersUpFrom(folder: string): string[] {
  const folders = [fs.realpathSync(folder)]
  const { dev } = fs.statSync(folder)
  const mayHaveChanged = (above: string): boolean =>
    attempt(() => (fs.accessSync(above, fs.constants.W_OK), fs.statSync(above).dev)) === dev
  for (
    let above = path.dirname(folders[0]!);
    above !== folders.at(-1);
    above = path.dirname(above)
  ) {
    if (!mayHaveChanged(above)) break
    folders.push(above)
  }
  return folders
}

/** Rejects with the first failure, once no step is running. */
export async function inParallel<T>(
  items: Iterable<T>,
  step: (item: T) => Promise<void>,
): Promise<void> {
  const queue = [...items].reverse()
  const failures: unknown[] = []
  const work = async (): Promise<void> => {
    while (queue.length > 0 && failures.length === 0) {
      await step(queue.pop()!).catch((error: unknown) => failures.push(error))
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work))
  if (failures.length > 0) throw failures[0]
}

async function flush(target: Flushable, access: string): Promise<void> {
  const fd = typeof target === 'number' ? target : fs.openSync(target, access)
  try {
    await promisify(fs.fsync)(fd)
  } finally {
    if (fd !== target) fs.closeSync(fd)
  }
}

function flushSync(target: string, access: string, excused: string[]): void {
  let fd: number | undefined
  try {
    fs.fsyncSync((fd = fs.openSync(target, access)))
  } catch (error) {
    excuse(error, excused)
  } finally {
    if (fd !== undefined) fs.closeSync(fd)
  }
}

function excuse(error: unknown, excused: string[]): void {
  if (!excused.includes(errno(error) ?? '')) throw error
}
