/** The names and keys of a parcel, and its owner's ticket. */
import { isSignedBy, keyPair } from '../keys.ts'
import type { KeyPair } from '../network.ts'
import { derive } from '../private/derive.ts'
import { sign, type Signed } from '../private/signatures.ts'

const ID_BYTES = 16

/** The owner's word that it has left this offer with this keeper. `key` is the share's. */
export interface Ticket extends Signed {
  offerId: Uint8Array
}

/** Every keeper of a network that is not public announces its key here. */
export const ALL_KEEPERS = derive('allKeepers')

/** Whoever holds the link has these. The secret cannot be worked out from them. */
export function readerKeys(secret: Uint8Array): KeyPair {
  return keyPair(derive('readerSeed', secret))
}

export function parcelIdOf(readerKey: Uint8Array): Uint8Array {
  return derive('parcelId', readerKey).subarray(0, ID_BYTES)
}

/** Where a parcel's keeper announces its key. */
export function parcelTopic(id: Uint8Array): Uint8Array {
  return derive('parcelTopic', id)
}

/** Where each process that holds a keeper's key announces the key that it listens on. */
export function keeperTopic(keeper: Uint8Array): Uint8Array {
  return derive('keeperTopic', keeper)
}

export function makeTicket(
  owner: KeyPair,
  id: Uint8Array,
  keeper: Uint8Array,
  offerId: Uint8Array,
): Ticket {
  return { ...sign(owner, derive('ticket', id, keeper, offerId)), offerId }
}

export function isTicketFor(ticket: Ticket, id: Uint8Array, keeper: Uint8Array): boolean {
  return isSignedBy(ticket.key, derive('ticket', id, keeper, ticket.offerId), ticket.signature)
}
