/** A keeper's settings, which `serve` and `keeper` both have. */
import { one, optional, PROCESS, type Values } from './settings.ts'
import * as kinds from './value-kinds.ts'

export const KEEPER = {
  maxParcel: one('keeper-max-parcel', kinds.size(1), '10GiB', 'Bytes of files in one parcel'),
  maxTotal: one('keeper-max-total', kinds.size(1), '100GiB', 'Bytes of all parcels together'),
  minFree: one(
    'keeper-min-free',
    kinds.size(),
    '1GiB',
    'Free space that parcels leave on the disk',
  ),
  maxLifetime: one('keeper-max-time', kinds.span, '7d', 'The longest that a parcel is kept'),
  uploadsPerHour: one(
    'keeper-max-uploads',
    kinds.count,
    '60',
    'Parcels that one IPv4 address or IPv6 /64 may start in an hour',
  ),
  token: optional('keeper-token', kinds.secret, 'Needed to leave a parcel, and not to collect one'),
}

export type KeeperSettings = Values<typeof KEEPER>

/** What a keeper by itself has besides. */
export const KEEPER_ALONE = PROCESS
