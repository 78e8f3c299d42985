import { Counter, Gauge, type Registry } from 'prom-client'
import type { ParcelState } from '../../shared/parcel/messages.ts'
import type { Keeper } from './keeper.ts'

function named(
  registry: Registry,
  name: string,
  help: string,
): { name: string; help: string; registers: Registry[] } {
  return { name: `hyperferry_keeper_${name}`, help, registers: [registry] }
}

/** A keeper's figures, in Prometheus's terms. */
export class KeeperMetrics {
  readonly #registry: Registry
  readonly #refusals: Counter
  readonly #events: Counter
  readonly #faults: Counter

  constructor(registry: Registry) {
    this.#registry = registry
    this.#refusals = new Counter({
      ...named(registry, 'refusals_total', 'Uploads and reads that were refused, by reason'),
      labelNames: ['reason'],
    })
    this.#events = new Counter({
      ...named(registry, 'parcels_total', 'Parcels that have come to each state'),
      labelNames: ['state'],
    })
    this.#faults = new Counter(named(registry, 'faults_total', 'Failures of the shelf'))
  }

  refusal(reason: string): void {
    this.#refusals.inc({ reason })
  }

  state(state: ParcelState): void {
    this.#events.inc({ state: state.replace('share-', '') })
  }

  fault(): void {
    this.#faults.inc()
  }

  follow(keeper: Keeper): void {
    const { parcels, announcer, totals } = keeper
    const kept = (): number =>
      [...parcels.summaries.values()].filter(({ state }) => state === 'kept').length
    this.#add(Gauge, 'parcels', 'Parcels that can be collected', kept)
    this.#add(Gauge, 'stored_bytes', 'Bytes that count against the total', () => parcels.bytes)
    this.#add(Gauge, 'connections', 'Open connections', () => keeper.connections)
    this.#add(Gauge, 'uploads', 'Uploads under way', () => keeper.uploads)
    this.#add(Gauge, 'unannounced', 'Parcels waiting to be announced', () => announcer.backlog)
    this.#add(
      Counter,
      'received_bytes_total',
      'Sealed bytes from senders',
      () => totals.receivedBytes,
    )
    this.#add(Counter, 'sent_bytes_total', 'Sealed bytes to receivers', () => totals.sentBytes)
    this.#add(Counter, 'downloads_total', 'Downloads that were completed', () => totals.collected)
  }

  #add(Kind: typeof Gauge | typeof Counter, name: string, help: string, read: () => number): void {
    new Kind({
      ...named(this.#registry, name, help),
      collect(this: Counter | Gauge) {
        this.reset()
        this.inc(read())
      },
    })
  }
}
