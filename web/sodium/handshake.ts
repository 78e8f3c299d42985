/** What Noise and the signing of announcements need: a few calls for each connection. */
import { chacha20poly1305 } from '@noble/ciphers/chacha.js'
import { ed25519 } from '@noble/curves/ed25519.js'
import { bytesToNumberLE } from '@noble/curves/utils.js'
import { blake2b } from '@noble/hashes/blake2.js'
import { sha512 } from '@noble/hashes/sha2.js'
import { randomBytes } from '../../shared/bytes.ts'
import { keyPair } from '../../shared/keys.ts'
import { deliver, expectLength } from './length.ts'

export const crypto_sign_BYTES = 64
export const crypto_sign_PUBLICKEYBYTES = 32
export const crypto_sign_SECRETKEYBYTES = 64
export const crypto_scalarmult_ed25519_BYTES = 32
export const crypto_aead_chacha20poly1305_ietf_ABYTES = 16
export const crypto_aead_chacha20poly1305_ietf_NPUBBYTES = 12

const SEED = 32

export function randombytes_buf(output: Uint8Array): void {
  output.set(randomBytes(output.length))
}

export function sodium_memzero(bytes: Uint8Array): void {
  bytes.fill(0)
}

export function crypto_hash_sha512(output: Uint8Array, input: Uint8Array): void {
  deliver('output', output, sha512(input))
}

export function crypto_generichash(output: Uint8Array, input: Uint8Array, key?: Uint8Array): void {
  crypto_generichash_batch(output, [input], key)
}

export function crypto_generichash_batch(
  output: Uint8Array,
  inputs: Uint8Array[],
  key?: Uint8Array,
): void {
  const hash = blake2b.create({ dkLen: output.length, key })
  for (const input of inputs) hash.update(input)
  output.set(hash.digest())
}

export function crypto_sign_keypair(publicKey: Uint8Array, secretKey: Uint8Array): void {
  crypto_sign_seed_keypair(publicKey, secretKey, randomBytes(SEED))
}

export function crypto_sign_seed_keypair(
  publicKey: Uint8Array,
  secretKey: Uint8Array,
  seed: Uint8Array,
): void {
  const pair = keyPair(seed)
  deliver('publicKey', publicKey, pair.publicKey)
  deliver('secretKey', secretKey, pair.secretKey)
}

export function crypto_sign_detached(
  signature: Uint8Array,
  message: Uint8Array,
  secretKey: Uint8Array,
): void {
  expectLength('secretKey', secretKey, crypto_sign_SECRETKEYBYTES)
  deliver('signature', signature, ed25519.sign(message, secretKey.subarray(0, SEED)))
}

/** Like libsodium, refuses a point that is not canonical or not of prime order, and a zero result. */
export function crypto_scalarmult_ed25519_noclamp(
  output: Uint8Array,
  scalar: Uint8Array,
  encodedPoint: Uint8Array,
): void {
  expectLength('scalar', scalar, crypto_scalarmult_ed25519_BYTES)
  const point = ed25519.Point.fromBytes(encodedPoint)
  if (point.is0() || !point.isTorsionFree()) throw new Error('The point is not of prime order')
  // The top bit is ignored, and reducing changes nothing for a point of this order.
  const secret = ed25519.Point.Fn.create(BigInt.asUintN(255, bytesToNumberLE(scalar)))
  // `multiply` does the same steps for every scalar, which `multiplyUnsafe` does not. It refuses 0.
  deliver('output', output, point.multiply(secret).toBytes())
}

export function crypto_aead_chacha20poly1305_ietf_encrypt(
  ciphertext: Uint8Array,
  message: Uint8Array,
  additional: Uint8Array | null,
  _secretNonce: null,
  nonce: Uint8Array,
  key: Uint8Array,
): number {
  const aead = chacha20poly1305(key, nonce, additional ?? undefined)
  deliver('ciphertext', ciphertext, aead.encrypt(message))
  return ciphertext.length
}

export function crypto_aead_chacha20poly1305_ietf_decrypt(
  message: Uint8Array,
  _secretNonce: null,
  ciphertext: Uint8Array,
  additional: Uint8Array | null,
  nonce: Uint8Array,
  key: Uint8Array,
): number {
  const aead = chacha20poly1305(key, nonce, additional ?? undefined)
  deliver('message', message, aead.decrypt(ciphertext))
  return message.length
}
