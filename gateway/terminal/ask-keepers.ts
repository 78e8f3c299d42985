import type { FerryError } from '../../shared/errors.ts'
import { askAfterEach, hasEnded } from '../../shared/parcel/left.ts'
import { attempt } from '../common/disk-errors.ts'
import { reopenNetwork } from './choose-network.ts'
import { type StoredParcel, writeParcel } from './disk/state/left-parcels.ts'
import { namesNetwork, type NetworkFlags } from './flags.ts'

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
  const isNamed = namesNetwork(flags)
  const results = new Map(parcels.map((parcel): [string, Asked] => [parcel.id, { parcel }]))
  const groups = new Map<string, StoredParcel[]>()
  for (const parcel of parcels.filter((it) => !hasEnded(it))) {
    const key = JSON.stringify([parcel.keeper, isNamed || parcel.network])
    groups.set(key, [...(groups.get(key) ?? []), parcel])
  }

  async function ask(group: StoredParcel[]): Promise<void> {
    const network = await reopenNetwork(flags, group[0]!.network)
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
