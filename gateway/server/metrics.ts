import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client'
import type { ErrorCode } from '../../shared/errors.ts'
import { registerBlindRelay } from '../dht/blind-relay/metrics.ts'
import type { BlindRelay } from '../dht/blind-relay/server.ts'
import type { RelayStats } from './relay/options.ts'

const GAUGES: [keyof RelayStats, name: string, help: string][] = [
  ['clients', 'clients', 'Open WebSockets'],
  ['streams', 'streams', 'Open streams between peers'],
  ['listeners', 'listeners', 'Keys that clients listen on'],
  ['announcements', 'announcements', 'Topics that clients announce'],
  ['spooledBytes', 'spooled_bytes', 'Bytes held on disk for slow receivers'],
]
const TOTALS: typeof GAUGES = [
  ['bytesFromClients', 'received_bytes_total', 'Bytes from clients'],
  ['bytesToClients', 'sent_bytes_total', 'Bytes to clients'],
  ['lookups', 'lookups_total', 'Lookups made for clients'],
]

/** The gateway's figures, in Prometheus's text format. */
export class Metrics {
  readonly registry = new Registry()
  readonly #ready = new Gauge(this.#named('ready', '1 while on the DHT and not draining'))
  readonly #faults = new Counter(
    this.#named('faults_total', 'Unexpected errors that were contained'),
  )
  readonly #refusals = new Counter({
    ...this.#named('refusals_total', 'Refusals, by reason'),
    labelNames: ['reason'],
  })
  readonly #relay = [
    ...GAUGES.map(([key, name, help]) => [key, new Gauge(this.#named(name, help))] as const),
    ...TOTALS.map(([key, name, help]) => [key, new Counter(this.#named(name, help))] as const),
  ]
  readonly contentType = this.registry.contentType

  constructor() {
    collectDefaultMetrics({ register: this.registry })
  }

  include(blindRelay: BlindRelay | undefined): void {
    registerBlindRelay(this.registry, blindRelay)
  }

  refusal(reason: ErrorCode): void {
    this.#refusals.inc({ reason })
  }

  fault(): void {
    this.#faults.inc()
  }

  render(stats: RelayStats, ready: boolean): Promise<string> {
    this.#ready.set(Number(ready))
    for (const [key, metric] of this.#relay) {
      metric.reset()
      metric.inc(stats[key])
    }
    return this.registry.metrics()
  }

  #named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `hyperferry_${name}`, help, registers: [this.registry] }
  }
}
