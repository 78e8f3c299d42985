import { ed25519 } from '@noble/curves/ed25519.js'
import { concat, randomBytes } from './bytes.ts'
import type { KeyPair } from './network.ts'

/** The Ed25519 key pair that libsodium makes from the same 32 bytes. */
export function keyPair(seed: Uint8Array = randomBytes(32)): KeyPair {
  const publicKey = ed25519.getPublicKey(seed)
  return { publicKey, secretKey: concat(seed, publicKey) }
}

/** By the strict rules of RFC 8032. False, too, for a key or a signature that is malformed. */
export function isSignedBy(key: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
  try {
    return ed25519.verify(signature, message, key, { zip215: false })
  } catch {
    return false
  }
}
