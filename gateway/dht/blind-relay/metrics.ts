import { Counter, Gauge, type Registry } from 'prom-client'
import type { BlindRelay, BlindRelayStats } from './server.ts'

type Figure = [Exclude<keyof BlindRelayStats, 'refusals'>, name: string, help: string]

const GAUGES: Figure[] = [
  ['announced', 'ready', '1 while peers can find the blind relay'],
  ['peers', 'peers', 'Peers on the blind relay'],
  ['connections', 'connections', 'Connections that the blind relay carries'],
]
const TOTALS: Figure[] = [
  ['pairings', 'connections_total', 'Connections that the blind relay has joined'],
  ['bytes', 'bytes_total', 'Bytes that the blind relay has passed on'],
]

/** Adds a blind relay's figures to a registry. With no relay they are all 0. */
export function registerBlindRelay(registry: Registry, relay: BlindRelay | undefined): void {
  const named = (
    name: string,
    help: string,
  ): { name: string; help: string; registers: Registry[] } => ({
    name: `hyperferry_blind_relay_${name}`,
    help,
    registers: [registry],
  })
  const figure = ([key, name, help]: Figure): ReturnType<typeof named> & { collect(): void } => ({
    ...named(name, help),
    collect(this: Counter | Gauge) {
      this.reset()
      this.inc(Number(relay?.stats()[key] ?? 0))
    },
  })
  for (const row of GAUGES) new Gauge(figure(row))
  for (const row of TOTALS) new Counter(figure(row))
  new Counter({
    ...named('refusals_total', 'Peers that the blind relay turned away or cut off, by limit'),
    labelNames: ['limit'],
    collect() {
      this.reset()
      for (const [limit, count] of Object.entries(relay?.stats().refusals ?? {})) {
        this.inc({ limit }, count)
      }
    },
  })
}
