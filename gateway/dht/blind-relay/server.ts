/**
 * HyperDHT's blind relay, within quotas. Two peers each connect to it and show the same token, and it
 * passes their UDP packets on. It has no key to what they hold.
 */
import type SecretStream from '@hyperswarm/secret-stream'
import { Server as Pairings } from 'blind-relay'
import HyperDHT, { type Firewall, type Server, type UdxStream } from 'hyperdht'
import { backoff, deferred, ignore, sleep, withTimeout } from '../../../shared/async.ts'
import { toHex } from '../../../shared/bytes.ts'
import { KIB } from '../../../shared/limits.ts'
import { Bucket } from '../../../shared/token-bucket.ts'
import { handshakeFailure, LocalHandshake, withoutThirdParty } from '../handshake.ts'
import { announce, replies } from '../queries.ts'
import { RELAY_TOPIC } from './directory.ts'
import { RELAY_REFUSALS, RelayQuotas, type RelayRefusal } from './quotas.ts'
import type { BlindRelayLimits } from './settings.ts'

const AUDIT_MS = 1000
const ANNOUNCE_MS = 60_000
const WITHDRAW_MS = 1000
/** HyperDHT's peers wait 15 s for each other. */
const PAIR_MS = 20_000
/** What a peer may say to the relay itself: in all, and with its keep-alives in each half minute. */
const TALK_BYTES = KIB
const TALK_MS = 30_000
/** The same in packets, with room for repeats. */
const RAW_TALK = { bytes: 64 * KIB, perMs: 0.1 }

export interface BlindRelayStats {
  /** Whether peers can find it, which takes a UDP port that they can reach. */
  announced: boolean
  peers: number
  connections: number
  /** Totals since start-up. */
  pairings: number
  bytes: number
  refusals: Record<RelayRefusal, number>
}

interface Guest {
  socket: SecretStream
  host: string
  since: number
  /** Once it is paired: the stream that takes its packets, and their bytes that have been counted. */
  link?: { token: string; stream: UdxStream; counted: number }
}

export class BlindRelay {
  /** Resolves after the first try to announce it. */
  readonly started: Promise<void>
  readonly #dht: HyperDHT
  readonly #keyPair = HyperDHT.keyPair()
  readonly #quotas: RelayQuotas
  readonly #pairings = new Pairings({ createStream: ({ firewall }) => this.#link(firewall) })
  readonly #server: Server
  readonly #guests = new Set<Guest>()
  readonly #linkHosts = new WeakMap<UdxStream, string>()
  readonly #refusals = Object.fromEntries(RELAY_REFUSALS.map((it) => [it, 0]))
  readonly #audits = setInterval(() => this.#audit(), AUDIT_MS)
  readonly #closed = new AbortController()
  #announced = false
  #bytes = 0

  constructor(dht: HyperDHT, limits: BlindRelayLimits) {
    this.#dht = dht
    this.#quotas = new RelayQuotas(limits)
    this.#server = dht.createServer({
      firewall: (_key, _payload, { host }) => this.#refuses(host),
      shareLocalAddress: false,
      holepunch: false,
      createHandshake: () => new GuestHandshake(this.#keyPair, null),
    })
    this.#server.on('connection', (socket) => this.#admit(socket))
    const started = deferred()
    this.started = started.promise
    this.#keepAnnounced(() => started.resolve()).catch(() => started.resolve())
  }

  stats(): BlindRelayStats {
    this.#audit()
    const { active, matched } = this.#pairings.stats.pairings
    return {
      announced: this.#announced,
      peers: this.#guests.size,
      connections: active,
      pairings: matched,
      bytes: this.#bytes,
      refusals: { ...this.#refusals } as BlindRelayStats['refusals'],
    }
  }

  /** Never rejects, and does not wait long on a network that is down. */
  async close(): Promise<void> {
    this.#closed.abort()
    clearInterval(this.#audits)
    for (const { socket } of this.#guests) socket.destroy()
    const withdraw = async (): Promise<void> => {
      const query = (): ReturnType<HyperDHT['lookup']> =>
        this.#dht.lookupAndUnannounce(RELAY_TOPIC, this.#keyPair)
      for await (const reply of replies(query, 'dht-unreachable')) void reply
    }
    const leaving = Promise.allSettled([this.#server.close(), this.#announced && withdraw()])
    await withTimeout(leaving, WITHDRAW_MS, handshakeFailure).catch(ignore)
  }

  async #keepAnnounced(onTried: () => void): Promise<never> {
    const { signal } = this.#closed
    for (let failures = 0; ; failures = this.#announced ? 0 : failures + 1) {
      this.#announced = await this.#announce().catch(() => false)
      onTried()
      await sleep(this.#announced ? ANNOUNCE_MS : backoff(failures, 1000, 8000), signal)
    }
  }

  async #announce(): Promise<boolean> {
    if (!this.#dht.remoteAddress()) return false
    if (!this.#server.listening) await this.#server.listen(this.#keyPair)
    const query = (): ReturnType<typeof announce> =>
      announce(this.#dht, RELAY_TOPIC, this.#keyPair, [], { clear: false })
    for await (const reply of replies(query, 'dht-unreachable', this.#closed.signal)) void reply
    return true
  }

  #refuses(host: string): boolean {
    const refusal = this.#quotas.refusal(host)
    if (refusal) this.#refusals[refusal]!++
    return refusal !== undefined
  }

  #admit(socket: SecretStream): void {
    const raw = socket.on('error', ignore).rawStream as UdxStream
    const host = raw.remoteHost
    // Many handshakes may have been answered before the first of them was counted.
    if (this.#refuses(host)) return void socket.destroy()
    const guest: Guest = { socket, host, since: Date.now() }
    this.#guests.add(guest)
    this.#quotas.count(host, 1)
    socket.once('close', () => this.#leave(guest)).once('end', () => socket.destroy())

    // The package would keep any number of requests, and a message of any length.
    const talk = new Bucket(TALK_BYTES, TALK_MS)
    let said = 0
    raw.on('data', (bytes) => talk.borrow(sizeOf(bytes)) > 0 && socket.destroy())
    socket.on('data', (bytes) => (said += sizeOf(bytes)) > TALK_BYTES && socket.destroy())

    const session = this.#pairings.accept(socket, { id: socket.remotePublicKey })
    session.on('error', ignore).on('pair', (_isInitiator, token, stream) => {
      if (guest.link) return void socket.destroy()
      guest.link = { token: toHex(token), stream, counted: 0 }
      this.#linkHosts.set(stream, host)
    })
  }

  /** A link sends to wherever its first packet came from, so that must be its own peer's address. */
  #link(firewall: Firewall): UdxStream {
    const stream: UdxStream = this.#dht.createRawStream({
      firewall: (socket, port, host) =>
        stream.connected || host !== this.#linkHosts.get(stream) || firewall(socket, port, host),
    })
    return stream
  }

  #leave(guest: Guest): void {
    this.#charge(guest)
    this.#guests.delete(guest)
    this.#quotas.count(guest.host, -1)
    if (!guest.link) return
    for (const { link, socket } of this.#guests) {
      if (link?.token === guest.link.token) socket.destroy()
    }
  }

  /** Packets are passed on outside JavaScript, so they are counted afterwards. */
  #audit(): void {
    for (const guest of this.#guests) {
      const overdrawn = this.#charge(guest)
      const alone = !guest.link?.stream.connected && Date.now() - guest.since > PAIR_MS
      if (overdrawn && !guest.socket.destroying) this.#refusals[overdrawn]!++
      // UDX keeps the packets that follow a gap, and reports none of them.
      const { bytesReceived } = guest.socket.rawStream as UdxStream
      const loud = bytesReceived > RAW_TALK.bytes + RAW_TALK.perMs * (Date.now() - guest.since)
      if (overdrawn || alone || loud) guest.socket.destroy()
    }
    this.#quotas.tidy()
  }

  #charge({ link, host }: Guest): RelayRefusal | undefined {
    if (!link) return undefined
    const bytes = link.stream.bytesReceived - link.counted
    link.counted += bytes
    this.#bytes += bytes
    return this.#quotas.spend(host, bytes)
  }
}

/** A guest is where its first packet comes from. One that said it was open could name any address. */
class GuestHandshake extends LocalHandshake {
  override recv(noise: Uint8Array): ReturnType<LocalHandshake['recv']> {
    const payload = withoutThirdParty(super.recv(noise))
    return { ...payload, firewall: HyperDHT.FIREWALL.UNKNOWN, addresses4: [] }
  }
}

function sizeOf(bytes: unknown): number {
  return (bytes as Uint8Array).length
}
