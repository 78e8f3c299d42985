/** An inbox: a key that listens, and says nothing to a caller until it has shown a key that is admitted. */
import { withTimeout } from '../async.ts'
import { toHex } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { holdLeases } from '../leases.ts'
import type { KeyPair, Network } from '../network.ts'
import type { Channel } from '../private/channel.ts'
import { Connections } from '../private/connections.ts'
import type { Message } from '../private/messages.ts'
import { isProof } from '../private/signatures.ts'
import { INBOX_VERSION } from './messages.ts'

/** How long a caller has to say who it is, and again to say what it wants. */
const STEP_MS = 10_000

export type Errand = 'deliver' | 'ask' | 'remember' | 'watch'

/** Each answers one errand on its channel, or throws to refuse it. `caller` is a key in hex. */
export type Errands = {
  [T in Errand]?: (errand: Message<T>, channel: Channel, caller: string) => Promise<void>
}

export interface Inbox {
  /** Resolves once it can be called. Rejects if the gateway allows no more listeners. */
  ready: Promise<void>
  /** Resolves once it has stopped listening. */
  closed: Promise<void>
}

/** Listens, through outages, until `signal` aborts. */
export function openInbox(
  network: Network,
  keys: KeyPair,
  admits: (caller: string) => boolean,
  errands: Errands,
  signal: AbortSignal,
): Inbox {
  const connections = new Connections()
  const listen = (): ReturnType<Network['listen']> =>
    network.listen(keys, (connection) => {
      if (signal.aborted) connection.destroy()
      else connections.add(connection, (channel) => serve(channel))
    })
  const { ready, released } = holdLeases(network, [listen], signal)
  return { ready, closed: released.then(() => connections.abort(lost())) }

  async function serve(channel: Channel): Promise<void> {
    const caller = await identify(channel).catch(() => undefined)
    if (caller === undefined || !admits(caller)) return channel.abort(lost())
    try {
      const errand = await promptly(channel.expect(...(Object.keys(errands) as Errand[])))
      if (signal.aborted || !admits(caller)) throw lost()
      if (errand.type === 'watch') connections.know(channel)
      const answer = errands[errand.type] as NonNullable<Errands[Errand]>
      await answer(errand as never, channel, caller)
      await channel.close()
    } catch (error) {
      await channel.abort(toFerryError(error))
    }
  }
}

async function identify(channel: Channel): Promise<string | undefined> {
  const { version, caller } = await promptly(channel.expect('call'))
  const sound = isProof('caller', caller, channel.connection.handshakeHash)
  return sound && version >= INBOX_VERSION ? toHex(caller.key) : undefined
}

export function promptly<T>(step: Promise<T>): Promise<T> {
  return withTimeout(step, STEP_MS, lost)
}

/** To abort a channel with this drops it without a word. */
export function lost(): FerryError {
  return new FerryError('connection-lost')
}
