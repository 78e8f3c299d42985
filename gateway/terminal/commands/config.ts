import { FerryError } from '../../../shared/errors.ts'
import { maskLogins } from '../../common/login.ts'
import { checked, defaultOf, type Key, SETTINGS } from '../defaults.ts'
import { readSettings, settingsFile, writeSettings } from '../disk/state/settings-file.ts'
import type { NetworkFlags } from '../flags.ts'
import type { Handler } from '../run-command.ts'
import { screen } from '../screen/screen.ts'

const KEYS = Object.keys(SETTINGS) as Key[]

export const config: Handler<{ unset?: boolean }> = ({ args: [typed, value], flags }) => {
  if (flags.unset && (typed === undefined || value !== undefined)) {
    throw new FerryError('usage', '--unset takes a key and no value, as in: config gateway --unset')
  }
  const key = KEYS.find((known) => known === typed)
  if (typed === undefined) for (const each of KEYS) show(each, flags, `${each} `)
  else if (!key) {
    throw new FerryError(
      'usage',
      `no setting is named ${maskLogins(typed)}; there is: ${KEYS.join(', ')}`,
    )
  } else if (flags.unset || value === '') save(key, undefined)
  else if (value === undefined) show(key, flags)
  else save(key, checked(key, value, `that ${key}`))
  return Promise.resolve()
}

function show(key: Key, flags: NetworkFlags, label = ''): void {
  const flag = flags[key]
  const found = flag === undefined ? defaultOf(key) : { value: flag, from: `--${key}` }
  if (!found) return screen.say(`${key} is not set; "hyperferry config ${key} VALUE" saves it`)
  process.stdout.write(`${label}${maskLogins(found.value)}\n`)
  if (screen.isTerminal) screen.say(`  from ${found.from}`)
}

function save(key: Key, value: string | undefined): void {
  const saved = readSettings()
  if (saved[key] !== value) writeSettings({ ...saved, [key]: value })
  if (value !== undefined) process.stdout.write(`${maskLogins(value)}\n`)
  screen.say(value === undefined ? `  no ${key} is saved now` : `  saved in ${settingsFile()}`)
  const { variable } = SETTINGS[key]
  if (process.env[variable]) screen.say(`  note: ${variable} is set, and overrides what is saved`)
}
