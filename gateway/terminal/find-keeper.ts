import { abortable, deferred } from '../../shared/async.ts'
import { fromHex, toHex } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import type { Network } from '../../shared/network.ts'
import { withKeeper } from '../../shared/parcel/keeper-line.ts'
import type { Terms } from '../../shared/parcel/messages.ts'
import { ALL_KEEPERS } from '../../shared/parcel/proofs.ts'
import { toError } from './screen/explain.ts'

const MAX_TRIED = 8

export interface ChosenKeeper {
  key: Uint8Array
  terms: Terms
  /** Who has vouched for it. One that was only found on the network could be anyone. */
  namedBy: 'flag' | 'gateway' | 'nobody'
}

/** The one that a flag names, else the gateway's, else any on a network that is not public. */
export async function findKeeper(
  network: Network,
  named: string | undefined,
  viaGateway: boolean,
  signal: AbortSignal,
): Promise<ChosenKeeper> {
  await abortable(whenOnline(network), signal)
  const { keeper, kind } = network.status
  const namedBy = named ? 'flag' : keeper ? 'gateway' : 'nobody'
  const keys = new Set((named ?? keeper) ? [(named ?? keeper)!] : [])
  if (keys.size === 0 && !viaGateway && kind !== 'public') {
    for await (const { publicKey } of network.lookup(ALL_KEEPERS, signal)) {
      if (keys.size < MAX_TRIED) keys.add(toHex(publicKey))
    }
  }
  if (keys.size === 0) throw new FerryError('no-keeper')
  const found = new AbortController()
  const asked = [...keys]
    .map(fromHex)
    .map((key) =>
      withKeeper(network, key, found.signal, ({ terms }) =>
        Promise.resolve({ key, terms, namedBy } as const),
      ),
    )
  // If none answers, the first one's error says why.
  const first = Promise.any(asked).catch(() => asked[0]!)
  return abortable(first, signal).finally(() => found.abort())
}

function whenOnline(network: Network): Promise<void> {
  const settled = deferred()
  const look = (): void => {
    const { state, error } = network.status
    if (error) settled.reject(toError(error))
    else if (state === 'online') settled.resolve()
  }
  const unwatch = network.watch(look)
  look()
  return settled.promise.finally(unwatch)
}
