/** What the `keeper` command does. Each function resolves with the exit code. */
import { existsSync } from 'node:fs'
import { collectDefaultMetrics, Registry } from 'prom-client'
import { deferred, ignore, withTimeout } from '../../shared/async.ts'
import { toHex } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import { parseInvite } from '../../shared/invite/invite.ts'
import { parcelIdOf, readerKeys } from '../../shared/parcel/proofs.ts'
import { KEEPER, KEEPER_ALONE } from '../common/keeper-settings.ts'
import { Log } from '../common/log.ts'
import { serveMetrics } from '../common/metrics-server.ts'
import { type Flags, readTable, SettingError } from '../common/settings.ts'
import { joinDht } from '../dht/join.ts'
import { defaultSpoolDirectory } from '../dht/spool.ts'
import { Parcels } from './parcels.ts'
import { ended } from './record.ts'
import { openShelf } from './shelves/open.ts'
import { startKeeper } from './start.ts'

const STOP_MS = 8000

export async function keepUntilSignal(shelf: string, flags: Flags): Promise<number> {
  const own = readTable(KEEPER_ALONE, flags, process.env)
  const settings = readTable(KEEPER, flags, process.env)
  const { bootstrap, metricsPort, metricsHost } = own
  if (flags.gateway) throw new SettingError('A keeper needs UDP, so it cannot use --gateway.')
  if (!own.public && bootstrap.length === 0) {
    throw new SettingError(
      'A keeper needs a network. Add --public, or --bootstrap for a private one.',
    )
  }
  const log = new Log(own.logLevel)
  const registry = new Registry()
  collectDefaultMetrics({ register: registry })
  const kind = own.public ? 'public' : 'private'
  const joined = await joinDht({ kind, bootstrap }, { port: own.udpPort })
  if (!joined.ready()) throw new FerryError('dht-unreachable')
  const spoolDirectory = defaultSpoolDirectory()
  const keeper = await startKeeper(shelf, settings, { joined, spoolDirectory, registry, log })

  const stopped = deferred<number>()
  process.on('SIGTERM', () => stopped.resolve(0))
  process.on('SIGINT', () => stopped.resolve(130))
  process.on('uncaughtException', (error) => log.problem('fault', error))
  process.stdout.on('error', ignore)
  const metrics =
    metricsPort !== undefined && (await serveMetrics(registry, metricsPort, metricsHost))
  await Promise.race([keeper.ready, stopped.promise])
  log.event('started', { network: kind, ...(metrics && { metrics }) })
  process.stdout.write(`${toHex(keeper.key)}\n`)

  const code = await stopped.promise
  const stopping = keeper.close().then(() => joined.close())
  await withTimeout(stopping, STOP_MS, () => new Error()).catch(ignore)
  log.event('stopped')
  return code
}

/** It works on the shelf itself, so a keeper may be running or not. */
export async function removeParcel(address: string, link: string): Promise<number> {
  process.title = 'hyperferry keeper'
  const invite = parseInvite(link)
  if (invite.kind !== 'link')
    throw new SettingError('--remove takes a link. A code leads to no parcel.')
  if (!address.includes('://') && !existsSync(address)) {
    throw new SettingError(`There is no folder ${JSON.stringify(address)}.`)
  }
  const parcels = new Parcels((await openShelf(address, process.env)).shelf)
  const id = toHex(parcelIdOf(readerKeys(invite.secret).publicKey))
  const record = await parcels.update(id, (found) => found && ended(found, 'share-removed'))
  if (!record) throw new SettingError('This shelf has no parcel for that link.')
  await parcels.tidy(id)
  process.stderr.write('The parcel is deleted, and its link says that it was removed.\n')
  return 0
}
