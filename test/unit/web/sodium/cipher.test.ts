import fc from 'fast-check'
import native from 'sodium-native'
import { describe, expect, test } from 'vitest'
import { fromHex, toHex, utf8 } from '../../../../shared/bytes.ts'
import {
  cipherFor,
  chooseCipher,
  loadSimdCipher,
  plainCipher,
} from '../../../../web/sodium/cipher.ts'

const simd = (await loadSimdCipher())!
const COUNTING = toHex(new Uint8Array(32).map((_, i) => i))
const block = (start, fill = '00') => start.padEnd(32, fill)
const FULL = block('', 'ff')

/** RFC 8439 section 2.5.2, and the cases of appendix A.3 that probe carries: key, message, tag. */
const POLY1305 = [
  [
    '85d6be7857556d337f4452fe42d506a80103808afb0db2fd4abff6af4149f51b',
    toHex(utf8('Cryptographic Forum Research Group')),
    'a8061dc1305136c6c22b8baf0c0127a9',
  ],
  [block('') + block(''), block('').repeat(4), block('')],
  [block('02') + block(''), FULL, block('03')],
  [block('02') + FULL, block('02'), block('03')],
  [block('01') + block(''), FULL + block('f0', 'ff') + block('11'), block('05')],
  [block('01') + block(''), FULL + block('fb', 'fe') + block('', '01'), block('')],
  [block('02') + block(''), block('fd', 'ff'), block('fa', 'ff')],
  [
    block('010000000000000004') + block(''),
    block('e33594d7505e43b9') + block('3394d7505e4379cd01') + block('') + block('01'),
    block('140000000000000055'),
  ],
  [
    block('010000000000000004') + block(''),
    block('e33594d7505e43b9') + block('3394d7505e4379cd01') + block(''),
    block('13'),
  ],
]

describe.each([
  ['SIMD', simd],
  ['plain', plainCipher],
])('the %s cipher', (_, cipher) => {
  function place(bytes) {
    const data = cipher.workspace(bytes.length)
    data.set(bytes)
    return data
  }
  const mac = (key, message) => toHex(cipher.poly1305(key, place(message)))
  function encrypt(key, nonce, counter, message) {
    const data = place(message)
    cipher.chacha20(key, nonce, counter, data)
    return toHex(data)
  }

  test('makes the block of RFC 8439 section 2.3.2', () => {
    const nonce = fromHex('000000090000004a00000000')
    expect(encrypt(fromHex(COUNTING), nonce, 1, new Uint8Array(64))).toBe(
      '10f1e7e4d13b5915500fdd1fa32071c4c7d1f4c733c068030422aa9ac3d46c4e' +
        'd2826446079faa0914c2d705d98b02a2b5129cd1de164eb9cbd083e8a2503c4e',
    )
  })

  test('encrypts as RFC 8439 section 2.4.2 does', () => {
    const message = utf8(
      "Ladies and Gentlemen of the class of '99: If I could offer you only one tip for the future, sunscreen would be it.",
    )
    expect(encrypt(fromHex(COUNTING), fromHex('000000000000004a00000000'), 1, message)).toBe(
      '6e2e359a2568f98041ba0728dd0d6981e97e7aec1d4360c20a27afccfd9fae0b' +
        'f91b65c5524733ab8f593dabcd62b3571639d624e65152ab8f530c359f0861d8' +
        '07ca0dbf500d6a6156a38e088a22b65e52bc514d16ccf806818ce91ab7793736' +
        '5af90bbf74a35be6b40b8eedf2785e42874d',
    )
  })

  test('gives the tags of RFC 8439', () => {
    for (const [key, message, tag] of POLY1305)
      expect(mac(fromHex(key), fromHex(message))).toBe(tag)
  })

  test('encrypts as libsodium does', () => {
    const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length })
    const message = fc.uint8Array({ maxLength: 1100, size: 'max' })
    const property = fc.property(bytes(32), bytes(12), fc.nat(), message, (key, nonce, at, m) => {
      const expected = new Uint8Array(m.length)
      native.crypto_stream_chacha20_ietf_xor_ic(expected, m, nonce, at, key)
      expect(encrypt(key, nonce, at, m)).toBe(toHex(expected))
    })
    fc.assert(property, { seed: 1, numRuns: 200 })
  })

  test('tags as libsodium does, with limbs at their extremes', () => {
    const extreme = fc.constantFrom(0, 0, 1, 4, 2 ** 32 - 5, 2 ** 32 - 1, 2 ** 32 - 1)
    const limb = fc.oneof({ arbitrary: extreme, weight: 4 }, fc.nat(2 ** 32 - 1))
    const limbs = (minLength, maxLength) =>
      fc
        .array(limb, { minLength, maxLength, size: 'max' })
        .map((words) => new Uint8Array(Uint32Array.from(words).buffer))
    function check(key, message) {
      const expected = new Uint8Array(16)
      native.crypto_onetimeauth(expected, message, key)
      expect(mac(key, message)).toBe(toHex(expected))
    }
    // From 64 words on, the kernel takes four blocks at a time.
    const message = fc.oneof(limbs(0, 40), limbs(60, 130))
    const property = fc.property(limbs(8, 8), message, fc.nat(3), (key, message, cut) =>
      check(key, message.subarray(cut)),
    )
    fc.assert(property, { seed: 2, numRuns: 5000 })
    for (const length of [15, 16, 17, 255, 256, 257, 319, 320, 500_000])
      check(Buffer.alloc(32, 255), Buffer.alloc(length, 255))
  })
})

test('the plain twin serves when it is forced, and for what the kernel cannot hold', async () => {
  await chooseCipher()
  expect(cipherFor(2 ** 20 + 256)).not.toBe(plainCipher)
  expect(cipherFor(simd.capacity + 1)).toBe(plainCipher)
  await chooseCipher({ plain: true })
  expect(cipherFor(1)).toBe(plainCipher)
})
