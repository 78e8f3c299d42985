/** Marks a folder or a record as in use, by a file that names the process. */
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { attempt, errno } from '../../common/disk-errors.ts'

/** A file whose name ends in the id of the process that holds it. */
export interface Claim {
  file: string
  /** Whether that process is another one, and still running. */
  live: boolean
}

/** The name under which this process holds `stem`. */
export function ownClaim(folder: string, stem: string): string {
  return path.join(folder, `${stem}.${process.pid}`)
}

export function claimsOn(folder: string, stem: string): Claim[] {
  const bootedAt = Date.now() - os.uptime() * 1000
  return fs.readdirSync(folder).flatMap((name) => {
    const pid = name.startsWith(`${stem}.`) ? Number(name.slice(stem.length + 1)) : NaN
    if (!Number.isInteger(pid) || pid <= 0) return []
    const file = path.join(folder, name)
    const claimedAt = fs.lstatSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0
    // Process ids start again after a restart.
    return [{ file, live: pid !== process.pid && claimedAt > bootedAt && isRunning(pid) }]
  })
}

function isRunning(pid: number): boolean {
  // A dead process keeps its id until a parent collects it, which in a container may be never.
  const status = attempt(() => fs.readFileSync(`/proc/${pid}/status`, 'utf8')) ?? ''
  if (/^State:\s+Z/m.test(status)) return false
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return errno(error) === 'EPERM'
  }
}
