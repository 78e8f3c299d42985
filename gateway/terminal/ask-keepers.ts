import { fromHex } from '../../shared/bytes.ts'
import { type FerryError, toFerryError } from '../../shared/errors.ts'
import { withKeeper } from '../../shared/parcel/keeper-line.ts'
import { askAfter, hasEnded } from '../../shared/parcel/left.ts'
import { attempt } from '../common/disk-errors.ts'
import { openNetwork } from './choose-network.ts'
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
  const { gateway, bootstrap, public: isPublic, token } = flags
  const given =
    gateway || bootstrap || isPublic ? { gateway, bootstrap, public: isPublic } : undefined
  const results = parcels.map((parcel): Asked => ({ parcel }))
  const groups = new Map<string, Asked[]>()
  for (const result of results.filter(({ parcel }) => !hasEnded(parcel))) {
    const key = JSON.stringify([result.parcel.keeper, given ?? result.parcel.network])
    groups.set(key, [...(groups.get(key) ?? []), result])
  }

  async function ask(waiting: Asked[]): Promise<void> {
    const { keeper, network: way } = waiting[0]!.parcel
    const network = await openNetwork({
      ...way,
      ...(isPublic === false && { public: false }),
      ...given,
      token,
    })
    await withKeeper(network, fromHex(keeper), signal, async (line) => {
      for (let next = waiting[0]; next; waiting.shift(), next = waiting[0]) {
        const parcel = (next.parcel = { ...next.parcel, ...(await askAfter(line, next.parcel)) })
        attempt(() => writeParcel(parcel))
      }
    }).finally(() => network.close())
  }
  const asking = [...groups.values()].map((waiting) =>
    ask(waiting).catch((error: unknown) =>
      waiting.forEach((it) => (it.error = toFerryError(error))),
    ),
  )
  await Promise.all(asking)
  signal.throwIfAborted()
  return results
}
