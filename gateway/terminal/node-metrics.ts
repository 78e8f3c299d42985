import { once } from 'node:events'
import { createServer } from 'node:http'
import { type AddressInfo, isIPv6 } from 'node:net'
import { collectDefaultMetrics, Registry } from 'prom-client'
import { FerryError } from '../../shared/errors.ts'
import { registerBlindRelay } from '../dht/blind-relay/metrics.ts'
import type { BlindRelay } from '../dht/blind-relay/server.ts'
import { errno } from './disk/errors.ts'

/** Serves a node's figures for as long as the process runs. Resolves with their address. */
export async function serveMetrics(
  relay: BlindRelay | undefined,
  port: number,
  host: string,
): Promise<string> {
  const registry = new Registry()
  collectDefaultMetrics({ register: registry })
  registerBlindRelay(registry, relay)
  const server = createServer(({ url }, response) => {
    if (url?.split('?')[0] !== '/metrics') return void response.writeHead(404).end()
    registry.metrics().then(
      (figures) => response.writeHead(200, { 'Content-Type': registry.contentType }).end(figures),
      () => response.writeHead(500).end(),
    )
  })
  await once(server.listen({ host, port }), 'listening').catch((error: unknown) => {
    throw new FerryError('usage', `metrics cannot be served on ${host}:${port} (${errno(error)})`)
  })
  const bound = (server.address() as AddressInfo).port
  return `http://${isIPv6(host) ? `[${host}]` : host}:${bound}/metrics`
}
