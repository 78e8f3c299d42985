import { once } from 'node:events'
import { collectDefaultMetrics, Registry } from 'prom-client'
import { FerryError } from '../../../shared/errors.ts'
import { serveMetrics } from '../../common/metrics-server.ts'
import { registerBlindRelay } from '../../dht/blind-relay/metrics.ts'
import { BlindRelay } from '../../dht/blind-relay/server.ts'
import { dhtSettings, startNode } from '../../dht/join.ts'
import { blindRelayLimits, type NodeFlags } from '../node-flags.ts'
import { type Handler, stoppedBy } from '../run-command.ts'
import { screen } from '../screen/screen.ts'

/** Others must be told where a network's first node is, so it has a port that stays the same. */
const FOUNDING_PORT = 49_737

export const node: Handler<NodeFlags> = async ({ flags, signal }) => {
  if (flags.gateway) throw new FerryError('usage', 'a node needs UDP, so it cannot use --gateway')
  const kind = flags.public ? 'public' : 'private'
  const { bootstrap } = dhtSettings({ kind, bootstrap: flags.bootstrap ?? [] })
  const founding = bootstrap.length === 0
  const port = flags.port ?? (founding ? FOUNDING_PORT : 0)
  const running = await startNode({ port, host: flags.host, bootstrap })
  const relays = flags.blindRelay ?? !flags.public
  const relay = relays ? new BlindRelay(running.dht, blindRelayLimits(flags)) : undefined
  const { metricsPort, metricsHost } = flags
  const metrics =
    metricsPort !== undefined && (await serveMetrics(registryOf(relay), metricsPort, metricsHost))
  await relay?.started

  process.stdout.write(`${running.address}\n`)
  screen.say(
    `NODE ${founding ? 'started a new network' : `joined the ${kind} network`}`,
    `  others join it with --bootstrap ${running.address}`,
  )
  if (relay?.stats().announced) screen.say('  it relays for peers that cannot reach each other')
  else if (relay) screen.say('  it cannot relay for peers while its UDP port is not open to them')
  if (metrics) screen.say(`  Metrics: ${metrics}`)
  if (!signal.aborted) await once(signal, 'abort')
  await relay?.close()
  await running.close()
  // SIGTERM is how a service is stopped, which is no failure.
  if (stoppedBy(signal) !== 'SIGTERM') signal.throwIfAborted()
}

function registryOf(relay: BlindRelay | undefined): Registry {
  const registry = new Registry()
  collectDefaultMetrics({ register: registry })
  registerBlindRelay(registry, relay)
  return registry
}
