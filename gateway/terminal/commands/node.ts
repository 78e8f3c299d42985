import { once } from 'node:events'
import { FerryError } from '../../../shared/errors.ts'
import { dhtSettings, startNode } from '../../dht/join.ts'
import { type Handler, stoppedBy } from '../run-command.ts'
import { screen } from '../screen/screen.ts'

/** Others must be told where a network's first node is, so it has a port that stays the same. */
const FOUNDING_PORT = 49_737

export const node: Handler<{ port?: number; host?: string }> = async ({ flags, signal }) => {
  if (flags.gateway) throw new FerryError('usage', 'a node needs UDP, so it cannot use --gateway')
  const kind = flags.public ? 'public' : 'private'
  const { bootstrap } = dhtSettings({ kind, bootstrap: flags.bootstrap ?? [] })
  const founding = bootstrap.length === 0
  const port = flags.port ?? (founding ? FOUNDING_PORT : 0)
  const running = await startNode({ port, host: flags.host, bootstrap })
  process.stdout.write(`${running.address}\n`)
  screen.say(
    `NODE ${founding ? 'started a new network' : `joined the ${kind} network`}`,
    `  others join it with --bootstrap ${running.address}`,
  )
  if (!signal.aborted) await once(signal, 'abort')
  await running.close()
  // SIGTERM is how a service is stopped, which is no failure.
  if (stoppedBy(signal) !== 'SIGTERM') signal.throwIfAborted()
}
