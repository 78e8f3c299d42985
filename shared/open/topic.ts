import { blake2b } from '@noble/hashes/blake2.js'
import { fromHex, utf8 } from '../bytes.ts'
import { isHexTopic } from './format.ts'

/** Unkeyed BLAKE2b-256, the hash that the HyperDHT uses throughout. */
export function hash256(bytes: Uint8Array): Uint8Array {
  return blake2b(bytes, { dkLen: 32 })
}

/** Exactly 64 hex digits are the topic itself. Anything else is hashed as typed. */
export function resolveTopic(text: string): Uint8Array {
  return isHexTopic(text) ? fromHex(text) : hash256(utf8(text))
}
