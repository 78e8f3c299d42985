/**
 * The terminal's `Network` when it has a saved gateway: the DHT itself wherever that works, and the
 * gateway where UDP is blocked, a peer cannot be connected, or the gateway is on another DHT.
 */
import {
  abortable,
  backoff,
  Bell,
  ignore,
  onAbort,
  sleep,
  withTimeout,
} from '../../shared/async.ts'
import { equal, randomBytes, toHex } from '../../shared/bytes.ts'
import { FerryError, MESSAGES, toFerryError } from '../../shared/errors.ts'
import { keyPair } from '../../shared/keys.ts'
import type {
  Connection,
  KeyPair,
  Lease,
  Network,
  NetworkStatus,
  Peer,
  SignedRecord,
} from '../../shared/network.ts'
import { BaseNetwork } from '../../shared/relay/base-network.ts'

/** How long either way may take to come up before the other goes ahead alone. */
const HEAD_START_MS = 2000
/** How long the first way has to connect a peer, if there is a second to try. */
const TURN_MS = 5000
const MAX_REMEMBERED = 256

export interface Ways {
  /** Is given the function to call when a caller could not get through. */
  direct: (onNoPath: () => void) => Network
  gateway: Network
  /** False keeps off a gateway that turns out to be on the public DHT. */
  allowPublic: boolean
}

export function fallbackNetwork(ways: Ways): Network {
  return new FallbackNetwork(ways)
}

class FallbackNetwork extends BaseNetwork implements Network {
  readonly #direct: Network
  readonly #gateway: Network
  readonly #allowPublic: boolean
  readonly #changed = new Bell()
  readonly #closed = new AbortController()
  /** The keys that the gateway has seen, each with whether to try the gateway first. */
  readonly #viaGateway = new Map<string, boolean>()
  #hurried = false
  /** A caller could not get through to us on the DHT. */
  #hemmedIn = false
  #apart: Promise<boolean> | undefined
  #knownApart = false

  constructor({ direct, gateway, allowPublic }: Ways) {
    super()
    this.#gateway = gateway
    this.#allowPublic = allowPublic
    this.#direct = direct(() => this.#setHemmedIn(true))
    for (const way of [this.#direct, gateway]) way.watch(() => this.#update())
    sleep(HEAD_START_MS, this.#closed.signal).then(() => {
      this.#hurried = true
      this.#update()
    }, ignore)
  }

  async *lookup(topic: Uint8Array, signal?: AbortSignal): AsyncGenerator<Peer> {
    await abortable(this.online(), signal)
    const seen = new Set<string>()
    const failures: unknown[] = []
    const ways = this.#usable()
    for (const way of ways) {
      try {
        for await (const peer of way.lookup(topic, signal)) {
          const key = toHex(peer.publicKey)
          if (way === this.#direct) seen.add(key)
          else this.#remember(key, !seen.has(key) || this.#viaGateway.get(key) === true)
          yield peer
        }
      } catch (error) {
        failures.push(error)
      }
    }
    if (failures.length === ways.length || signal?.aborted) throw toFerryError(failures[0])
  }

  announce(topic: Uint8Array, keys: KeyPair): Promise<Lease> {
    return this.#spread((way) => way.announce(topic, keys))
  }

  listen(keys: KeyPair, onConnection: (connection: Connection) => void): Promise<Lease> {
    return this.#spread((way) => way.listen(keys, onConnection))
  }

  /** One way at a time, since a `cp` sender is used up by the first connection. */
  async connect(peer: Peer, signal?: AbortSignal, onAnswer?: () => void): Promise<Connection> {
    await abortable(this.online(), signal)
    const key = toHex(peer.publicKey)
    const ways = this.#usable()
    const [first, second] = this.#viaGateway.get(key) ? ways.reverse() : ways
    if (!second) return first!.connect(peer, signal, onAnswer)

    const turn = new AbortController()
    // A gateway on another DHT could not take over.
    const timer = setTimeout(() => this.#viaGateway.has(key) && turn.abort(), TURN_MS)
    const release = onAbort(signal, () => turn.abort(signal?.reason))
    try {
      return await first!.connect(peer, turn.signal, onAnswer)
    } catch (error) {
      if (signal?.aborted) throw error
    } finally {
      clearTimeout(timer)
      release()
    }
    if (this.#viaGateway.has(key)) this.#remember(key, second === this.#gateway)
    return second.connect(peer, signal, onAnswer)
  }

  async getRecord(publicKey: Uint8Array, signal?: AbortSignal): Promise<SignedRecord | null> {
    const records = await this.#onEach((way) => way.getRecord(publicKey, signal), signal)
    return records.filter((it) => it !== null).sort((a, b) => b.seq - a.seq)[0] ?? null
  }

  async putRecord(record: SignedRecord, signal?: AbortSignal): Promise<void> {
    await this.#onEach((way) => way.putRecord(record, signal), signal)
  }

  async close(): Promise<void> {
    this.#closed.abort()
    await Promise.all([this.leave(), this.#direct.close(), this.#gateway.close()])
  }

  #usable(): Network[] {
    const barred = !this.#allowPublic && this.#gateway.status.kind === 'public'
    const ways = barred ? [this.#direct] : [this.#direct, this.#gateway]
    return ways.filter(({ status }) => status.state === 'online')
  }

  #update(): void {
    const status = this.#combinedStatus()
    if (JSON.stringify(status) !== JSON.stringify(this.status)) this.setStatus(status)
    this.#changed.ring()
  }

  #combinedStatus(): NetworkStatus {
    const [direct, gateway] = [this.#direct.status, this.#gateway.status]
    const starting = [direct, gateway].some(({ state, error }) => state === 'connecting' && !error)
    const [best] = this.#usable()
    const keeper = this.#usable().includes(this.#gateway) && gateway.keeper
    if (best && (this.#hurried || !starting)) {
      return { state: 'online', kind: best.status.kind, ...(keeper && { keeper }) }
    }
    if (starting) return { state: 'connecting' }
    const why = gateway.error ? MESSAGES[gateway.error.code] : 'It is on the public DHT.'
    const detail = `The saved gateway is no help either: ${why}`
    return { state: 'offline', error: { code: 'dht-unreachable', detail } }
  }

  #setHemmedIn(hemmedIn: boolean): void {
    this.#hemmedIn = hemmedIn
    this.#changed.ring()
  }

  #remember(key: string, gatewayFirst: boolean): void {
    if (this.#viaGateway.size >= MAX_REMEMBERED) this.#viaGateway.clear()
    this.#viaGateway.set(key, gatewayFirst)
  }

  /** The results of the ways that succeeded. It fails only if all did. */
  async #onEach<T>(ask: (way: Network) => Promise<T>, signal?: AbortSignal): Promise<T[]> {
    await abortable(this.online(), signal)
    const asked = this.#usable().map(ask)
    const results = await Promise.allSettled(asked)
    const values = results.flatMap((it) => (it.status === 'fulfilled' ? [it.value] : []))
    return values.length > 0 ? values : Promise.all(asked)
  }

  /** Where a share belongs. On one DHT a key leads to one place, so there it takes one way only. */
  async #homes(): Promise<Network[]> {
    const ways = this.#usable()
    if (ways.length < 2) return ways
    this.#apart ??= onTwoDhts(this.#direct, this.#gateway).then((it) => (this.#knownApart = it))
    // Where that cannot be told, being on both is the choice with which every link works.
    if (await this.#apart.catch(() => ((this.#apart = undefined), true))) return ways
    return [this.#hemmedIn ? this.#gateway : this.#direct]
  }

  /** Takes a lease on each of the share's homes, and follows them as they change. */
  async #spread(take: (way: Network) => Promise<Lease>): Promise<Lease> {
    const held = new Map<Network, Lease>()
    const over = new AbortController()
    const release = onAbort(this.#closed.signal, () => over.abort())
    const keepOnly = async (ways: Network[]): Promise<void> => {
      const leaving = [...held].filter(([way]) => !ways.includes(way))
      for (const [way] of leaving) held.delete(way)
      await Promise.all(leaving.map(([, lease]) => lease.close()))
    }
    const settle = async (): Promise<void> => {
      const homes = await this.#homes()
      if (homes.length === 0) return
      // Leaving one way withdraws the key from its DHT, so whatever else is on that is taken anew.
      const leaves = [...held.keys()].some((way) => !homes.includes(way))
      await keepOnly(leaves && !this.#knownApart ? [] : homes)
      const wanted = homes.filter((way) => !held.has(way) && !over.signal.aborted)
      const taken = wanted.map(async (way) => void held.set(way, await take(way)))
      await Promise.allSettled(taken)
      if (wanted.includes(this.#gateway) && this.#hemmedIn && !held.has(this.#gateway))
        this.#setHemmedIn(false)
      await Promise.all(taken)
    }
    const follow = async (): Promise<never> => {
      for (let failures = 0; ;) {
        const changed = this.#changed.wait()
        failures = await settle().then(
          () => 0,
          () => failures + 1,
        )
        const retry = failures > 0 ? [sleep(backoff(failures, 500, 10_000), over.signal)] : []
        await abortable(Promise.race([changed, ...retry]), over.signal)
      }
    }

    try {
      await this.online()
      await settle()
      if (held.size === 0) throw new FerryError('dht-unreachable')
    } catch (error) {
      if (held.size === 0) throw (release(), error)
    }
    const followed = follow().catch(() => keepOnly([]))
    return {
      close: () => {
        over.abort()
        release()
        return followed
      },
    }
  }
}

/** Whether what is announced on one network cannot be found on the other. */
async function onTwoDhts(one: Network, other: Network): Promise<boolean> {
  const kinds = [one.status.kind, other.status.kind]
  if (kinds.includes('public')) return kinds[0] !== kinds[1]
  const [topic, keys] = [randomBytes(32), keyPair()]
  const probe = async (): Promise<boolean> => {
    const lease = await one.announce(topic, keys)
    try {
      for await (const { publicKey } of other.lookup(topic)) {
        if (equal(publicKey, keys.publicKey)) return false
      }
      return true
    } finally {
      void lease.close()
    }
  }
  return withTimeout(probe(), TURN_MS, () => new FerryError('lookup-failed'))
}
