import { accessSync, constants, mkdirSync } from 'node:fs'
import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { Server as TlsServer } from 'node:tls'
import { ignore } from '../../shared/async.ts'
import { fromHex } from '../../shared/bytes.ts'
import { type ErrorCode, FerryError } from '../../shared/errors.ts'
import { limitConnections } from './http/connections.ts'
import { Page } from './http/page.ts'
import { text, uncached } from './http/reply.ts'
import { mainRouter, metricsRouter, routeOf, type Router, type Site } from './http/routes.ts'
import { createServer, listen, readCertificate, send, type Certificate } from './http/server.ts'
import { visitorOf } from './http/visitor.ts'
import type { Log } from '../common/log.ts'
import { Metrics } from './metrics.ts'
import { BlindRelay } from '../dht/blind-relay/server.ts'
import { joinDht } from '../dht/join.ts'
import { createRelay } from './relay/relay.ts'
import type { Started } from './banner.ts'
import { SettingError } from '../common/settings.ts'
import type { StartKeeper } from '../dht/resident.ts'
import type { Settings } from './settings/resolve.ts'
import { defaultSpoolDirectory } from '../dht/spool.ts'

/** Right both from this source file and from its place in the bundle, dist/lib/. */
const BUILT_PAGE = fileURLToPath(new URL('../../dist/web/', import.meta.url))

export interface Gateway extends Started {
  /** Logs and counts an error that nothing else caught. */
  fault(error: unknown): void
  /** Reads the TLS files again. If they are bad, the present certificate stays. */
  reloadCertificate(): void
  /** Stops being ready, sends every client elsewhere, and leaves the DHT. */
  drain(): Promise<void>
}

const SPARE_CONNECTIONS = 1024
const NO_SUCH_SOCKET = 'HTTP/1.1 404 Not Found\r\nConnection: close\r\nContent-Length: 0\r\n\r\n'

/** Puts the DHT, the relay and the HTTP routes together, and resolves once it is listening. */
export async function startGateway(
  settings: Settings,
  log: Log,
  startKeeper: StartKeeper,
): Promise<Gateway> {
  const { publicUrl, pathPrefix, metricsPort, metricsHost, keeperShelf, keeperKey } = settings
  const proxies = settings.trustProxy.flat()
  const server = createServer(certificateOf(settings))
  const spoolDirectory = writableFolder(settings.spoolDirectory ?? defaultSpoolDirectory())
  const metrics = new Metrics()
  const fault = (error: unknown): void => {
    metrics.fault()
    log.problem('fault', error)
  }
  const onRefusal = (reason: ErrorCode): void => {
    metrics.refusal(reason)
    log.refusal(reason)
  }

  const dht = await joinDht(settings.network, { port: settings.udpPort }).catch(blameUdpPort)
  const relay = createRelay(dht, {
    limits: settings.limits,
    token: settings.token,
    origins: publicUrl ? [...settings.origins, new URL(publicUrl).origin] : settings.origins,
    peers: settings.udpAllow.flat().map((range) => range.join('/')),
    spoolDirectory,
    keeper: () => keeper ?? (keeperKey ? { key: fromHex(keeperKey) } : undefined),
    onFault: fault,
    onRefusal,
  })
  const blindRelay = settings.blindRelay
    ? new BlindRelay(dht.dht, settings.blindRelayLimits)
    : undefined
  metrics.include(blindRelay)
  const surroundings = { joined: dht, spoolDirectory, registry: metrics.registry, log }
  const keeper = keeperShelf
    ? await startKeeper(keeperShelf, settings.keeper, surroundings)
    : undefined

  let draining = false
  const site: Site = {
    settings,
    page: new Page(BUILT_PAGE),
    readiness: () => (draining ? 'draining' : dht.ready() ? 'ready' : 'joining'),
    async metrics() {
      const figures = await metrics.render(relay.stats(), site.readiness() === 'ready')
      return uncached(200, metrics.contentType, figures)
    },
  }

  async function answer(
    router: Router,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    try {
      send(response, await router(site, request), visitorOf(request, proxies).secure)
    } catch (error) {
      fault(error)
      send(response, text(500, 'Something went wrong inside the gateway.'), false)
    }
  }
  const routed = (target: Server, router: Router): Server =>
    target.on('request', (request, response) => void answer(router, request, response))

  server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    socket.on('error', ignore)
    if (routeOf(request.url, pathPrefix) !== '/relay')
      socket.end(NO_SUCH_SOCKET, () => socket.destroy())
    else relay.upgrade(request, socket, head, visitorOf(request, proxies))
  })

  const metricsServer = routed(createServer(), metricsRouter)
  // A flood of plain connections must leave descriptors for the spool and the DHT.
  const { sockets, socketsPerAddress } = settings.limits
  const limits = {
    perAddress: settings.connectionsPerAddress,
    socketsPerAddress,
    proxies,
    onRefusal,
  }
  limitConnections(server, { ...limits, total: 2 * sockets + SPARE_CONNECTIONS })
  limitConnections(metricsServer, { ...limits, total: SPARE_CONNECTIONS })
  return {
    metricsPort:
      metricsPort === undefined
        ? undefined
        : await listen(
            metricsServer,
            { host: metricsHost, port: metricsPort },
            { host: '--metrics-host', port: '--metrics-port' },
          ),
    port: await listen(routed(server, mainRouter), settings, { host: '--host', port: '--port' }),
    bootstrap: dht.bootstrap,
    fault,
    reloadCertificate() {
      try {
        if (server instanceof TlsServer) server.setSecureContext(certificateOf(settings) ?? {})
        log.event('certificate reloaded')
      } catch (error) {
        log.problem('certificate not reloaded', error)
      }
    },
    async drain() {
      draining = true
      await Promise.all([relay.drain(), blindRelay?.close(), keeper?.close()])
      for (const each of [server, metricsServer]) each.close().closeAllConnections()
      await dht.close()
    },
  }
}

function certificateOf({ tlsCert, tlsKey }: Settings): Certificate | undefined {
  return tlsCert && tlsKey ? readCertificate(tlsCert, tlsKey) : undefined
}

function blameUdpPort(error: unknown): never {
  if (!(error instanceof FerryError) || error.code !== 'usage') throw error
  throw new SettingError(`${error.info.detail}. Choose another with --udp-port.`)
}

function writableFolder(folder: string): string {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    accessSync(folder, constants.W_OK)
    return folder
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    throw new SettingError(
      `--spool-dir ${JSON.stringify(folder)} is not a writable folder (${code}).`,
    )
  }
}
