/** The names of a parcel, and the signatures by which its reader, owner and keeper show who they are. */
import { ed25519 } from '@noble/curves/ed25519.js'
import { isSignedBy, keyPair } from '../keys.ts'
import type { KeyPair } from '../network.ts'
import { derive } from '../private/derive.ts'

const ID_BYTES = 16
const SEED_BYTES = 32

export interface Signed {
  key: Uint8Array
  signature: Uint8Array
}

/** The owner's word that it has left this offer with this keeper. `key` is the share's. */
export interface Ticket extends Signed {
  offerId: Uint8Array
}

type Role = 'parcelReader' | 'parcelOwner' | 'keeper'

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

export function sign({ publicKey, secretKey }: KeyPair, message: Uint8Array): Signed {
  return { key: publicKey, signature: ed25519.sign(message, secretKey.subarray(0, SEED_BYTES)) }
}

/** Good on the connection with this handshake hash, and on no other. */
export function prove(role: Role, keys: KeyPair, handshakeHash: Uint8Array): Signed {
  return sign(keys, derive(role, handshakeHash))
}

export function isProof(role: Role, proof: Signed, handshakeHash: Uint8Array): boolean {
  return isSignedBy(proof.key, derive(role, handshakeHash), proof.signature)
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
