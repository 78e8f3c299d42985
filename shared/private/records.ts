/** What each side stores so that it can go on after a reload or a kill. Both hold the share's secret. */
import c from 'compact-encoding'
import { type Codec, nullable, oneOf, optionalUint, struct, type ValueOf } from '../struct.ts'
import { emptyChain } from './resume-check.ts'
import { chain, position } from './messages.ts'

export interface Format<T> {
  /** In the newest version. */
  encode(record: T): Uint8Array
  /** Null for a record that is damaged, or of a version yet to come. */
  decode(bytes: Uint8Array | null | undefined): T | null
}

/** `older` reads each earlier version, from 1 on, as the newest. */
export function versioned<T>(older: ((body: Uint8Array) => T)[], newest: Codec<T>): Format<T> {
  const readers = [...older, (body: Uint8Array) => c.decode(newest, body)]
  const codec = struct({ version: c.uint, record: newest })
  return {
    encode: (record) => new Uint8Array(c.encode(codec, { version: readers.length, record })),
    decode(bytes) {
      try {
        return (bytes && readers[bytes[0]! - 1]?.(new Uint8Array(bytes.subarray(1)))) ?? null
      } catch {
        return null
      }
    },
  }
}

const shareFields = {
  offerId: c.fixed16,
  seed: c.fixed32,
  secret: c.fixed16,
  words: c.array(c.string),
  failedAttempts: c.uint,
  policy: struct({ downloads: optionalUint, approve: c.bool, expiresAt: optionalUint }),
  /** Downloads that are done. */
  served: c.uint,
}

const share = struct({
  ...shareFields,
  /** Receivers that have accepted and not finished. */
  holders: c.array(struct({ token: c.fixed16, signed: c.bool, admitted: c.bool })),
  /** Whether the link names the share's key. */
  named: c.bool,
  /** How far off the expiry was when it was set, in milliseconds. */
  lifetime: optionalUint,
  /** Set once a keeper has been sent any of it. `off`: that came to nothing. */
  copy: nullable(
    struct({
      keeper: c.fixed32,
      lifetime: c.uint,
      stage: oneOf(['leaving', 'handed', 'off'] as const),
    }),
  ),
})

function shareFrom1(body: Uint8Array): ShareRecord {
  const { holders, ...rest } = c.decode(
    struct({ ...shareFields, holders: c.array(c.fixed16) }),
    body,
  )
  return {
    ...rest,
    holders: holders.map((token) => ({ token, signed: false, admitted: true })),
    named: false,
    lifetime: null,
    copy: null,
  }
}

const partialFields = {
  secret: c.fixed16,
  token: c.fixed16,
  skipped: c.buffer,
  position,
  /** All bytes before `position`. */
  bytes: c.uint,
  hashState: c.buffer,
}

const partial = struct({
  ...partialFields,
  chain,
  /** The seed of the key that signs for the token. */
  seed: nullable(c.fixed32),
  /** The only key that is believed to be the sender's. */
  sender: nullable(c.fixed32),
  /** Set if the receiver came by the code, so that typing it again finds this record. */
  codeMark: nullable(c.fixed32),
})

function partialFrom1(body: Uint8Array): PartialRecord {
  const old = c.decode(struct(partialFields), body)
  return { ...old, chain: emptyChain(old.position.index), seed: null, sender: null, codeMark: null }
}

export type ShareRecord = ValueOf<typeof share>
export type PartialRecord = ValueOf<typeof partial>

export const shareFormat = versioned([shareFrom1], share)
export const partialFormat = versioned([partialFrom1], partial)
