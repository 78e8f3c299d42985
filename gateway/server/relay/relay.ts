/** Takes each WebSocket upgrade, and refuses it or makes it a client. */
import type { IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import { type WebSocket, WebSocketServer } from 'ws'
import { Bell, ignore } from '../../../shared/async.ts'
import { MIB } from '../../../shared/limits.ts'
import { type Refusal, SUBPROTOCOL } from '../../../shared/relay/codes.ts'
import { HEARTBEAT_MS } from '../../../shared/relay/control.ts'
import type { JoinedDht } from '../../dht/join.ts'
import { publicOnly } from '../../dht/address-filter.ts'
import { Quota } from '../../dht/spool.ts'
import { addressGroup, originAllowed, presentsToken, topicAsked } from './admission.ts'
import { Announcements } from './announcements.ts'
import { Client } from './client.ts'
import type { CommonState } from './common-state.ts'
import { Listeners } from './listeners.ts'
import type { Relay, RelayOptions, Visitor } from './options.ts'
import { dismiss } from './socket.ts'

/** Stream data in memory for all clients together. The rest goes to disk. */
const MEMORY_BYTES = 64 * MIB
/** A stream that was fast may stall with its window full, so only this much of that is staked on it. */
const WIDENING_BYTES = MEMORY_BYTES / 4

/** Bridges WebSockets to the DHT. */
export function createRelay(joined: JoinedDht, options: RelayOptions): Relay {
  const { limits } = options
  if (joined.kind === 'public') joined.restrict(publicOnly(joined.bootstrap, options.peers ?? []))
  const common: CommonState = {
    joined,
    options,
    listeners: new Listeners(joined),
    announcements: new Announcements(joined.dht),
    space: {
      directory: options.spoolDirectory,
      memory: new Quota(Math.max(MEMORY_BYTES, limits.bufferedBytes)),
      disk: new Quota(limits.spoolTotalBytes),
    },
    widening: new Quota(WIDENING_BYTES),
    totals: { bytesFromClients: 0, bytesToClients: 0, lookups: 0 },
  }
  const server = new WebSocketServer({
    noServer: true,
    maxPayload: limits.frameBytes,
    perMessageDeflate: false,
    autoPong: false,
    handleProtocols: (offered) => offered.has(SUBPROTOCOL) && SUBPROTOCOL,
  })
  const clients = new Set<Client>()
  const perAddress = new Map<string, number>()
  const departures = new Bell()
  const heartbeat = setInterval(() => clients.forEach((client) => client.beat()), HEARTBEAT_MS)
  let draining = false

  function refusal(request: IncomingMessage, visitor: Visitor): Refusal | undefined {
    if (!originAllowed(request, visitor.host, options.origins)) return 'origin-refused'
    if (options.token && !presentsToken(request, options.token)) return 'token-required'
    if (draining) return 'gateway-draining'
    if (!joined.ready()) return 'dht-unreachable'
    const held = perAddress.get(addressGroup(visitor.address)) ?? 0
    if (held >= limits.socketsPerAddress) return 'limit-address'
    return clients.size >= limits.sockets ? 'limit-sockets' : undefined
  }

  function count(group: string, change: number): void {
    const held = (perAddress.get(group) ?? 0) + change
    if (held > 0) perAddress.set(group, held)
    else perAddress.delete(group)
  }

  function admit(ws: WebSocket, tcp: Socket, group: string, topic?: Uint8Array): void {
    // Its first frames leave in one packet.
    tcp.cork()
    const client = new Client(common, ws, tcp, group)
    if (topic) client.tellNearby(topic)
    tcp.uncork()
    clients.add(client)
    count(group, 1)
    ws.once('close', () => {
      clients.delete(client)
      count(group, -1)
    })
  }

  return {
    upgrade(request, socket, head, visitor) {
      server.handleUpgrade(request, socket, head, (ws) => {
        ws.once('close', () => departures.ring())
        const reason = refusal(request, visitor)
        if (!reason)
          return admit(ws, socket as Socket, addressGroup(visitor.address), topicAsked(request))
        // A page cannot see the status of a failed upgrade, but it can see a close code.
        options.onRefusal?.(reason)
        dismiss(ws.on('error', ignore), reason)
      })
    },
    stats: () => ({
      clients: clients.size,
      streams: [...clients].reduce((sum, client) => sum + client.streamCount, 0),
      listeners: common.listeners.size,
      announcements: common.announcements.size,
      spooledBytes: common.space.disk.used,
      ...common.totals,
    }),
    async drain() {
      draining = true
      clearInterval(heartbeat)
      for (const client of clients) client.close('gateway-draining')
      for (const ws of [...server.clients]) while (server.clients.has(ws)) await departures.wait()
      await common.listeners.closed()
    },
  }
}
