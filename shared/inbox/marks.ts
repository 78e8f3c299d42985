/** Lets two sides that are about to pair see that they already have, and shows nothing to anyone else. */
import { ed25519, x25519 } from '@noble/curves/ed25519.js'
import { blake2b } from '@noble/hashes/blake2.js'
import { concat, equal, fromHex, randomBytes, toHex } from '../bytes.ts'
import { type Device, MAX_DEVICES } from './device.ts'

const MARK_BYTES = 16

/** The reply keys of whoever sends a mark, and of whoever it is for. */
type Between = readonly [from: Uint8Array, to: Uint8Array]

/** Only the two sides of the device's pair can make it. */
export function markOf({ seed, peer }: Device, between: Between): Uint8Array {
  try {
    const { toMontgomery, toMontgomerySecret } = ed25519.utils
    const key = x25519.getSharedSecret(
      toMontgomerySecret(fromHex(seed)),
      toMontgomery(fromHex(peer)),
    )
    return blake2b(concat(...between), { key, dkLen: MARK_BYTES })
  } catch {
    // The other side has named something that is no key.
    return randomBytes(MARK_BYTES)
  }
}

/** Filled up with noise and sorted, so that it does not tell how many devices there are. */
export function marksOf(devices: readonly Device[], between: Between): Uint8Array[] {
  return Array.from({ length: MAX_DEVICES }, (_, n) => {
    const device = devices[n]
    return toHex(device ? markOf(device, between) : randomBytes(MARK_BYTES))
  })
    .sort()
    .map((mark) => fromHex(mark))
}

/** The one of these devices that has sent the marks, if any has. */
export function recognise(
  devices: readonly Device[],
  marks: readonly Uint8Array[],
  between: Between,
): Device | undefined {
  return devices.slice(0, MAX_DEVICES).find((device) => {
    const expected = markOf(device, between)
    return marks.some((mark) => equal(mark, expected))
  })
}
