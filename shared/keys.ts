import { ed25519 } from '@noble/curves/ed25519.js'
import { concat, randomBytes } from './bytes.ts'
import type { KeyPair } from './network.ts'

/** The Ed25519 key pair that libsodium makes from the same 32 bytes. */
export function keyPair(seed: Uint8Array = randomBytes(32)): KeyPair {
  const publicKey = ed25519.getPublicKey(seed)
  return { publicKey, secretKey: concat(seed, publicKey) }
}
