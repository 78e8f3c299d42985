/**
 * Who gets a parcel's downloads. Each function gives the record as it should be next, and gives the
 * same again if it is repeated, as it may be after a write whose answer was lost.
 */
import { equal } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import { isEnding, type Tally } from '../../shared/parcel/messages.ts'
import type { Claimant } from '../../shared/private/claim.ts'
import { ended, type ParcelRecord, type Place, servedOf } from './record.ts'

/** Nobody is there to ask, so a reader who has been away this long loses its place to a newcomer. */
export const LAPSE_MS = 10 * 60_000
export const MAX_PLACES = 256

/** Throws, with the reason, unless the parcel is there to be read. */
export function whileKept(record: ParcelRecord | null): ParcelRecord {
  if (record?.state === 'kept') return record
  throw new FerryError(record && isEnding(record.state) ? record.state : 'connection-lost')
}

/** Gives a receiver a place, or moves the one that it has on to `stage`. Throws if there is none. */
export function take(
  record: ParcelRecord,
  claimant: Claimant,
  stage: Place['stage'],
): ParcelRecord {
  const own = placeOf(record, claimant)
  const others = record.places.filter((place) => place !== own)
  // One that has had every byte may have saved them, so its place never lapses.
  const kept = own?.stage === 'finishing' && stage === 'reading' ? own.stage : stage
  const place = { ...claimant, stage: kept, seenAt: Date.now() }
  return { ...record, places: [...(own ? others : withRoom(record)), place] }
}

export function release(record: ParcelRecord, claimant: Claimant): ParcelRecord {
  const own = placeOf(record, claimant)
  return own ? { ...record, places: record.places.filter((place) => place !== own) } : record
}

export function countDone(record: ParcelRecord, claimant: Claimant): ParcelRecord {
  if (placeOf(record, claimant)?.stage !== 'finishing') return record
  return unlessSpent({ ...release(record, claimant), servedByKeeper: record.servedByKeeper + 1 })
}

/** Follows the sender's own count, and gives a place to each of its receivers who asks and can have one. */
export function withTally(record: ParcelRecord, { served, holders }: Tally): ParcelRecord {
  const isListed = ({ token }: Place): boolean => holders.some((it) => equal(it.token, token))
  let next = {
    ...record,
    servedBySender: Math.max(record.servedBySender, served),
    places: record.places.filter((place) => place.stage !== 'sender' || isListed(place)),
  }
  for (const { token, signed, asks } of holders) {
    try {
      if (asks) next = take(next, { token, signed }, 'sender')
    } catch {
      // The answer lists those who have a place.
    }
  }
  return unlessSpent(next)
}

function unlessSpent(record: ParcelRecord): ParcelRecord {
  return servedOf(record) < (record.downloads ?? Infinity) ? record : ended(record, 'share-taken')
}

function placeOf({ places }: ParcelRecord, { token, signed }: Claimant): Place | undefined {
  const place = places.find((it) => equal(it.token, token))
  if (place?.signed && !signed) throw new FerryError('share-taken')
  return place
}

/** The places that stay if there is to be one more. */
function withRoom(record: ParcelRecord): Place[] {
  const { places, downloads, until } = record
  if (Date.now() >= until) throw new FerryError('share-expired')
  const free = (downloads ?? Infinity) - servedOf(record)
  if (places.length < Math.min(free, MAX_PLACES)) return places
  const [longestAway] = places
    .filter(
      ({ stage, seenAt }) =>
        (stage === 'reading' || downloads === null) && Date.now() - seenAt >= LAPSE_MS,
    )
    .sort((a, b) => a.seenAt - b.seenAt)
  if (longestAway && places.length <= free) return places.filter((place) => place !== longestAway)
  throw new FerryError(places.length < free ? 'connection-lost' : 'share-taken')
}
