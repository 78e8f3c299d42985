export {
  bytesToHex as toHex,
  concatBytes as concat,
  hexToBytes as fromHex,
  randomBytes,
  utf8ToBytes as utf8,
} from '@noble/hashes/utils.js'

export const EMPTY: Uint8Array = new Uint8Array(0)

/** Takes the same time wherever two arrays of one length differ. */
export function equal(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false
  let difference = 0
  for (let i = 0; i < a.length; i++) difference |= a[i]! ^ b[i]!
  return difference === 0
}

/** Like `concat`, for more parts than a call can take. */
export function join(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0))
  let offset = 0
  for (const part of parts) {
    whole.set(part, offset)
    offset += part.length
  }
  return whole
}
