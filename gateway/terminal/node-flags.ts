/** The flags of `node` for its blind relay and its metrics. */
import { type Command, Option } from 'commander'
import { host, port } from '../common/value-kinds.ts'
import {
  BLIND_RELAY_FLAGS,
  BLIND_RELAY_HELP,
  type BlindRelayLimits,
} from '../dht/blind-relay/settings.ts'
import { as } from './flags.ts'

export interface NodeFlags extends Record<string, unknown> {
  port?: number
  host?: string
  blindRelay?: boolean
  metricsPort?: number
  metricsHost: string
}

const lowerFirst = (text: string): string => text[0]!.toLowerCase() + text.slice(1)

export function addRelayFlags(node: Command): Command {
  node
    .option('--blind-relay', lowerFirst(BLIND_RELAY_HELP))
    .option('--no-blind-relay', 'carry none')
  for (const { flag, kind, fallback, help } of Object.values(BLIND_RELAY_FLAGS)) {
    const option = new Option(`--${flag} ${kind.placeholder}`, lowerFirst(help))
    node.addOption(option.argParser(as(kind)).default(kind.parse(fallback), fallback))
  }
  return node
    .option('--metrics-port <port>', 'serve /metrics on this TCP port', as(port))
    .option('--metrics-host <host>', 'the address that it listens on', as(host), '127.0.0.1')
}

export function blindRelayLimits(flags: NodeFlags): BlindRelayLimits {
  const rows = Object.entries(BLIND_RELAY_FLAGS).map(([key, { flag }]) => [
    key,
    flags[new Option(`--${flag}`).attributeName()],
  ])
  return Object.fromEntries(rows) as BlindRelayLimits
}
