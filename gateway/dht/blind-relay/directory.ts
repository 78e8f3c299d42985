/** Finds the network's blind relays, picks one that answers, and connects to none but those. */
import SecretStream from '@hyperswarm/secret-stream'
import HyperDHT, { type NoisePayload, type UdxStream } from 'hyperdht'
import { Bell, ignore, withTimeout } from '../../../shared/async.ts'
import { toHex, utf8 } from '../../../shared/bytes.ts'
import { FerryError, toFerryError } from '../../../shared/errors.ts'
import { handshakeFailure, LocalHandshake, withoutThirdParty } from '../handshake.ts'
import { replies } from '../queries.ts'
import { openRelayed } from './stream.ts'

/** Every relay announces its key here. */
export const RELAY_TOPIC = HyperDHT.hash(utf8('hyperferry/blind-relay/1'))

const MAX_KNOWN = 512
/** The least time between lookups, and the age at which what one found is renewed. */
const LOOKUP_MS = { least: 2000, stale: 5 * 60_000 }
/** So many relays are asked at once, and the first to answer is used for a while. */
const RACERS = 4
const CHOICE_MS = 30_000
/** A handshake is waiting for the choice. One that takes longer serves the next handshake. */
const PATIENCE_MS = 1500
const PROBE_MS = 8000

export class RelayDirectory {
  readonly #dht: HyperDHT
  readonly #news = new Bell()
  readonly #sessions = new Set<SecretStream>()
  #known = new Map<string, Uint8Array>()
  #looking = false
  #lookedAt = -Infinity
  #everLooked = false
  #chosen: Uint8Array | null = null
  #chosenAt = -Infinity
  #choosing: Promise<void> | undefined

  constructor(dht: HyperDHT) {
    this.#dht = dht
  }

  /** The key of the relay to name to a peer, as of the last `choose`. */
  get chosen(): Uint8Array | null {
    return this.#chosen
  }

  /** Starts a lookup, so that a later `choose` need not wait for one. */
  lookAhead(): void {
    this.#look(LOOKUP_MS.stale)
  }

  /** Brings `chosen` up to date, if that can be done quickly. Never rejects. */
  async choose(): Promise<void> {
    if (this.#chosen && Date.now() - this.#chosenAt < CHOICE_MS) return
    this.#choosing ??= this.#race().finally(() => (this.#choosing = undefined))
    await withTimeout(this.#choosing, PATIENCE_MS, handshakeFailure).catch(ignore)
  }

  /**
   * A stream to a relay, which HyperDHT takes at once. A peer may have named the key, so nothing is
   * sent unless our own lookup has found that it announces itself as a relay.
   */
  connect(publicKey: Uint8Array): SecretStream {
    const keyPair = HyperDHT.keyPair()
    const keys = { publicKey: keyPair.publicKey, remotePublicKey: publicKey }
    const stream = new SecretStream(true, null, { ...keys, autoStart: false })
    this.#sessions.add(stream)
    stream.once('close', () => this.#sessions.delete(stream))
    stream.on('error', () => {
      if (this.#chosen && toHex(this.#chosen) === toHex(publicKey)) this.#chosenAt = -Infinity
    })
    const start = (): void => {
      if (stream.destroying) return
      this.#dht.connect(publicKey, {
        relayAddresses: [],
        localConnection: false,
        createHandshake: () => new RelayHandshake(keyPair, publicKey),
        createSecretStream: () => stream,
      })
    }
    this.#find(toHex(publicKey))
      .then(start)
      .catch((error: unknown) => stream.destroy(toFerryError(error, 'peer-unreachable')))
    return stream
  }

  /** Calls `open` when a stream that has just connected may be written to: at once, unless it is relayed. */
  whenUsable(raw: UdxStream, open: () => void): void {
    const relayed = [...this.#sessions].some(({ rawStream }) => {
      const toRelay = rawStream as UdxStream | null
      return toRelay?.remoteHost === raw.remoteHost && toRelay.remotePort === raw.remotePort
    })
    if (relayed) openRelayed(raw, open)
    else open()
  }

  async #find(key: string): Promise<void> {
    if (!this.#known.has(key)) this.#look(LOOKUP_MS.least)
    while (this.#looking && !this.#known.has(key)) await this.#news.wait()
    if (!this.#known.has(key)) throw new FerryError('peer-unreachable', 'an unknown relay')
  }

  async #race(): Promise<void> {
    this.#look(this.#chosen ? LOOKUP_MS.stale : LOOKUP_MS.least)
    while (!this.#everLooked && this.#known.size === 0) await this.#news.wait()
    const others = [...this.#known.values()]
      .map((key) => ({ key, lot: Math.random() }))
      .sort((a, b) => a.lot - b.lot)
      .map(({ key }) => key)
    const racers = new Map(
      [...(this.#chosen ? [this.#chosen] : []), ...others.slice(0, RACERS)].map((key) => [
        toHex(key),
        key,
      ]),
    )
    const probes = [...racers.values()].map((key) => this.#probe(key))
    this.#chosen = null
    this.#chosen = await Promise.any(probes).catch(() => null)
    this.#chosenAt = Date.now()
  }

  /** A relay that is dead stays announced for a while, and one that is full does not answer. */
  async #probe(key: Uint8Array): Promise<Uint8Array> {
    const stream = this.connect(key)
    const opened = withTimeout(stream.opened, PROBE_MS, handshakeFailure)
    if (await opened.finally(() => stream.destroy())) return key
    throw handshakeFailure()
  }

  #look(olderThanMs: number): void {
    if (this.#looking || Date.now() - this.#lookedAt < olderThanMs) return
    this.#looking = true
    void this.#lookUp()
      .catch(ignore)
      .then(() => {
        this.#looking = false
        this.#everLooked = true
        this.#lookedAt = Date.now()
        this.#news.ring()
      })
  }

  async #lookUp(): Promise<void> {
    const found = new Map<string, Uint8Array>()
    for await (const { peers } of replies(() => this.#dht.lookup(RELAY_TOPIC), 'lookup-failed')) {
      for (const { publicKey } of peers.slice(0, MAX_KNOWN - found.size)) {
        for (const into of [found, this.#known]) into.set(toHex(publicKey), Buffer.from(publicKey))
      }
      this.#news.ring()
    }
    this.#known = found
  }
}

/** A relay is reached at the address where the DHT saw it, and at none that it names itself. */
class RelayHandshake extends LocalHandshake {
  override recv(noise: Uint8Array): NoisePayload {
    const payload = withoutThirdParty(super.recv(noise))
    if (payload.firewall !== HyperDHT.FIREWALL.OPEN) throw handshakeFailure()
    return { ...payload, holepunch: null, addresses4: [], relayAddresses: null }
  }
}
