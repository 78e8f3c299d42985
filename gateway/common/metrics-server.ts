import { once } from 'node:events'
import { createServer } from 'node:http'
import { type AddressInfo, isIPv6 } from 'node:net'
import type { Registry } from 'prom-client'
import { FerryError } from '../../shared/errors.ts'
import { errno } from './disk-errors.ts'

/** Serves the figures for as long as the process runs. Resolves with their address. */
export async function serveMetrics(
  registry: Registry,
  port: number,
  host: string,
): Promise<string> {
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
