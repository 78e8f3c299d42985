/** The parcels that this browser has left, each with the key that can revoke it. */
import { ignore } from '../../shared/async.ts'
import { isLeftParcel, isStale, type LeftParcel, mayReplace } from '../../shared/parcel/left.ts'
import { Table } from './database.ts'

const table = new Table<LeftParcel>('hyperferry-parcels', 'parcels', 1)
/** Where storage is switched off or full, a record lasts as long as the page. */
const unstored = new Map<string, LeftParcel>()

/** Newest first. Those that no keeper can know of any longer are deleted. */
export async function leftParcels(): Promise<LeftParcel[]> {
  const stored = (await table.all()).filter((row) => isLeftParcel(row) && !unstored.has(row.id))
  for (const { id } of stored.filter(isStale)) void forgetParcel(id)
  return [...stored, ...unstored.values()]
    .filter((it) => !isStale(it))
    .sort((a, b) => b.leftAt - a.leftAt)
}

/** Unless `isNew`, a record that has been forgotten meanwhile stays so. */
export async function saveParcel(left: LeftParcel, isNew: boolean): Promise<void> {
  await table
    .setIf(left, (stored) => (stored ? mayReplace(stored, left) : isNew || unstored.has(left.id)))
    .then(
      () => unstored.delete(left.id),
      () => unstored.set(left.id, left),
    )
}

export async function forgetParcel(id: string): Promise<void> {
  unstored.delete(id)
  await table.set(id, null).catch(ignore)
}
