import tty from 'node:tty'
import { attempt } from '../../common/disk-errors.ts'

/**
 * Whether a person typed this command and is watching it. A script that is run in a terminal has the
 * terminal too, but only an interactive shell makes a command the leader of a process group. With
 * `piped`, standard output may go elsewhere.
 */
export function isAttended({ piped = false } = {}): boolean {
  const leads = attempt(() => process.kill(-process.pid, 0)) === true
  return leads && (piped ? [0, 2] : [0, 1, 2]).every(tty.isatty)
}
