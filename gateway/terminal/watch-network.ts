import { deferred } from '../../shared/async.ts'
import type { Network } from '../../shared/network.ts'
import { explain, toError } from './screen/explain.ts'
import { screen } from './screen/screen.ts'

export interface NetworkWatch {
  /** Rejects if the network fails before the command has `started`. */
  failed: Promise<never>
  started(): void
  stop(): void
}

/** For a command that waits for others: a network that fails at the start is an error; later, it is news. */
export function watchNetwork(network: Network): NetworkWatch {
  const failed = deferred<never>()
  let started = false
  let offline = false
  const look = (): void => {
    const { state, error } = network.status
    if (error && !started) failed.reject(toError(error))
    else if (error && !offline) screen.say(`  offline, and trying again: ${explain(error)}`)
    else if (state === 'online' && offline) screen.say('  online again')
    offline = error !== undefined || (offline && state !== 'online')
  }
  const stop = network.watch(look)
  look()
  return { failed: failed.promise, started: () => void (started = true), stop }
}
