// Whether SIGHUP ends the command. `nohup` has a process ignore that signal, but Node undoes this before
// any of our code runs. So it is told from what else `nohup` leaves behind.
import fs from 'node:fs'
import path from 'node:path'
import tty from 'node:tty'
import { attempt } from '../../common/disk-errors.ts'

/** Read at the start: after a hangup the terminal is gone, and the parent may be. */
const shielded = parentIgnoresHangups()
/** Every `nohup` takes both outputs off the terminal. Only some do that to the input. */
const detached = ![1, 2].some(tty.isatty) && (wasRunByNohup() || !(tty.isatty(0) || isReadLive(2)))
let fedByPipe = false

export function outlivesHangup(): boolean {
  return shielded || (detached && !fedByPipe)
}

/** A hangup may kill the program that writes the pipe, whose cut output would then pass for whole. */
export function noteFedByPipe(): void {
  fedByPipe = true
}

/** As a script under `nohup` does, and with it every program that it starts. Only Linux says. */
function parentIgnoresHangups(): boolean {
  const status = attempt(() => fs.readFileSync(`/proc/${process.ppid}/status`, 'utf8')) ?? ''
  return /^SigIgn:\s*[0-9a-f]*[13579bdf]$/m.test(status)
}

/** Bash and zsh put the program that they run in `_`. */
function wasRunByNohup(): boolean {
  return path.basename(process.env['_'] ?? '') === 'nohup'
}

/** Whether a program is at the other end, and not a file or nothing. */
function isReadLive(fd: number): boolean {
  const stats = attempt(() => fs.fstatSync(fd))
  return stats !== undefined && (stats.isFIFO() || stats.isSocket())
}
