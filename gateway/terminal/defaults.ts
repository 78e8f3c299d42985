/** The defaults that a person can save with `hyperferry config`, or set in the environment. */
import { FerryError } from '../../shared/errors.ts'
import { readSettings, settingsFile } from './disk/state/settings-file.ts'
import { gatewayAddress } from './flags.ts'

/** Each key is also the name of the flag that overrides it. */
export const SETTINGS = {
  gateway: { variable: 'HYPERFERRY_GATEWAY', parse: gatewayAddress },
}
export type Key = keyof typeof SETTINGS

/**
 * The address of the gateway's page, if there is a default. It may hold a login, so show it only through
 * `withoutLogin`. Throws `usage` if the variable or the saved value is not valid.
 */
export function defaultGateway(): string | undefined {
  return defaultOf('gateway')?.value
}

/** The variable's value, else the saved one. `from` is the variable or the file. */
export function defaultOf(key: Key): { value: string; from: string } | undefined {
  const { variable } = SETTINGS[key]
  const set = process.env[variable]
  if (set) return { value: checked(key, set, variable), from: variable }
  const saved = readSettings()[key]
  if (saved === undefined || saved === null || saved === '') return undefined
  const from = settingsFile()!
  return { value: checked(key, saved, `${key} in ${from}`), from }
}

/** The value in its standard form. `subject` says in an error where it came from. */
export function checked(key: Key, value: unknown, subject: string): string {
  try {
    return SETTINGS[key].parse(typeof value === 'string' ? value : '')
  } catch (error) {
    throw new FerryError('usage', `${subject} is not valid. ${(error as Error).message}`)
  }
}
