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
