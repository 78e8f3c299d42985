/** Turns flags and variables into checked settings. */
import { Option } from 'commander'
import type { BlindRelayLimits } from '../../dht/blind-relay/settings.ts'
import type { NetworkChoice } from '../../dht/join.ts'
import type { RelayLimits } from '../relay/options.ts'
import { BLIND_RELAY_LIMITS, GENERAL, LIMITS, SETTINGS, variableOf, type Setting } from './table.ts'
import { secret } from '../../common/value-kinds.ts'

type Values<Table> = { [Key in keyof Table]: Table[Key] extends Setting<infer T> ? T : never }
type Flags = Record<string, string[] | string | boolean | undefined>

export interface Settings extends Values<typeof GENERAL> {
  /** Empty at the root, and otherwise with a slash before it and none after. */
  pathPrefix: string
  network: NetworkChoice
  limits: RelayLimits
  blindRelay: boolean
  blindRelayLimits: BlindRelayLimits
}

/** Stops start-up. Its message is one line that names the setting to change. */
export class SettingError extends Error {}

/** The flags of `serve`. They only collect text: `resolveSettings` checks it. */
export function settingOptions(): Option[] {
  return SETTINGS.flatMap((setting) => {
    const { flag, kind, fallback, list } = setting
    const notes = [list && 'repeatable', fallback && `default: ${fallback}`, variableOf(setting)]
    const help = `${setting.help} (${notes.filter(Boolean).join(', ')})`
    const option = new Option(`--${flag} ${kind.placeholder}`.trim(), help)
    if (list) option.argParser((text, earlier: string[] = []) => [...earlier, text])
    if (option.optional) option.preset('true')
    if (!option.isBoolean()) return [option]
    return [option, new Option(`--no-${flag}`, `Override ${variableOf(setting)}`)]
  })
}

/** A flag wins over its variable, and that over the default. An empty variable counts as unset. */
export function resolveSettings(flags: Flags, env: NodeJS.ProcessEnv): Settings {
  const general = readTable(GENERAL, flags, env)
  const { bootstrap, publicUrl, tlsCert, tlsKey, token, metricsToken } = general
  if (!tlsCert !== !tlsKey)
    throw new SettingError('--tls-cert and --tls-key must be given together.')
  if (token && token === metricsToken) {
    throw new SettingError('--metrics-token must differ from --token, which every visitor holds.')
  }
  let network: NetworkChoice = { kind: 'local' }
  if (general.public) network = { kind: 'public', bootstrap }
  else if (bootstrap.length > 0) network = { kind: 'private', bootstrap }
  return {
    ...general,
    pathPrefix: general.pathPrefix ?? (publicUrl ? new URL(publicUrl).pathname.slice(0, -1) : ''),
    network,
    limits: readTable(LIMITS, flags, env),
    blindRelay: general.blindRelay ?? !general.public,
    blindRelayLimits: readTable(BLIND_RELAY_LIMITS, flags, env),
  }
}

function readTable<Table extends Record<string, Setting<unknown>>>(
  table: Table,
  flags: Flags,
  env: NodeJS.ProcessEnv,
): Values<Table> {
  const rows = Object.entries(table).map(([key, setting]) => [key, read(setting, flags, env)])
  return Object.fromEntries(rows) as Values<Table>
}

function read<T>(setting: Setting<T>, flags: Flags, env: NodeJS.ProcessEnv): T {
  const flag = `--${setting.flag}`
  const variable = variableOf(setting)
  const flagged = [flags[new Option(flag).attributeName()] ?? []].flat().map(String)
  const given = flagged.length > 0 ? flagged : [env[variable] || []].flat()
  const texts = setting.list ? given.flatMap((text) => text.trim().split(/[\s,]+/)) : given
  return setting.read(texts, (kind, text) => {
    const value = kind.parse(text)
    if (value !== undefined) return value
    const shown = kind === secret ? '' : `, not ${JSON.stringify(text)}`
    throw new SettingError(
      `${flagged.length > 0 ? flag : variable} must be ${kind.expected}${shown}.`,
    )
  })
}
