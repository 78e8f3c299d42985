/** The file that `hyperferry config` keeps: a JSON object, with a version. */
import fs from 'node:fs'
import path from 'node:path'
import { FerryError } from '../../../../shared/errors.ts'
import { attempt, errno } from '../../../common/disk-errors.ts'
import { flushFileSync } from '../../../common/flush.ts'
import { settingsFolder } from './state-folder.ts'

const VERSION = 1

/** Keys that a later version has added are kept as they are. */
export type Saved = Record<string, unknown>

/** Undefined where there is no home folder. */
export function settingsFile(): string | undefined {
  const folder = settingsFolder()
  return folder && path.join(folder, 'config.json')
}

/** Throws, naming the file, if it is there and cannot be understood. */
export function readSettings(): Saved {
  const file = settingsFile()
  if (!file || !fs.existsSync(file)) return {}
  const text = decodeText(trying('read', file, () => fs.readFileSync(file)))
  if (text.trim() === '') return {}
  // The parser's own message would quote the file, which may hold a password.
  const parsed: unknown = attempt(() => JSON.parse(text) as unknown)
  if (typeof parsed !== 'object' || parsed === null || Array.isArray(parsed)) {
    throw new FerryError('usage', `${file} is not a JSON object; correct it or delete it`)
  }
  const { version = VERSION, ...saved } = parsed as Saved
  if (version === VERSION) return saved
  throw new FerryError(
    'usage',
    `${file} is not of version ${VERSION}; update Hyperferry, or delete it`,
  )
}

/** Replaces the file in one step. Only its owner can read it, as an address may hold a password. */
export function writeSettings(saved: Saved): void {
  const named = settingsFile()
  if (!named)
    throw new FerryError('usage', 'there is no home folder to save in; set XDG_CONFIG_HOME')
  // It may be a link into a folder of dotfiles.
  const file = attempt(() => fs.realpathSync(named)) ?? named
  const draft = `${file}.${process.pid}`
  trying('write', file, () => {
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 })
    const text = JSON.stringify({ version: VERSION, ...saved }, null, 2)
    fs.writeFileSync(draft, `${text}\n`, { mode: 0o600 })
    flushFileSync(draft)
    fs.renameSync(draft, file)
  })
}

/** Editors on Windows start a file with a byte-order mark, and may save UTF-16. */
export function decodeText(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2)
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[mark]).decode(bytes)
}

function trying<T>(verb: string, file: string, step: () => T): T {
  try {
    return step()
  } catch (error) {
    throw new FerryError('usage', `cannot ${verb} ${file}: ${errno(error)}`)
  }
}
