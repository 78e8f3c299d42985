/**
 * This folder holds every reach of the gateway and the terminal into the private members of a
 * dependency. The packages are pinned, and a test names any member that an upgrade has taken away.
 */
import type HyperDHT from 'hyperdht'
import type { Router } from 'hyperdht'
import { toHex } from '../../../shared/bytes.ts'

export { default as NoiseWrap } from 'hyperdht/lib/noise-wrap.js'
export { default as Persistent } from 'hyperdht/lib/persistent.js'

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
