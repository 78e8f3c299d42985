import type HyperDHT from 'hyperdht'
import type { Address, Announcer } from 'hyperdht'
import { toHex } from '../../../shared/bytes.ts'

/** As long as DHT nodes keep an announcement. */
const LIFE_MS = 20 * 60_000
/** As many as a DHT node keeps of an announcement's relays, and reports of a topic's peers. */
const MAX_RELAYS = 3
const MAX_PEERS = 20

export interface Announcement {
  topic: Uint8Array
  peer: Announcer
  expires: number
}

/**
 * What this gateway's clients have announced. Only a key's holder can take an announcement off the
 * DHT, so each one names the gateway among its relays: one that does, and is not here, is dead.
 */
export class Announcements {
  readonly #dht: HyperDHT
  /** By topic, then by key. */
  readonly #topics = new Map<string, Map<string, Announcement>>()
  #size = 0

  constructor(dht: HyperDHT) {
    this.#dht = dht
  }

  get size(): number {
    return this.#size
  }

  /** The relay addresses for an announcement, with this gateway's among them if it is known. */
  marked(relays: Address[]): Address[] {
    const { host, port } = this.#dht
    if (!host || !port || relays.some((relay) => this.#isOwn(relay))) return relays
    return [...relays.slice(0, MAX_RELAYS - 1), { host, port }]
  }

  /** Replaces any of the same topic and key. */
  add(topic: Uint8Array, peer: Announcer): Announcement {
    const announcement = { topic, peer, expires: Date.now() + LIFE_MS }
    const keys = this.#topics.get(toHex(topic)) ?? new Map<string, Announcement>()
    if (!keys.has(toHex(peer.publicKey))) this.#size++
    this.#topics.set(toHex(topic), keys.set(toHex(peer.publicKey), announcement))
    return announcement
  }

  find(topic: Uint8Array, publicKey: Uint8Array): Announcement | undefined {
    return this.#topics.get(toHex(topic))?.get(toHex(publicKey))
  }

  /** Leaves alone one that has since replaced it. */
  remove(announcement: Announcement | undefined): void {
    if (!announcement) return
    const { topic, peer } = announcement
    if (this.find(topic, peer.publicKey) !== announcement) return
    const keys = this.#topics.get(toHex(topic))!
    keys.delete(toHex(peer.publicKey))
    this.#size--
    if (keys.size === 0) this.#topics.delete(toHex(topic))
  }

  peers(topic: Uint8Array): Announcer[] {
    const all = [...(this.#topics.get(toHex(topic))?.values() ?? [])]
    const live = all.filter(({ expires }) => expires > Date.now())
    return live.slice(-MAX_PEERS).map(({ peer }) => peer)
  }

  isDead(topic: Uint8Array, { publicKey, relayAddresses }: Announcer): boolean {
    return relayAddresses.some((relay) => this.#isOwn(relay)) && !this.find(topic, publicKey)
  }

  #isOwn({ host, port }: Address): boolean {
    return host === this.#dht.host && port === this.#dht.port
  }
}
