/** Counts a blind relay's peers and their traffic against its limits. */
import { Bucket } from '../../../shared/token-bucket.ts'
import type { BlindRelayLimits } from './settings.ts'

const HOUR_MS = 3_600_000

export const RELAY_REFUSALS = [
  'peers',
  'peers-per-address',
  'traffic',
  'traffic-per-address',
] as const
export type RelayRefusal = (typeof RELAY_REFUSALS)[number]

interface Account {
  peers: number
  traffic: Bucket
}

export class RelayQuotas {
  readonly #limits: BlindRelayLimits
  readonly #all: Account
  readonly #byAddress = new Map<string, Account>()

  constructor(limits: BlindRelayLimits) {
    this.#limits = limits
    this.#all = { peers: 0, traffic: new Bucket(limits.traffic, HOUR_MS) }
  }

  /** Why one more peer from `host` cannot come in, if it cannot. */
  refusal(host: string): RelayRefusal | undefined {
    if (this.#all.peers >= this.#limits.peers) return 'peers'
    const own = this.#byAddress.get(host)
    if (own && own.peers >= this.#limits.peersPerAddress) return 'peers-per-address'
    return this.#overdrawn(own)
  }

  count(host: string, change: 1 | -1): void {
    for (const account of [this.#all, this.#accountOf(host)]) account.peers += change
  }

  /** Returns the allowance that is now overdrawn, if one is. */
  spend(host: string, bytes: number): RelayRefusal | undefined {
    const own = this.#accountOf(host)
    for (const { traffic } of [this.#all, own]) traffic.borrow(bytes)
    return this.#overdrawn(own)
  }

  /** Forgets the addresses that are as good as new. */
  tidy(): void {
    for (const [host, { peers, traffic }] of this.#byAddress) {
      if (peers === 0 && traffic.isFull()) this.#byAddress.delete(host)
    }
  }

  #overdrawn(own: Account | undefined): RelayRefusal | undefined {
    if (own && own.traffic.borrow(0) > 0) return 'traffic-per-address'
    return this.#all.traffic.borrow(0) > 0 ? 'traffic' : undefined
  }

  #accountOf(host: string): Account {
    const account = this.#byAddress.get(host) ?? {
      peers: 0,
      traffic: new Bucket(this.#limits.trafficPerAddress, HOUR_MS),
    }
    this.#byAddress.set(host, account)
    return account
  }
}
