import { CIPHER_MIN, CIPHER_STEP } from './relay/frames.ts'

/**
 * The state of libsodium's `crypto_secretstream_xchacha20poly1305`: the key, then the nonce, which is
 * a count of messages and a running value, then 8 unused bytes.
 */
export const COUNT = 32
export const RUNNING = 36
export const UNUSED = 44

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset)
export const keyOf = (state: Uint8Array): Uint8Array => state.subarray(0, COUNT)
export const nonceOf = (state: Uint8Array): Uint8Array => state.subarray(COUNT, UNUSED)

/** What the count will be after one more message. At 0, the stream must rekey. */
export const nextCount = (state: Uint8Array): number =>
  (viewOf(state).getUint32(COUNT, true) + 1) >>> 0

/** Moves the nonce on past the message with this MAC, and returns the new count. */
export function advanceNonce(state: Uint8Array, mac: Uint8Array): number {
  for (let i = RUNNING; i < UNUSED; i++) state[i]! ^= mac[i - RUNNING]!
  const count = nextCount(state)
  viewOf(state).setUint32(COUNT, count, true)
  return count
}

/**
 * Whether the next message, if it has this length and an ordinary tag, may go through a native AEAD.
 *
 * libsodium's construction is the AEAD of RFC 8439 over a block that holds the tag and then the
 * message, except that it pads by the remainder of 16 and not up to it. So the two agree whenever a
 * message's length is a multiple of 8. The message that rekeys is left out.
 */
export function suitsAead(state: Uint8Array, length: number): boolean {
  return length >= CIPHER_MIN && length % CIPHER_STEP === 0 && nextCount(state) !== 0
}
