/** Keeps a peer from steering our UDP to an address of its choosing. */
import type { Firewall, Udx, UdxStream } from 'hyperdht'
import ipaddr from 'ipaddr.js'
import { FerryError } from '../../shared/errors.ts'

/** A stream keeps in memory whatever comes before its handshake has ended. */
const MAX_EARLY_PACKETS = 256

export type AddressFilter = (host: string, port: number) => boolean

/**
 * Checks every packet and stream that leaves by `udx`, whoever chose its address. A peer can name
 * a port or a stream id on which the binding throws, in places where HyperDHT catches nothing.
 */
export function guardUdx(udx: Udx, filter: AddressFilter): void {
  const allows: AddressFilter = (host, port) => port > 0 && port < 65536 && filter(host, port)
  const createSocket = udx.createSocket.bind(udx)
  const createStream = udx.createStream.bind(udx)

  udx.createSocket = (options) => {
    const socket = createSocket(options)
    const send = socket.send.bind(socket)
    const trySend = socket.trySend.bind(socket)
    socket.send = async (packet, port, host, ttl) =>
      allows(host, port) && send(packet, port, host, ttl)
    socket.trySend = (packet, port, host, ttl) => {
      if (allows(host, port)) trySend(packet, port, host, ttl)
    }
    return socket
  }

  udx.createStream = (id, options) => {
    let early = 0
    // Asked about each packet from a new address. True drops it.
    const firewall: Firewall = (socket, port, host) =>
      !allows(host, port) ||
      (!stream.connected && ++early > MAX_EARLY_PACKETS) ||
      options.firewall(socket, port, host) ||
      stream.destroying
    const stream: UdxStream = createStream(id, { ...options, firewall })
    const connect = stream.connect.bind(stream)
    stream.connect = (socket, remoteId, port, host) => {
      // A relay can say twice that it has paired a stream.
      if (allows(host, port) && remoteId < 2 ** 32 && !stream.connected)
        connect(socket, remoteId, port, host)
      else stream.destroy()
    }
    const changeRemote = stream.changeRemote.bind(stream)
    stream.changeRemote = (socket, remoteId, port, host) => {
      if (allows(host, port) && remoteId < 2 ** 32 && !stream.destroying) {
        return changeRemote(socket, remoteId, port, host)
      }
      stream.destroy()
      return null
    }
    return stream
  }
}

/** Passes the public internet, the bootstrap nodes, and the address ranges in `allowed`. */
export function publicOnly(bootstrap: string[], allowed: string[]): AddressFilter {
  const ranges = allowed.map(parseRange)
  return (host, port) => {
    if (!ipaddr.isValid(host)) return false
    const address = ipaddr.process(host)
    return (
      address.range() === 'unicast' ||
      bootstrap.includes(`${host}:${port}`) ||
      ranges.some((range) => range[0].kind() === address.kind() && address.match(range))
    )
  }
}

function parseRange(text: string): ReturnType<typeof ipaddr.parseCIDR> {
  if (!ipaddr.isValidCIDR(text)) throw new FerryError('usage', `${text} is not an address range`)
  return ipaddr.parseCIDR(text)
}
