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
