/** Two round trips that a client saves on the way to a peer on its own gateway: the lookup, and half the dial. */
import type RelayedDht from '@hyperswarm/dht-relay'
import { equal } from '../bytes.ts'
import type { Peer } from '../network.ts'
import type { Control } from './control.ts'
import { handshakesOf, renumberHandshake } from './internals.ts'
import type { RelayMessages } from './messages.ts'

/** HyperDHT's handshake payload with nothing in it, as between peers that meet in memory. */
const NO_ADDRESSES = Uint8Array.of(1, 0, 0, 0)

/** A gateway's numbers for handshakes are unsigned, so these meet none of them. */
const provisionalId = (alias: number): number => -1 - alias

export class Shortcuts {
  readonly #dht: RelayedDht
  readonly #relay: RelayMessages
  /** The gateway's own announcers on the topic that the socket was opened with. */
  #nearby: { topic: Uint8Array; keys: Uint8Array[] } | undefined
  #onNearby: (() => void) | undefined

  /** `onKnocked` is told the gateway's number for the handshake that a knock began. */
  constructor(
    dht: RelayedDht,
    relay: RelayMessages,
    control: Control,
    onKnocked: (alias: number, handshakeId: number) => void,
  ) {
    this.#dht = dht
    this.#relay = relay
    control.nearby.onmessage = ({ topic, keys }) => {
      this.#nearby = { topic: new Uint8Array(topic), keys: keys.map((key) => new Uint8Array(key)) }
      this.#onNearby?.()
    }
    control.knocked.onmessage = ({ alias, handshakeId }) => {
      renumberHandshake(dht, provisionalId(alias), handshakeId)
      onKnocked(alias, handshakeId)
    }
    const reply = relay.noiseReply.send
    relay.noiseReply.send = (message) =>
      message.id < 0
        ? control.knock.send({ alias: provisionalId(message.id), noise: message.payload })
        : reply(message)
  }

  /** Gives a socket's first lookup the peers that the gateway names unasked, now or when it does. */
  offerPeers(topic: Uint8Array, take: (peers: Peer[]) => void): void {
    if (this.#onNearby) return
    this.#onNearby = () => {
      if (!this.#nearby || !equal(this.#nearby.topic, topic)) return
      take(this.#nearby.keys.map((publicKey) => ({ publicKey, relayAddresses: [] })))
    }
    this.#onNearby()
  }

  /** Just before a connect is sent: sends its first Noise message too, if the peer is one of those. */
  knock(alias: number, publicKey: Uint8Array): void {
    if (!this.#nearby?.keys.some((key) => equal(key, publicKey))) return
    const request = { id: provisionalId(alias), remoteStreamAlias: alias, payload: NO_ADDRESSES }
    void this.#relay.noiseSend.onmessage({ ...request, isInitiator: true })
  }

  /** Drops the handshake of a knock that the gateway did not take up. */
  forget(alias: number): void {
    handshakesOf(this.#dht).delete(provisionalId(alias))
  }
}
