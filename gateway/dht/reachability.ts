/**
 * Keeps a node reachable. It asks two other nodes, again and again, at which address they see it, and
 * so notices what HyperDHT does not: that UDP has died, or that a router has a new address.
 */
import type HyperDHT from 'hyperdht'
import type { Address, Server } from 'hyperdht'
import { ignore } from '../../shared/async.ts'
import { announceAgain, forgetAddress, retestFirewall } from './internals/hyperdht.ts'

const TICK_MS = 2000
const WITNESSES = 2
const MAX_MISSES = 2
/** Ticks without an answer from any node, after which the network counts as down. */
const SILENT_TICKS = 3
/** A pause between ticks that must have been sleep. */
const SLEEP_MS = 10_000
/** Longer than a connection that is alive stays silent. */
const SIFT_MS = 7000
/** Between tests of a firewall, at first and at last. The last outlasts a NAT's memory of a flow. */
const RETEST_MS = { first: 4000, last: 5 * 60_000 }
const MAX_ANNOUNCE_PAUSE_MS = 60_000

interface Witness {
  node: Address
  misses: number
  sees?: Address
}

export class Reachability {
  readonly #dht: HyperDHT
  readonly #onRenew = new Set<() => void>()
  readonly #timer = setInterval(() => this.#tick(), TICK_MS)
  /** A server's list of the nodes that lead to it is replaced each time that it announces itself. */
  readonly #outdated = new WeakSet<Address[]>()
  readonly #retries = new WeakMap<Server, { at: number; pauseMs: number }>()
  #witnesses: Witness[] = []
  /** The last address on which all witnesses agreed. */
  #host: string | undefined
  #tickedAt = Date.now()
  #responses = 0
  #silence = 0
  #wasReady = true
  #retest = { at: Date.now() + RETEST_MS.first, pauseMs: RETEST_MS.first }

  constructor(dht: HyperDHT) {
    this.#dht = dht
    dht.on('network-change', () => this.#ask())
    this.#ask()
  }

  /** Whether any DHT node has answered lately. */
  get ready(): boolean {
    const { nodes, stats } = this.#dht
    const heard = this.#silence < SILENT_TICKS || stats.requests.responses !== this.#responses
    return heard && nodes.length > 0
  }

  /** Calls `listener` whenever what the DHT knew of this node may have been lost or gone stale. */
  onRenew(listener: () => void): void {
    this.#onRenew.add(listener)
  }

  close(): void {
    clearInterval(this.#timer)
    this.#onRenew.clear()
  }

  #tick(): void {
    const { responses } = this.#dht.stats.requests
    this.#silence = responses === this.#responses ? this.#silence + 1 : 0
    this.#responses = responses
    const slept = Date.now() - this.#tickedAt > SLEEP_MS
    this.#tickedAt = Date.now()
    if (slept) this.#sift()

    const { ready } = this
    if (!ready) this.#dht.refresh()
    else if (!this.#wasReady || slept) this.#renew()
    else this.#tendServers()
    if (ready) this.#tendFirewall()
    this.#wasReady = ready
    this.#ask()
  }

  #ask(): void {
    const kept = this.#witnesses.filter(({ misses }) => misses < MAX_MISSES)
    const spare = this.#dht
      .toArray({ limit: 20 })
      .filter((node) => !kept.some((witness) => same(witness.node, node)))
    while (kept.length < WITNESSES && spare.length > 0) {
      const [node] = spare.splice(Math.floor(Math.random() * spare.length), 1)
      kept.push({ node: node!, misses: 0 })
    }
    for (const witness of (this.#witnesses = kept)) {
      witness.misses++
      this.#dht.ping(witness.node).then(({ to }) => this.#heard(witness, to), ignore)
    }
  }

  #heard(witness: Witness, sees: Address): void {
    const changed = witness.sees !== undefined && !same(witness.sees, sees)
    // One that tells of a change is replaced, so that a liar cannot keep us announcing.
    Object.assign(witness, { sees, misses: changed ? MAX_MISSES : 0 })
    const agreed = this.#witnesses.every((other) => other.sees?.host === sees.host)
    const moved = agreed && this.#host !== undefined && this.#host !== sees.host
    if (agreed) this.#host = sees.host
    if (moved) this.#move()
    if (moved || changed) this.#renew()
  }

  /** Ends the connections that have not survived a change, so that they are soon begun again. */
  #sift(): void {
    const before = [...this.#dht.rawStreams]
      .filter(({ connected }) => connected)
      .map((raw) => ({ raw, received: raw.bytesReceived }))
    // Packets that are waiting to be read come before an immediate.
    const judge = (): void => {
      for (const { raw, received } of before) if (raw.bytesReceived === received) raw.destroy()
    }
    setTimeout(() => setImmediate(judge), SIFT_MS).unref()
  }

  #move(): void {
    this.#sift()
    // A NAT lets in answers to the port that was open and in use, which would pass for an open port.
    const pauseMs = this.#dht.firewalled ? RETEST_MS.first : RETEST_MS.last
    this.#retest = { at: Date.now() + pauseMs, pauseMs }
    forgetAddress(this.#dht)
    this.#dht.refresh()
  }

  #renew(): void {
    for (const server of this.#dht.listening) {
      this.#outdated.add(server.relayAddresses)
      this.#retries.delete(server)
    }
    this.#tendServers()
    for (const listener of this.#onRenew) listener()
  }

  /** HyperDHT leaves a server that every node refused unannounced for five minutes. */
  #tendServers(): void {
    for (const server of this.#dht.listening) {
      const retry = this.#retries.get(server) ?? { at: 0, pauseMs: TICK_MS / 2 }
      if (isAnnounced(this.#dht, server) && !this.#outdated.has(server.relayAddresses)) {
        this.#retries.delete(server)
      } else if (Date.now() >= retry.at) {
        const pauseMs = Math.min(MAX_ANNOUNCE_PAUSE_MS, 2 * retry.pauseMs)
        this.#retries.set(server, { at: Date.now() + retry.pauseMs, pauseMs })
        announceAgain(this.#dht, server)
      }
    }
  }

  /** HyperDHT tests an ephemeral node's firewall once, and a port may be opened later. */
  #tendFirewall(): void {
    if (!this.#dht.firewalled || Date.now() < this.#retest.at) return
    const pauseMs = Math.min(RETEST_MS.last, 2 * this.#retest.pauseMs)
    this.#retest = { at: Date.now() + pauseMs, pauseMs }
    const [witness] = this.#witnesses
    if (witness) retestFirewall(this.#dht, witness.node)
  }
}

/** Whether some other node passes handshakes on to a server. */
export function isAnnounced(dht: HyperDHT, server: Server): boolean {
  const own = dht.remoteAddress()
  return server.relayAddresses.some((node) => !own || !same(node, own))
}

export function same(one: Address, other: Address): boolean {
  return one.host === other.host && one.port === other.port
}
