/** The parcels that this user has left, each with the key that can revoke it. */
import {
  isLeftParcel,
  isStale,
  type LeftParcel,
  mayReplace,
} from '../../../../shared/parcel/left.ts'
import { attempt } from '../../../common/disk-errors.ts'
import type { Way } from '../../flags.ts'
import { RecordFolder } from './record-folder.ts'
import { parcelsIn } from './state-folder.ts'

export interface StoredParcel extends LeftParcel {
  /** What stands before `#` in the link. */
  page: string
  /** How its keeper was reached. */
  network: Way
}

const folder = new RecordFolder<StoredParcel>(parcelsIn, isLeftParcel)

/** Oldest first. Those that no keeper can know of any longer are deleted. */
export function readParcels(): StoredParcel[] {
  const parcels = folder.all()
  for (const parcel of parcels.filter(isStale)) forgetParcel(parcel)
  return parcels.filter((parcel) => !isStale(parcel)).sort((a, b) => a.leftAt - b.leftAt)
}

/** Throws `storage-failed` if it cannot. */
export function writeParcel(parcel: StoredParcel): void {
  const stored = folder.read(parcel.id)
  if (!stored || mayReplace(stored, parcel)) folder.write(parcel)
}

export function forgetParcel({ id }: LeftParcel): void {
  attempt(() => folder.remove(id))
}
