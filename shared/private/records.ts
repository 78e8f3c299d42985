/** What each side stores so that it can go on after a reload or a kill. Both hold the share's secret. */
import c from 'compact-encoding'
import { position } from './messages.ts'
import { type Codec, optionalUint, struct, type ValueOf } from '../struct.ts'

interface Format<T> {
  encode(record: T): Uint8Array
  /** Null for a record that is damaged, or of a version yet to come. */
  decode(bytes: Uint8Array | null | undefined): T | null
}

function versioned<T>(version: number, record: Codec<T>): Format<T> {
  const codec = struct({ version: c.uint, record })
  return {
    encode: (value) => new Uint8Array(c.encode(codec, { version, record: value })),
    decode(bytes) {
      try {
        return bytes?.[0] === version ? c.decode(codec, new Uint8Array(bytes)).record : null
      } catch {
        return null
      }
    },
  }
}

const share = struct({
  offerId: c.fixed16,
  seed: c.fixed32,
  secret: c.fixed16,
  words: c.array(c.string),
  failedAttempts: c.uint,
  policy: struct({ downloads: optionalUint, approve: c.bool, expiresAt: optionalUint }),
  /** Downloads that are done. */
  served: c.uint,
  /** The tokens of receivers that have accepted and not finished. */
  holders: c.array(c.fixed16),
})

const partial = struct({
  secret: c.fixed16,
  token: c.fixed16,
  skipped: c.buffer,
  position,
  /** All bytes before `position`. */
  bytes: c.uint,
  hashState: c.buffer,
})

export type ShareRecord = ValueOf<typeof share>
export type PartialRecord = ValueOf<typeof partial>

export const shareFormat = versioned(1, share)
export const partialFormat = versioned(1, partial)
