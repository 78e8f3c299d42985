import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { ErrorCode } from '../../../shared/errors.ts'
import { GIB, MIB } from '../../../shared/limits.ts'
import type { Resident } from '../../dht/resident.ts'

export interface RelayLimits {
  /** WebSockets in all. */
  sockets: number
  /** WebSockets from one IPv4 address or one IPv6 /64. */
  socketsPerAddress: number
  /** Bytes in one WebSocket message. */
  frameBytes: number
  /** From the upgrade to the relay's handshake. */
  handshakeMs: number
  /** The next four are for each client. */
  streams: number
  listeners: number
  announcements: number
  queriesPerMinute: number
  /** Bytes a second for each client, each way; 0 for no limit. */
  bytesPerSecond: number
  /** Bytes held in memory for each client. */
  bufferedBytes: number
  /** Bytes held on disk for each client, and in all. */
  spoolBytes: number
  spoolTotalBytes: number
}

export const DEFAULT_LIMITS: RelayLimits = {
  sockets: 4096,
  socketsPerAddress: 64,
  frameBytes: 2 * MIB,
  handshakeMs: 10_000,
  streams: 64,
  listeners: 32,
  announcements: 64,
  queriesPerMinute: 600,
  bytesPerSecond: 1024 * MIB,
  bufferedBytes: 32 * MIB,
  spoolBytes: 4 * GIB,
  spoolTotalBytes: 16 * GIB,
}

export interface RelayOptions {
  limits: RelayLimits
  /** Closes the relay to clients that do not present it. */
  token?: string
  /** Origins allowed beside the gateway's own; `*` allows any. */
  origins: string[]
  /** On the public network: private address ranges, as CIDR, that UDP may go to all the same. */
  peers?: string[]
  spoolDirectory: string
  /** The keeper to offer to clients, with the way to it if it is in this process. */
  keeper?: () => (Pick<Resident, 'key'> & Partial<Pick<Resident, 'doorTo'>>) | undefined
  /** Told of each refusal, for logs and metrics. */
  onRefusal?: (reason: ErrorCode) => void
  /** Told of a fault that was contained to one client. */
  onFault?: (error: unknown) => void
}

/** Who is asking, after trusted proxies have been taken into account. */
export interface Visitor {
  address: string
  /** The `host[:port]` that the visitor asked for: a page from there is of the same origin. */
  host: string
}

export interface RelayStats {
  clients: number
  streams: number
  listeners: number
  announcements: number
  spooledBytes: number
  /** Totals since start-up. */
  bytesFromClients: number
  bytesToClients: number
  lookups: number
}

export interface Relay {
  /** Takes over an upgrade request for the relay's route. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer, visitor: Visitor): void
  stats(): RelayStats
  /** Refuses new clients, sends the present ones elsewhere, and resolves once all is released. */
  drain(): Promise<void>
}
