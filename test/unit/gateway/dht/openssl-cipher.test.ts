import fc from 'fast-check'
import sodium from 'sodium-native'
import { expect, test } from 'vitest'
import { useOpenSsl } from '../../../../gateway/dht/openssl-cipher.ts'
import { KIB } from '../../../../shared/limits.ts'
import { noise } from '../../shared/private/fixtures.ts'

const REKEY = 2
const FINAL = 3

const push = (state, message, tag = 0, sealed = Buffer.alloc(message.length + 17)) => (
  sodium.crypto_secretstream_xchacha20poly1305_push(state, sealed, message, null, tag),
  sealed
)
const pull = (state, sealed, message) => (
  sodium.crypto_secretstream_xchacha20poly1305_pull(state, message, Buffer.alloc(1), sealed, null),
  message
)

/** Three copies of one state: libsodium's, and the two ends of a stream that prefers OpenSSL. */
function ends(seed: number, count: number) {
  const reference = Buffer.concat([noise(44, seed), Buffer.alloc(8)])
  reference.writeUInt32LE(count, 32)
  const [sending, receiving] = [Buffer.from(reference), Buffer.from(reference)]
  const left = { toLibsodium: 0 }
  const _encrypt = {
    state: sending,
    next: (message, sealed) => (left.toLibsodium++, push(sending, message, 0, sealed)),
  }
  const _decrypt = {
    state: receiving,
    next: (sealed, message) => (left.toLibsodium++, pull(receiving, sealed, message)),
  }
  useOpenSsl({ _encrypt, _decrypt })
  /** Both work in place, as SecretStream has them do. */
  function seal(message) {
    const frame = Buffer.concat([Buffer.alloc(1), message, Buffer.alloc(16)])
    return Buffer.from(_encrypt.next(frame.subarray(1, -16), frame))
  }
  const open = (frame) => Buffer.from(_decrypt.next(frame, frame.subarray(1, -16)))
  return { reference, sending, receiving, seal, open, left }
}

test('gives libsodium’s bytes and state for any run of messages, across a rekeying', () => {
  const length = fc.oneof(
    fc.nat(100),
    fc.nat(40).map((more) => 32 * KIB - 16 + more),
    fc.nat(40).map((more) => 32 * KIB + 8 * more),
  )
  const count = fc.constantFrom(1, 255, 2 ** 32 - 3, 2 ** 32 - 1)
  const lengths = fc.array(length, { maxLength: 8 })
  const property = fc.property(fc.nat(255), count, lengths, (seed, count, lengths) => {
    const { reference, sending, receiving, seal, open } = ends(seed, count)
    for (const length of lengths) {
      const message = noise(length, length)
      const expected = push(reference, message)
      expect(seal(message).equals(expected)).toBe(true)
      expect(open(expected).equals(message)).toBe(true)
      expect([sending, receiving]).toEqual([reference, reference])
    }
  })
  fc.assert(property, { seed: 8, numRuns: 200 })
})

test('takes long messages of a multiple of 8 bytes, and leaves others to libsodium', () => {
  const { seal, open, left } = ends(1, 1)
  for (const length of [64 * KIB, 64 * KIB + 8]) open(seal(noise(length)))
  expect(left.toLibsodium).toBe(0)
  for (const length of [64 * KIB + 4, 64]) open(seal(noise(length)))
  expect(left.toLibsodium).toBe(4)
})

test.each([REKEY, FINAL])('reads a message with tag %i, and the one after it', (tag) => {
  const { reference, open } = ends(2, 1)
  const message = noise(64 * KIB)
  for (const each of [tag, 0])
    expect(open(push(reference, message, each)).equals(message)).toBe(true)
})

test('refuses a changed bit anywhere, and changes nothing', () => {
  const { reference, receiving, open } = ends(3, 1)
  const before = Buffer.from(receiving)
  const sealed = push(reference, noise(64 * KIB))
  for (const at of [0, 1, 40_000, sealed.length - 17, sealed.length - 16, sealed.length - 1]) {
    const changed = Buffer.from(sealed)
    changed[at] ^= 1
    expect(() => open(changed)).toThrow()
    changed[at] ^= 1
    expect([changed.equals(sealed), receiving]).toEqual([true, before])
  }
})
