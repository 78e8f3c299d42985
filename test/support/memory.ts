import { Bell, deferred } from '../../shared/async.ts'
import { concat, randomBytes, toHex } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import { keyPair } from '../../shared/keys.ts'

/**
 * Two ends of one connection. `tap(message, fromDialler, cut)` sees each message, and returns what
 * is delivered in its place, or null for nothing.
 */
export function connectionPair(
  listenerKey = keyPair().publicKey,
  tap = (message, ..._rest) => message,
) {
  const handshakeHash = randomBytes(64)
  const closed = deferred()
  const bell = new Bell()
  let broken = false
  const cut = () => {
    broken = true
    closed.resolve()
    bell.ring()
  }
  const lanes = [0, 1].map(() => ({ messages: [], ended: false }))
  const end = (side, remotePublicKey) => {
    const [incoming, outgoing] = [lanes[side], lanes[1 - side]]
    let destroyed = false
    return {
      remotePublicKey,
      handshakeHash,
      closed: closed.promise,
      async read() {
        for (;;) {
          if (destroyed) throw new FerryError('connection-lost')
          if (incoming.messages.length > 0) return incoming.messages.shift()
          if (incoming.ended) return null
          if (broken) throw new FerryError('connection-lost')
          await bell.wait()
        }
      },
      async write(...parts) {
        if (broken || outgoing.ended) throw new FerryError('connection-lost')
        const message = tap(concat(...parts), side === 0, cut)
        if (message && !broken) outgoing.messages.push(message)
        bell.ring()
        await new Promise((resolve) => setImmediate(resolve))
      },
      async end() {
        if (broken && !outgoing.ended) throw new FerryError('connection-lost')
        outgoing.ended = true
        bell.ring()
      },
      destroy() {
        destroyed = true
        cut()
      },
    }
  }
  return { dialler: end(0, listenerKey), listener: end(1, randomBytes(32)), cut }
}

/** A DHT in memory, with no encryption, for tests of the logic above it. `join()` gives a Network. */
export class MemoryDht {
  topics = new Map()
  listeners = new Map()
  records = new Map()
  /** Every connection so far. */
  pairs = []
  /** Called for each new connection; may return a tap for it. */
  tapFor = () => undefined

  join() {
    const leases = new Set()
    const pairs = new Set()
    const watchers = new Set()
    const lease = (release) => {
      const held = { close: async () => void (leases.delete(held) && release()) }
      leases.add(held)
      return held
    }
    const check = async () => {
      await null
      if (network.status.state !== 'online') throw new FerryError(network.status.error.code)
    }
    const { topics, listeners, records } = this
    const network = {
      status: { state: 'online', kind: 'local' },
      watch: (listener) => (watchers.add(listener), () => watchers.delete(listener)),
      /** Going offline cuts this network's connections. */
      setStatus(status) {
        network.status = status
        if (status.state !== 'online') for (const pair of pairs) pair.cut()
        for (const watcher of [...watchers]) watcher(status)
      },
      async *lookup(topic) {
        await check()
        for (const { publicKey } of [...(topics.get(toHex(topic)) ?? [])]) {
          yield { publicKey, relayAddresses: [] }
        }
      },
      async announce(topic, { publicKey }) {
        await check()
        const announcement = { publicKey }
        topics.set(toHex(topic), (topics.get(toHex(topic)) ?? new Set()).add(announcement))
        return lease(() => topics.get(toHex(topic)).delete(announcement))
      },
      async listen({ publicKey }, onConnection) {
        await check()
        const listener = { onConnection, pairs, network }
        listeners.set(toHex(publicKey), listener)
        return lease(() => {
          if (listeners.get(toHex(publicKey)) === listener) listeners.delete(toHex(publicKey))
        })
      },
      connect: async ({ publicKey }) => {
        await check()
        const listener = listeners.get(toHex(publicKey))
        if (listener?.network.status.state !== 'online') throw new FerryError('peer-unreachable')
        const pair = connectionPair(publicKey, this.tapFor())
        this.pairs.push(pair)
        for (const owner of [pairs, listener.pairs]) owner.add(pair)
        listener.onConnection(pair.listener)
        return pair.dialler
      },
      getRecord: async (publicKey) => (await check(), records.get(toHex(publicKey)) ?? null),
      putRecord: async (record) =>
        void (await check(), records.set(toHex(record.publicKey), record)),
      async close() {
        for (const held of [...leases]) await held.close()
        network.setStatus({ state: 'offline', error: { code: 'connection-lost' } })
      },
    }
    return network
  }
}
