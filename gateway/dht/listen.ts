/** Listening as far as a raw UDX stream, for whoever holds the keys to encrypt. */
import HyperDHT, { type Handshake, type Server, type UdxStream } from 'hyperdht'
import { ignore } from '../../shared/async.ts'
import type { Opening } from './dial.ts'
import { withoutThirdParty } from './handshake.ts'
import { overlay, spareRelayedStreams } from './internals/hyperdht.ts'
import type { JoinedDht } from './join.ts'

export interface Accepting<Keys> extends Opening<Keys, void> {
  /** A peer shook hands, and then no path to it was found. */
  onNoPath?: () => void
}

/**
 * The counterpart of `dial`. Where neither side can be reached directly it names a blind relay, which
 * carries the stream until a hole is punched, or for good.
 *
 * HyperDHT throws, uncaught, at a packet for a stream whose handshake has not ended, and a gateway's
 * client is told the stream's id before then. So each stream is deaf until its handshake, whose `send`
 * is the next thing that HyperDHT calls, is final.
 */
export function createServer<Keys>(
  { dht, relays }: Pick<JoinedDht, 'dht' | 'relays'>,
  accepting: Accepting<Keys>,
): Server {
  const opened = new WeakSet<UdxStream>()
  let hearNewest = ignore
  /** HyperDHT asks which relay to name just after it has made the stream. */
  let nameToNewest: (relay: Uint8Array | null) => void = ignore
  const createRawStream: HyperDHT['createRawStream'] = (options) => {
    let deaf = true
    let named: Uint8Array | null = null
    hearNewest = () => (deaf = false)
    nameToNewest = (relay) => (named = relay)
    const raw = dht.createRawStream({
      ...options,
      firewall: (...from) => deaf || options.firewall(...from),
    })
    return raw.once('close', () => {
      if (deaf || opened.has(raw)) return
      if (named) relays.doubt(named)
      accepting.onNoPath?.()
    })
  }
  const createHandshake = (): Handshake<Keys> => {
    const handshake = accepting.createHandshake()
    let hear = ignore
    let needsRelay = false
    return {
      recv: async (noise) => {
        const payload = await handshake.recv(noise)
        needsRelay = payload.firewall !== HyperDHT.FIREWALL.OPEN && !dht.remoteAddress()
        if (needsRelay) await relays.choose()
        return withoutThirdParty(payload)
      },
      send: (payload) => {
        hear = hearNewest
        hearNewest = ignore
        return handshake.send(needsRelay ? payload : withoutThirdParty(payload))
      },
      final: () => {
        const keys = handshake.final()
        hear()
        return keys
      },
    }
  }

  const connect = (relay: Uint8Array): unknown => relays.connect(relay)
  const server = overlay(dht, { createRawStream, connect }).createServer({
    createHandshake,
    relayThrough: () => {
      const relay = dht.remoteAddress() ? null : relays.chosen
      nameToNewest(relay)
      return relay
    },
    createSecretStream: (_initiator, raw, { handshake }) => {
      if (raw.destroying) return
      relays.whenUsable(raw, () => {
        opened.add(raw)
        accepting.open(raw, handshake)
      })
    },
  })
  const close = server.close.bind(server)
  server.close = () => {
    spareRelayedStreams(server)
    return close()
  }
  if (!dht.remoteAddress()) void relays.choose()
  return server
}
