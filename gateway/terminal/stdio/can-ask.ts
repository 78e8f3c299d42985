import fs from 'node:fs'
import tty from 'node:tty'
import { attempt } from '../../common/disk-errors.ts'

/** False where no answer can ever come, as under a service manager: no terminal, and no input. */
export function canAsk(): boolean {
  if (tty.isatty(0) || tty.isatty(2)) return true
  return attempt(() => !fs.fstatSync(0).isCharacterDevice()) ?? false
}
