/** All that a keeper knows of one parcel, as it lies on the shelf. */
import c from 'compact-encoding'
import { EXPIRY_GRACE_MS } from '../../shared/limits.ts'
import { REMEMBERED_MS } from '../../shared/parcel/left.ts'
import { type ParcelEnding, parcelState, sizes, ticket } from '../../shared/parcel/messages.ts'
import type { Message } from '../../shared/private/messages.ts'
import { versioned } from '../../shared/private/records.ts'
import { oneOf, optionalUint, struct, type ValueOf } from '../../shared/struct.ts'

/** One upload's share of the content: its parts are named after it, and start at chunk `from`. */
const run = struct({ name: c.fixed(8), from: c.uint })

/** A download that is under way: from the sender, from a keeper, or with only its receipt to come. */
const place = struct({
  token: c.fixed16,
  signed: c.bool,
  stage: oneOf(['sender', 'reading', 'finishing'] as const),
  seenAt: c.uint,
})

const record = struct({
  state: parcelState,
  ticket,
  /** When an upload counts as abandoned, a parcel expires, or an ending is forgotten. */
  until: c.uint,
  /** About what its parts take up. 0 once an ended parcel's are deleted. */
  bytes: c.uint,
  runs: c.array(run),
  sizes,
  downloads: optionalUint,
  servedBySender: c.uint,
  servedByKeeper: c.uint,
  places: c.array(place),
})

export type Run = ValueOf<typeof run>
export type Place = ValueOf<typeof place>
export type ParcelRecord = ValueOf<typeof record>

export const recordFormat = versioned([], record)

export const NO_SIZES = { content: 0, pictures: 0, list: 0 }

export function isOver({ state }: ParcelRecord): boolean {
  return state !== 'arriving' && state !== 'kept'
}

export function servedOf({ servedBySender, servedByKeeper }: ParcelRecord): number {
  return servedBySender + servedByKeeper
}

/** It is remembered for a while, so that a link can say why it no longer works. */
export function ended(record: ParcelRecord, state: ParcelEnding | 'abandoned'): ParcelRecord {
  const since = Math.max(Date.now(), record.state === 'kept' ? record.until : 0)
  const until = since + (state === 'abandoned' ? EXPIRY_GRACE_MS : REMEMBERED_MS)
  return { ...record, state, until, bytes: record.bytes + 1, runs: [], sizes: NO_SIZES, places: [] }
}

/** When something of it is next to be deleted. Whoever is receiving as it expires may finish. */
export function dueAt(record: ParcelRecord): number {
  const { state, until, bytes, places } = record
  if (isOver(record)) return bytes > 0 ? 0 : until
  const receiving = places.some(({ seenAt }) => seenAt > until - EXPIRY_GRACE_MS)
  return state === 'kept' && receiving ? until + EXPIRY_GRACE_MS : until
}

/** What a reader is told, and with `isOwner` what the owner is. */
export function viewOf(record: ParcelRecord | null, isOwner: boolean): Message<'parcel'> {
  const blank = {
    ticket: null,
    sizes: NO_SIZES,
    msLeft: 0,
    downloads: null,
    served: 0,
    holders: [],
  }
  if (!record) return { type: 'parcel', state: 'none', ...blank }
  const { state, ticket, sizes, until, downloads, places } = record
  if (!isOwner) return { type: 'parcel', state, ...blank, ticket, sizes }
  const msLeft = Math.max(0, until - Date.now())
  return {
    type: 'parcel',
    state: state === 'kept' && msLeft === 0 ? 'share-expired' : state,
    ...{ ticket, sizes, msLeft, downloads },
    served: servedOf(record),
    holders: places.map(({ token }) => token),
  }
}
