/**
 * This folder holds every reach of the gateway and the terminal into the private members of a
 * dependency. The packages are pinned, and a test names any member that an upgrade has taken away.
 */
import c from 'compact-encoding'
import type HyperDHT from 'hyperdht'
import type { Address, Router, Server } from 'hyperdht'
import { ignore } from '../../../shared/async.ts'
import { toHex } from '../../../shared/bytes.ts'

export { default as NoiseWrap } from 'hyperdht/lib/noise-wrap.js'
export { default as Persistent } from 'hyperdht/lib/persistent.js'

const PING_NAT = 1
const FIND_NODE = 2

export type SendHandshake = Router['peerHandshake']

/** `target` with some members replaced. All writes go to the target itself. */
export function overlay<T extends object>(target: T, members: object): T {
  return new Proxy(target, {
    get: (_, name): unknown => Reflect.get(Object.hasOwn(members, name) ? members : target, name),
  })
}

/** Asks one DHT node to pass a handshake on. */
export function handshakeSender(dht: HyperDHT): SendHandshake {
  return dht._router.peerHandshake.bind(dht._router)
}

/** The same DHT, except that its `connect` sends handshakes through `peerHandshake`. */
export function withHandshakeSender(dht: HyperDHT, peerHandshake: SendHandshake): HyperDHT {
  return overlay(dht, { _router: overlay(dht._router, { peerHandshake }) })
}

/** Forgets the nodes by which this key was last reached. */
export function forgetRoute(dht: HyperDHT, publicKey: Uint8Array): void {
  dht._relayAddressesCache.delete(toHex(publicKey))
}

/** Holds back the answer to each request that a newcomer makes to find its neighbours. */
export function delayFindNode({ io }: HyperDHT, ms: number): void {
  const answer = io.onrequest
  io.onrequest = (request, external) => {
    if (!request.internal || request.command !== FIND_NODE) answer(request, external)
    else setTimeout(answer, ms, request, external).unref()
  }
}

/** A DHT that failed to bind leaves its watch on the network running, which keeps a process alive. */
export function stopWatchingInterfaces({ io }: HyperDHT): void {
  io.networkInterfaces.destroy()
}

/** Has a server announce itself now. Asked in public, it may rest first, or believe itself offline. */
export function announceAgain(dht: HyperDHT, server: Server): void {
  dht.health.reset()
  server.refresh()
  server.notifyOnline()
  server._announcer?._sleeper.resume()
}

/** Drops all that a node has learnt of its own address, which takes many answers to outvote. */
export function forgetAddress(dht: HyperDHT): void {
  dht._nat = new dht._nat.constructor()
  for (const node of dht.nodes.toArray()) node.sampled = 0
  dht.firewalled = dht.io.firewalled = true
}

/**
 * Asks `node` to answer on our other port, and if that arrives runs HyperDHT's own test. That one
 * would drop from the routing table each node whose answer the firewall stops.
 */
export function retestFirewall(dht: HyperDHT, node: Address): void {
  const port = c.encode(c.uint16, dht.io.serverSocket.address().port)
  const arrived = (): void => void dht._updateNetworkState(true).catch(ignore)
  dht._request({ ...node, id: null }, false, true, PING_NAT, null, port, null, arrived, ignore)
}

/** A server that closes takes a stream on a blind relay for one that has yet to connect, and ends it. */
export function spareRelayedStreams({ _holepunches: handshakes }: Server): void {
  handshakes.forEach((handshake, index) => {
    if (!handshake?.relayPaired || !handshake.rawStream) return
    handshakes[index] = null
    handshake.rawStream.once('close', () => handshake.puncher?.destroy())
  })
}
