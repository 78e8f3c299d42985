import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import type { ErrorCode } from '../../../shared/errors.ts'
import { addressGroup } from '../relay/admission.ts'
import type { AddressRange } from '../../common/value-kinds.ts'
import { isProxy } from './visitor.ts'

export interface ConnectionLimits {
  total: number
  /** Connections from one address that are not WebSockets. */
  perAddress: number
  /** The WebSockets that an address may hold besides. */
  socketsPerAddress: number
  /** These carry many visitors, so only the total applies to them. */
  proxies: AddressRange[]
  onRefusal: (reason: ErrorCode) => void
}

/** The connections of one address, or of all. */
class Pool {
  readonly all = new Set<Connection>()
  readonly plain = new Set<Connection>()
  /** Those that are not being answered, longest idle first. */
  readonly idle = new Set<Connection>()
}

interface Connection {
  socket: Socket
  pools: Pool[]
  requests: number
}

/**
 * Bounds a server's TCP connections, from before any TLS handshake. Room is made by closing the one that
 * has been idle longest, so that idle ones cannot keep out a visitor who shares their address.
 */
export function limitConnections(server: Server, limits: ConnectionLimits): void {
  const everyone = new Pool()
  const groups = new Map<string, Pool>()
  const byEnds = new Map<string, Connection>()

  function forget(connection: Connection): void {
    for (const { all, plain, idle } of connection.pools) {
      for (const set of [all, plain, idle]) set.delete(connection)
    }
  }

  function makeRoom({ idle }: Pool, reason: ErrorCode): void {
    // The newcomer is idle too, so there is always one.
    const [oldest] = idle
    forget(oldest!)
    oldest!.socket.destroy()
    limits.onRefusal(reason)
  }

  server.on('connection', (socket: Socket) => {
    const address = socket.remoteAddress
    if (address === undefined) return void socket.destroy()
    const [ends, group] = [endsOf(socket), addressGroup(address)]
    const own = isProxy(address, limits.proxies) ? undefined : (groups.get(group) ?? new Pool())
    if (own) groups.set(group, own)
    const connection = { socket, pools: own ? [own, everyone] : [everyone], requests: 0 }
    for (const { all, plain, idle } of connection.pools) {
      for (const set of [all, plain, idle]) set.add(connection)
    }
    byEnds.set(ends, connection)
    socket.once('close', () => {
      forget(connection)
      if (byEnds.get(ends) === connection) byEnds.delete(ends)
      if (groups.get(group)?.all.size === 0) groups.delete(group)
    })

    const { total, perAddress, socketsPerAddress } = limits
    // The second test counts WebSockets that the relay has refused, and that are slow to leave.
    if (own && (own.plain.size > perAddress || own.all.size > perAddress + socketsPerAddress)) {
      makeRoom(own, 'limit-address')
    } else if (everyone.all.size > total) makeRoom(everyone, 'limit-sockets')
  })

  server.prependListener('request', ({ socket }: IncomingMessage, response: ServerResponse) => {
    const connection = byEnds.get(endsOf(socket))
    if (!connection) return
    connection.requests++
    for (const { idle } of connection.pools) idle.delete(connection)
    response.once('close', () => {
      if (--connection.requests > 0) return
      for (const { plain, idle } of connection.pools)
        if (plain.has(connection)) idle.add(connection)
    })
  })

  // A listener of ours alone would make a server that has no WebSockets keep such requests for ever.
  if (server.listenerCount('upgrade') === 0) return
  server.prependListener('upgrade', ({ socket }: IncomingMessage) => {
    const connection = byEnds.get(endsOf(socket))
    if (!connection) return
    for (const { plain, idle } of connection.pools) {
      for (const set of [plain, idle]) set.delete(connection)
    }
  })
}

/** Under TLS a request's socket is not the one that was accepted, but it has the same ends. */
function endsOf({ remoteAddress, remotePort, localAddress }: Socket): string {
  return `${remoteAddress} ${remotePort} ${localAddress}`
}
