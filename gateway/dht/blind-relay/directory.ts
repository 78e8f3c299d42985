/** Finds the network's blind relays, picks one that answers, and connects to none but those. */
import SecretStream from '@hyperswarm/secret-stream'
import HyperDHT, { type NoisePayload, type UdxStream } from 'hyperdht'
import { Bell, ignore, withTimeout } from '../../../shared/async.ts'
import { toHex, utf8 } from '../../../shared/bytes.ts'
import { FerryError, toFerryError } from '../../../shared/errors.ts'
import { handshakeFailure, LocalHandshake, withoutThirdParty } from '../handshake.ts'
import { replies } from '../queries.ts'
import { isRelayedBy, openRelayed } from './stream.ts'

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
/** How long a relay that led to no connection comes after all others. */
const DOUBT_MS = 5 * 60_000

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
  /** After one choice was too slow, handshakes do not wait for the next until then. */
  #patientAt = 0
  readonly #doubted = new Map<string, number>()
  #choosing: Promise<void> | undefined

  constructor(dht: HyperDHT) {
    this.#dht = dht
  }

  /** The key of the relay to name to a peer, as of the last `choose`. */
  get chosen(): Uint8Array | null {
    return this.#chosen
  }

  /** No connection came of naming this relay. It may answer handshakes and pair nobody. */
  doubt(publicKey: Uint8Array): void {
    this.#doubted.set(toHex(publicKey), Date.now() + DOUBT_MS)
    this.#chosenAt = -Infinity
  }

  /** Brings `chosen` up to date, if that can be done quickly. Never rejects. */
  async choose(): Promise<void> {
    if (this.#chosen && Date.now() - this.#chosenAt < CHOICE_MS) return
    this.#choosing ??= this.#race().finally(() => (this.#choosing = undefined))
    if (Date.now() < this.#patientAt) return
    await withTimeout(this.#choosing, PATIENCE_MS, handshakeFailure).catch(() => {
      this.#patientAt = Date.now() + CHOICE_MS
    })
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
    if ([...this.#sessions].some((session) => isRelayedBy(raw, session))) openRelayed(raw, open)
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
    for (const [key, until] of this.#doubted) if (until < Date.now()) this.#doubted.delete(key)
    const all = [...this.#known.values()]
    const trusted = all.filter((key) => !this.#doubted.has(toHex(key)))
    const last = this.#chosen && toHex(this.#chosen)
    const racers = (trusted.length > 0 ? trusted : all)
      .map((key) => ({ key, lot: toHex(key) === last ? -1 : Math.random() }))
      .sort((a, b) => a.lot - b.lot)
      .slice(0, RACERS)
    this.#chosen = await Promise.any(racers.map(({ key }) => this.#probe(key))).catch(() => null)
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

/** A relay is reached where the node that passed the handshake on saw it, whatever it says itself. */
class RelayHandshake extends LocalHandshake {
  override recv(noise: Uint8Array): NoisePayload {
    const payload = withoutThirdParty(super.recv(noise))
    if (payload.firewall !== HyperDHT.FIREWALL.OPEN) throw handshakeFailure()
    return { ...payload, holepunch: null, addresses4: [], relayAddresses: null }
  }
}
