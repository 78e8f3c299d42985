import type { FerryError } from '../../shared/errors.ts'
import type { Network } from '../../shared/network.ts'
import { askAfterEach, hasEnded } from '../../shared/parcel/left.ts'
import { attempt } from '../common/disk-errors.ts'
import { withoutLogin } from '../common/login.ts'
import { openNetwork } from './choose-network.ts'
import { defaultGateway } from './defaults.ts'
import { type StoredParcel, writeParcel } from './disk/state/left-parcels.ts'
import type { NetworkFlags } from './flags.ts'

export interface Asked {
  parcel: StoredParcel
  /** Why its keeper did not answer. The parcel is then as it was last known. */
  error?: FerryError
}

/** Brings each record up to date, by the way that its parcel was left unless the flags name another. */
export async function askKeepers(
  parcels: StoredParcel[],
  flags: NetworkFlags,
  signal: AbortSignal,
): Promise<Asked[]> {
  const isNamed = Boolean(flags.gateway ?? flags.bootstrap ?? flags.public)
  const results = new Map(parcels.map((parcel): [string, Asked] => [parcel.id, { parcel }]))
  const groups = new Map<string, StoredParcel[]>()
  for (const parcel of parcels.filter((it) => !hasEnded(it))) {
    const key = JSON.stringify([parcel.keeper, isNamed || parcel.network])
    groups.set(key, [...(groups.get(key) ?? []), parcel])
  }

  async function ask(group: StoredParcel[]): Promise<void> {
    const network = await (isNamed ? openNetwork(flags) : reopen(group[0]!.network, flags))
    for await (const result of askAfterEach(network, group, signal)) {
      results.set(result.parcel.id, result)
      if (!result.error) attempt(() => writeParcel(result.parcel))
    }
    await network.close()
  }
  await Promise.all([...groups.values()].map(ask))
  signal.throwIfAborted()
  return [...results.values()]
}

/** A token is for the saved gateway, or one that is named now, and not for whichever was used once. */
function reopen(
  way: StoredParcel['network'],
  { token, public: isPublic }: NetworkFlags,
): Promise<Network> {
  const { gateway } = way
  if (!gateway) return openNetwork({ ...way, public: isPublic ?? way.public, token })
  const saved = defaultGateway()
  if (saved && withoutLogin(saved) === withoutLogin(gateway))
    return openNetwork({ gateway: saved, token })
  return openNetwork({}, { url: gateway, evident: false })
}
