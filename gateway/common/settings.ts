/** Tables of a server's settings, from which its flags, variables and `--help` are made. */
import { Option } from 'commander'
import * as kinds from './value-kinds.ts'

export interface Setting<T> {
  flag: string
  help: string
  kind: kinds.Kind<unknown>
  /** The default, as someone would type it. */
  fallback?: string
  /** The flag may be repeated, and values may be separated by commas. */
  list?: boolean
  /** Makes the setting from the values given, which `parse` has yet to check. */
  read(texts: string[], parse: <V>(kind: kinds.Kind<V>, text: string) => V): T
}

export function one<T>(
  flag: string,
  kind: kinds.Kind<T>,
  fallback: string,
  help: string,
): Setting<T> {
  return { flag, kind, fallback, help, read: (texts, parse) => parse(kind, texts[0] ?? fallback) }
}

export function optional<T>(
  flag: string,
  kind: kinds.Kind<T>,
  help: string,
): Setting<T | undefined> {
  return { flag, kind, help, read: (texts, parse) => texts.map((text) => parse(kind, text))[0] }
}

export function list<T>(flag: string, kind: kinds.Kind<T>, help: string): Setting<T[]> {
  return {
    flag,
    kind,
    help,
    list: true,
    read: (texts, parse) => texts.map((text) => parse(kind, text)),
  }
}

export type Values<Table> = {
  [Key in keyof Table]: Table[Key] extends Setting<infer T> ? T : never
}
export type Flags = Record<string, string[] | string | boolean | undefined>

/** Stops start-up. Its message is one line that names the setting to change. */
export class SettingError extends Error {}

/** What a gateway and a keeper by itself both have. */
export const PROCESS = {
  public: one('public', kinds.toggle, 'false', 'Join the public HyperDHT'),
  bootstrap: list('bootstrap', kinds.node, 'Join the DHT that this node belongs to'),
  udpPort: one('udp-port', kinds.port, '0', 'UDP port on the DHT; 0 picks a free one'),
  metricsPort: optional('metrics-port', kinds.port, 'Serve /metrics on this port, and on no other'),
  metricsHost: one(
    'metrics-host',
    kinds.host,
    '127.0.0.1',
    'Address that the metrics port listens on',
  ),
  logLevel: one(
    'log-level',
    kinds.oneOf('<level>', ['info', 'warn', 'error', 'silent']),
    'info',
    'info, warn, error or silent',
  ),
}

export function variableOf({ flag }: Setting<unknown>): string {
  return `HYPERFERRY_${flag.toUpperCase().replaceAll('-', '_')}`
}

/** The tables' flags. They only collect text: `readTable` checks it. */
export function optionsOf(tables: Record<string, Setting<unknown>>[]): Option[] {
  return tables
    .flatMap((table) => Object.values(table))
    .flatMap((setting) => {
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
export function readTable<Table extends Record<string, Setting<unknown>>>(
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
    const shown = kind === kinds.secret ? '' : `, not ${JSON.stringify(text)}`
    throw new SettingError(
      `${flagged.length > 0 ? flag : variable} must be ${kind.expected}${shown}.`,
    )
  })
}
