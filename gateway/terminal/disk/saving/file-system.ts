import fs from 'node:fs'
import { attempt } from '../../../common/disk-errors.ts'

/** Linux's numbers for ext4, XFS, Btrfs and F2FS. */
const LOCAL = new Set([0xef53, 0x58465342, 0x9123683e, 0xf2f52010])

/** Whether Linux's own shortcuts hold for `file`. On FUSE and network file systems they promise less. */
export function isOnLinuxDisk(file: string): boolean {
  return process.platform === 'linux' && LOCAL.has(attempt(() => fs.statfsSync(file).type) ?? 0)
}
