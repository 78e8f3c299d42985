import type { JoinedDht } from '../../dht/join.ts'
import type { Quota, SpoolSpace } from '../../dht/spool.ts'
import type { Announcements } from './announcements.ts'
import type { Listeners } from './listeners.ts'
import type { RelayOptions, RelayStats } from './options.ts'

/** What all clients of one relay share. */
export interface CommonState {
  joined: JoinedDht
  options: RelayOptions
  listeners: Listeners
  announcements: Announcements
  space: SpoolSpace
  /** What the windows of all streams together may have beyond their first size. */
  widening: Quota
  totals: Pick<RelayStats, 'bytesFromClients' | 'bytesToClients' | 'lookups'>
}
