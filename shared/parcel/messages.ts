/** What is said to and by a keeper. docs/parcel-protocol.md gives the meaning. */
import c from 'compact-encoding'
import { MIB } from '../limits.ts'
import { signed } from '../private/signatures.ts'
import { nullable, oneOf, optionalUint, struct, type ValueOf } from '../struct.ts'
import { section, type Sizes } from './chunks.ts'
import type { Ticket } from './proofs.ts'

export const PARCEL_VERSION = 1

/** Sealed bytes that an owner may have sent and a keeper not yet flushed. */
export const UPLOAD_WINDOW = 16 * MIB
/** Chunks in one `read`, and in all that a keeper has yet to answer. */
export const MAX_READ = 8
export const MAX_UNANSWERED = 64

/** Why a parcel is no more, as a receiver is told. */
export const PARCEL_ENDINGS = [
  'share-taken',
  'share-expired',
  'share-revoked',
  'share-removed',
] as const
export type ParcelEnding = (typeof PARCEL_ENDINGS)[number]

/** Append only. An upload that was `abandoned` may begin again. */
export const parcelState = oneOf([
  'none',
  'arriving',
  'abandoned',
  'kept',
  ...PARCEL_ENDINGS,
] as const)
export type ParcelState = ValueOf<typeof parcelState>

export function isEnding(word: string): word is ParcelEnding {
  return (PARCEL_ENDINGS as readonly string[]).includes(word)
}

export const ticket = struct<Ticket>({ key: c.fixed32, offerId: c.fixed16, signature: c.fixed64 })
export const sizes = struct<Sizes>({ content: c.uint, pictures: c.uint, list: c.uint })

const terms = struct({
  /** Bytes of files in one parcel, and that there is room for now. */
  maxBytes: c.uint,
  room: c.uint,
  /** In milliseconds. */
  maxLifetime: c.uint,
  needsToken: c.bool,
})
export type Terms = ValueOf<typeof terms>

/** The downloads that the sender has given out itself. One that `asks` is not sure of its place yet. */
const tally = struct({
  served: c.uint,
  holders: c.array(struct({ token: c.fixed16, signed: c.bool, asks: c.bool })),
})
export type Tally = ValueOf<typeof tally>

/** A message's number is `FIRST_PARCEL_NUMBER` plus its place here. Append only. */
export const PARCEL_BODIES = {
  keeper: struct({ version: c.uint, proof: signed, terms }),
  open: struct({ reader: signed, owner: nullable(signed) }),
  parcel: struct({
    state: parcelState,
    ticket: nullable(ticket),
    sizes,
    msLeft: c.uint,
    downloads: optionalUint,
    served: c.uint,
    holders: c.array(c.fixed16),
  }),
  put: struct({ ticket, bytes: optionalUint, token: c.string, afresh: c.bool }),
  held: struct({ chunks: c.uint, nonce: c.buffer }),
  section: struct({ section }),
  stored: struct({ received: c.uint, flushed: c.uint }),
  keep: struct({ sizes, lifetime: c.uint, downloads: optionalUint, tally }),
  tally: struct({ tally }),
  drop: struct({
    as: oneOf(['abandoned', 'share-taken', 'share-expired', 'share-revoked'] as const),
  }),
  place: struct({ step: oneOf(['ask', 'take', 'finish', 'done'] as const) }),
  placed: struct({}),
  read: struct({ section, from: c.uint, count: c.uint, frameBytes: c.uint }),
}

export const FIRST_PARCEL_NUMBER = 64
