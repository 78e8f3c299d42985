// Linux can flush a whole file system in one call, which for many small files costs a fraction of a call
// for each. Node lacks that call, so it is made by the system's `sync -f`.
import { execFile } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { promisify } from 'node:util'
import { KIB } from '../../../../shared/limits.ts'
import { attempt } from '../../../common/disk-errors.ts'
import { isOnLinuxDisk } from './file-system.ts'

const SYNC = '/bin/sync'
const MIN_FILES = 256
/** A flush of one file costs about as much as writing this much. */
const BYTES_PER_FLUSH = 128 * KIB

let available: Promise<boolean> | undefined

/** Whether `syncfs` is as safe as a flush of each file, and quicker although it takes others' data along. */
export async function prefersSyncfs(file: string, count: number, bytes: number): Promise<boolean> {
  if (count < MIN_FILES || !isOnLinuxDisk(file)) return false
  const memory = attempt(() => fs.readFileSync('/proc/meminfo', 'utf8')) ?? ''
  const unwritten = Number(/^Dirty: +(\d+) kB/m.exec(memory)?.[1]) * KIB
  return unwritten <= bytes + count * BYTES_PER_FLUSH && (await (available ??= isAvailable()))
}

/** Flushes the file system that holds `file`. */
export async function syncfs(file: string): Promise<void> {
  await promisify(execFile)(SYNC, ['-f', path.resolve(file)])
}

/** Before Linux 5.8 the call reported no failure. A trial on /proc shows that `sync` has the flag. */
async function isAvailable(): Promise<boolean> {
  const [major = 0, minor = 0] = os
    .release()
    .split('.')
    .map((part) => parseInt(part))
  if (!(major > 5 || (major === 5 && minor >= 8))) return false
  return syncfs('/proc').then(
    () => true,
    () => false,
  )
}
