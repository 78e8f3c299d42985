/** A parcel's list: its offer and the hash of all else in it, signed with the share's key. */
import c from 'compact-encoding'
import { concat, join } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { hashOf } from '../hash/blake3.ts'
import { isSignedBy } from '../keys.ts'
import { MAX_MESSAGE } from '../limits.ts'
import type { KeyPair } from '../network.ts'
import { derive } from '../private/derive.ts'
import { type Body, decodeMessages, encodeMessage } from '../private/messages.ts'
import { pageOf, type PreparedOffer, readOffer } from '../private/offer.ts'
import { struct } from '../struct.ts'
import type { Entry } from '../transfer/source.ts'
import { sign } from '../private/signatures.ts'
import type { Ticket } from './proofs.ts'

const VERSION = 1
const HASH_BYTES = 32
const SIGNATURE_BYTES = 64

const body = struct({
  version: c.uint,
  /** Of all files together, which for a stream the offer does not say. */
  bytes: c.uint,
  picturesHash: c.fixed32,
  hashes: c.buffer,
  pages: c.array(c.buffer),
})

export interface Contents {
  bytes: number
  /** Each entry's BLAKE3 hash, end to end. */
  hashes: Uint8Array
  picturesHash: Uint8Array
}

export interface ParcelList extends Contents {
  entries: Entry[]
}

export function hashAt({ hashes }: Contents, index: number): Uint8Array {
  return hashes.subarray(index * HASH_BYTES, (index + 1) * HASH_BYTES)
}

export async function encodeList(
  offer: PreparedOffer,
  contents: Contents,
  owner: KeyPair,
): Promise<Uint8Array> {
  const pages = offer.pages.map((page) => join(encodeMessage({ type: 'entries', ...pageOf(page) })))
  const bytes = c.encode(body, { version: VERSION, ...contents, pages })
  return concat(sign(owner, await signable(bytes)).signature, bytes)
}

/** Rejects with `bad-parcel` unless the ticket's key has signed this list, of the ticket's offer. */
export async function decodeList(
  signed: Uint8Array,
  secret: Uint8Array,
  { key, offerId }: Ticket,
): Promise<ParcelList> {
  const bytes = signed.subarray(SIGNATURE_BYTES)
  if (!isSignedBy(key, await signable(bytes), signed.subarray(0, SIGNATURE_BYTES))) {
    throw new FerryError('bad-parcel', 'the sender has not signed its list')
  }
  if (bytes[0] !== VERSION) throw new FerryError('incompatible')
  const { pages, ...contents } = c.decode(body, bytes)
  let read = 0
  const nextPage = (): Body<'entries'> => {
    const page = pages[read++]
    const [message] = page && page.length <= MAX_MESSAGE ? decodeMessages(page) : []
    if (message?.type === 'entries') return message
    throw new FerryError('bad-peer', 'a malformed list')
  }
  const count = Math.ceil(contents.hashes.length / HASH_BYTES)
  return { ...contents, entries: await readOffer(nextPage, count, { secret, offerId }) }
}

async function signable(bytes: Uint8Array): Promise<Uint8Array> {
  return derive('parcelList', await hashOf(bytes))
}
