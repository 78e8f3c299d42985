/** Keeps a share listening and announced, through outages, until it closes. */
import { backoff, deferred, ignore, sleep } from './async.ts'
import { type FerryError, toFerryError } from './errors.ts'
import type { Lease, Network } from './network.ts'

/** Trying again would meet the same refusal for as long as the caller holds what it does. */
const REFUSALS = ['limit-listeners', 'limit-announcements']

/**
 * Takes every lease side by side, trying again while the network is down, and closes them all when
 * `signal` aborts.
 */
export function holdLeases(
  network: Network,
  takers: (() => Promise<Lease>)[],
  signal: AbortSignal,
): { ready: Promise<void>; released: Promise<void> } {
  const ready = deferred()
  const taken = takers.map((take) => persist(network, take, signal))
  Promise.all(taken).then(
    () => ready.resolve(),
    (error: FerryError) => ready.reject(error),
  )
  const aborted = new Promise((resolve) => signal.addEventListener('abort', resolve))
  const released = aborted.then(async () => {
    await Promise.all(taken.map((lease) => lease.then((it) => it.close(), ignore)))
  })
  return { ready: ready.promise, released }
}

async function persist(
  network: Network,
  take: () => Promise<Lease>,
  signal: AbortSignal,
): Promise<Lease> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await take()
    } catch (thrown) {
      const error = toFerryError(thrown)
      if (REFUSALS.includes(error.code)) throw error
    }
    await pause(network, backoff(attempt, 500, 10_000), signal)
  }
}

/** Sleeps, but no longer than until the network comes back online. */
export async function pause(network: Network, ms: number, signal: AbortSignal): Promise<void> {
  const online = deferred()
  const unwatch = network.watch(({ state }) => {
    if (state === 'online') online.resolve()
  })
  await Promise.race([sleep(ms, signal), online.promise]).finally(unwatch)
}
