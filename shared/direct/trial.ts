/** What the two sides of a trial have in common. */
import { abortable, deferred, onAbort } from '../async.ts'
import { FerryError } from '../errors.ts'
import type { Connection, DirectTransport, Trial } from '../network.ts'
import { Channel } from '../private/channel.ts'
import type { Message } from '../private/messages.ts'

/** Bytes in one side's addresses. */
const MAX_ADDRESS_BYTES = 8192
/** How long the two sides have to connect, measure and move. */
export const TRIAL_MS = 30_000

export type Route = Awaited<Trial['peer']>

/** Copies a `route` out of its frame. Addresses that are too long count as none. */
export function routeOf({ key, addresses }: Message<'route'>): Route {
  const bounded = addresses.length <= MAX_ADDRESS_BYTES ? addresses : []
  return { key: new Uint8Array(key), addresses: new Uint8Array(bounded) }
}

/**
 * Tells the peer this side's addresses, with `key`, and hands the direct channel to `use`. That channel
 * is dropped unless `use` resolves with something before the trial's time is up, or `signal` aborts.
 */
export async function runTrial<T>(
  transport: DirectTransport,
  first: Channel,
  key: Uint8Array,
  { signal, ...ends }: Omit<Trial, 'origin' | 'onConnection'>,
  use: (direct: Channel) => Promise<T | null>,
): Promise<T | null> {
  const [over, searching] = [new AbortController(), new AbortController()]
  const giveUp = (): void => over.abort(new FerryError('connection-lost'))
  const timer = setTimeout(giveUp, TRIAL_MS)
  const release = onAbort(signal, giveUp)
  const connected = deferred<Channel>()
  let direct: Channel | undefined
  let result: T | null = null

  function onConnection(connection: Connection): void {
    if (searching.signal.aborted) return connection.destroy()
    connected.resolve((direct = new Channel(connection, true)))
    searching.abort()
  }

  try {
    const { origin } = first.connection
    const opening = transport.open({ ...ends, origin, signal: searching.signal, onConnection })
    const addresses = await abortable(opening, over.signal)
    // It may wait behind file data, and the peer can connect meanwhile.
    first.send({ type: 'route', key, addresses }).catch(giveUp)
    result = await abortable(connected.promise.then(use), over.signal)
  } catch {
    // The transfer goes on where it is.
  }
  clearTimeout(timer)
  release()
  searching.abort()
  if (result === null) void direct?.abort(new FerryError('connection-lost'))
  return result
}
