/** Every setting of `serve`, with its flag, default and meaning. */
import { parseStun } from '../../../shared/direct/stun.ts'
import { KIB } from '../../../shared/limits.ts'
import { DEFAULT_LIMITS, type RelayLimits } from '../relay/options.ts'
import { KEEPER } from '../../common/keeper-settings.ts'
import { list, one, optional, PROCESS, type Setting } from '../../common/settings.ts'
import * as kinds from '../../common/value-kinds.ts'
import {
  BLIND_RELAY_FLAGS,
  BLIND_RELAY_HELP,
  type BlindRelayLimits,
} from '../../dht/blind-relay/settings.ts'

const stunServer: kinds.Kind<string> = {
  placeholder: '<url>',
  expected: 'a STUN server, such as stun:stun.example.org:3478',
  parse: parseStun,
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
  public: PROCESS.public,
  bootstrap: PROCESS.bootstrap,
  udpPort: PROCESS.udpPort,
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
  stun: optional(
    'stun',
    stunServer,
    'STUN server by which pages may go direct across the internet',
  ),
  metricsToken: optional(
    'metrics-token',
    kinds.secret,
    'Serve /metrics to requests with this bearer token',
  ),
  metricsPort: PROCESS.metricsPort,
  metricsHost: PROCESS.metricsHost,
  logLevel: PROCESS.logLevel,
  drainMs: one('drain-timeout', kinds.duration, '8', 'Seconds that a stop may take'),
  spoolDirectory: optional(
    'spool-dir',
    kinds.path,
    'Folder for spooled data, if not TMPDIR or /var/tmp',
  ),
  keeperShelf: optional(
    'keeper',
    kinds.shelf,
    'Also run a keeper, with its parcels in this folder or bucket',
  ),
  localKeeper: optional(
    'local-keeper',
    kinds.path,
    'The same, but only while the gateway runs a DHT of its own',
  ),
  keeperKey: optional('keeper-key', kinds.key, 'Offer the keeper that has printed this key'),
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

export const TABLES = [GENERAL, LIMITS, BLIND_RELAY_LIMITS, KEEPER]

export const SETTINGS = TABLES.flatMap((table) => Object.values<Setting<unknown>>(table))
