import { networkInterfaces } from 'node:os'
import { deferred, ignore, withTimeout } from '../../shared/async.ts'
import { Log } from '../common/log.ts'
import type { StartKeeper } from '../dht/resident.ts'
import { banner } from './banner.ts'
import { startGateway } from './start.ts'
import type { Settings } from './settings/resolve.ts'

/** Runs a gateway as the whole of this process. Resolves with the exit code. */
export async function serveUntilSignal(
  settings: Settings,
  startKeeper: StartKeeper,
): Promise<number> {
  const log = new Log(settings.logLevel)
  const gateway = await startGateway(settings, log, startKeeper)

  // A repeated signal changes nothing: under npm, one Ctrl+C arrives twice.
  const stopped = deferred<number>()
  process.on('SIGTERM', () => stopped.resolve(0))
  process.on('SIGINT', () => stopped.resolve(130))
  if (settings.tlsCert) process.on('SIGHUP', () => gateway.reloadCertificate())
  // One packet that trips a dependency must not end everyone's transfers.
  process.on('uncaughtException', (error) => gateway.fault(error))
  process.stdout.on('error', ignore)

  process.stdout.write(banner(settings, gateway, networkInterfaces()))
  log.event('started', { network: settings.network.kind, port: gateway.port })

  const code = await stopped.promise
  log.event('draining')
  try {
    await withTimeout(gateway.drain(), settings.drainMs, () => new Error('drain timed out'))
    log.event('stopped')
    return code
  } catch (error) {
    log.problem('drain did not finish', error)
    return 1
  }
}
