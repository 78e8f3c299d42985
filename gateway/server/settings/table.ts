/** Every setting of `serve`, with its flag, default and meaning. */
import { KIB } from '../../../shared/limits.ts'
import { DEFAULT_LIMITS, type RelayLimits } from '../relay/options.ts'
import * as kinds from '../../common/value-kinds.ts'
import {
  BLIND_RELAY_FLAGS,
  BLIND_RELAY_HELP,
  type BlindRelayLimits,
} from '../../dht/blind-relay/settings.ts'

/** One row of the table from which flags, variables and `--help` are made. */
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

function one<T>(flag: string, kind: kinds.Kind<T>, fallback: string, help: string): Setting<T> {
  return { flag, kind, fallback, help, read: (texts, parse) => parse(kind, texts[0] ?? fallback) }
}

function optional<T>(flag: string, kind: kinds.Kind<T>, help: string): Setting<T | undefined> {
  return { flag, kind, help, read: (texts, parse) => texts.map((text) => parse(kind, text))[0] }
}

function list<T>(flag: string, kind: kinds.Kind<T>, help: string): Setting<T[]> {
  return {
    flag,
    kind,
    help,
    list: true,
    read: (texts, parse) => texts.map((text) => parse(kind, text)),
  }
}

function count(flag: string, limit: keyof RelayLimits, help: string): Setting<number> {
  return one(flag, kinds.count, String(DEFAULT_LIMITS[limit]), help)
}

function size(flag: string, limit: keyof RelayLimits, help: string, min = 0): Setting<number> {
  return one(flag, kinds.size(min), kinds.sizeText(DEFAULT_LIMITS[limit]), help)
}

export const GENERAL = {
  port: one('port', kinds.port, '8080', 'TCP port of the page and the relay; 0 picks a free one'),
  host: one('host', kinds.host, '127.0.0.1', 'Address to listen on; 0.0.0.0 serves the LAN too'),
  public: one('public', kinds.toggle, 'false', 'Join the public HyperDHT'),
  bootstrap: list('bootstrap', kinds.node, 'Join the DHT that this node belongs to'),
  udpPort: one('udp-port', kinds.port, '0', 'UDP port on the DHT; 0 picks a free one'),
  udpAllow: list(
    'udp-allow',
    kinds.ranges,
    'Private range that a public gateway may send UDP to, such as that of its replicas',
  ),
  blindRelay: optional('blind-relay', kinds.toggle, BLIND_RELAY_HELP),
  publicUrl: optional(
    'public-url',
    kinds.pageUrl,
    'Address of the page as visitors see it, for links',
  ),
  pathPrefix: optional(
    'path-prefix',
    kinds.prefix,
    'Path to serve under, if not that of the public URL',
  ),
  trustProxy: list(
    'trust-proxy',
    kinds.proxies,
    'Believe X-Forwarded headers from an address, a CIDR range, private or loopback (the bare flag)',
  ),
  tlsCert: optional('tls-cert', kinds.path, 'Serve HTTPS with this PEM certificate chain'),
  tlsKey: optional('tls-key', kinds.path, 'PEM private key of that certificate'),
  origins: list(
    'allow-origin',
    kinds.origin,
    'Let pages from another origin use the relay; * allows any',
  ),
  token: optional('token', kinds.secret, 'Close the relay to clients that lack this token'),
  metricsToken: optional(
    'metrics-token',
    kinds.secret,
    'Serve /metrics to requests with this bearer token',
  ),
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
  drainMs: one('drain-timeout', kinds.duration, '8', 'Seconds that a stop may take'),
  spoolDirectory: optional(
    'spool-dir',
    kinds.path,
    'Folder for spooled data, if not TMPDIR or /var/tmp',
  ),
  connectionsPerAddress: one(
    'max-connections-per-address',
    kinds.count,
    '128',
    'Connections other than WebSockets from one IPv4 address or IPv6 /64',
  ),
}

export const LIMITS: Record<keyof RelayLimits, Setting<number>> = {
  sockets: count('max-sockets', 'sockets', 'WebSockets in all'),
  socketsPerAddress: count(
    'max-sockets-per-address',
    'socketsPerAddress',
    'WebSockets from one IPv4 address or IPv6 /64',
  ),
  frameBytes: size('max-frame', 'frameBytes', 'Bytes in one WebSocket message', KIB),
  handshakeMs: one(
    'handshake-timeout',
    kinds.duration,
    String(DEFAULT_LIMITS.handshakeMs / 1000),
    'Seconds from the upgrade to the relay’s handshake',
  ),
  streams: count('max-streams', 'streams', 'Streams for each client'),
  listeners: count('max-listeners', 'listeners', 'Listeners for each client'),
  announcements: count('max-announcements', 'announcements', 'Announcements for each client'),
  queriesPerMinute: count(
    'max-queries',
    'queriesPerMinute',
    'DHT queries a minute for each client',
  ),
  bytesPerSecond: size(
    'max-bandwidth',
    'bytesPerSecond',
    'Bytes a second for each client, each way; 0 for no limit',
  ),
  bufferedBytes: size('max-buffer', 'bufferedBytes', 'Bytes held in memory for each client', KIB),
  spoolBytes: size('max-spool', 'spoolBytes', 'Bytes held on disk for each client'),
  spoolTotalBytes: size('max-spool-total', 'spoolTotalBytes', 'Bytes held on disk in all'),
}

export const BLIND_RELAY_LIMITS = Object.fromEntries(
  Object.entries(BLIND_RELAY_FLAGS).map(([key, { flag, kind, fallback, help }]) => [
    key,
    one(flag, kind, fallback, help),
  ]),
) as Record<keyof BlindRelayLimits, Setting<number>>

export const SETTINGS = [GENERAL, LIMITS, BLIND_RELAY_LIMITS].flatMap((table) =>
  Object.values<Setting<unknown>>(table),
)

export function variableOf({ flag }: Setting<unknown>): string {
  return `HYPERFERRY_${flag.toUpperCase().replaceAll('-', '_')}`
}
