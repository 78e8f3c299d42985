/** Signatures by which a party shows, on one connection, that it holds a key. */
import { ed25519 } from '@noble/curves/ed25519.js'
import c from 'compact-encoding'
import { isSignedBy } from '../keys.ts'
import type { KeyPair } from '../network.ts'
import { struct } from '../struct.ts'
import { derive } from './derive.ts'

const SEED_BYTES = 32

export interface Signed {
  key: Uint8Array
  signature: Uint8Array
}

export const signed = struct<Signed>({ key: c.fixed32, signature: c.fixed64 })

type Role = 'parcelReader' | 'parcelOwner' | 'keeper' | 'caller' | 'senderReply' | 'receiverReply'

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
