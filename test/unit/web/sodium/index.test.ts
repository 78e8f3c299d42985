import { ED25519_TORSION_SUBGROUP, ed25519 } from '@noble/curves/ed25519.js'
import { numberToBytesLE } from '@noble/curves/utils.js'
import fc from 'fast-check'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import native from 'sodium-native'
import { beforeAll, describe, expect, test } from 'vitest'
import { fromHex, toHex } from '../../../../shared/bytes.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { chooseCipher, loadSimdCipher } from '../../../../web/sodium/cipher.ts'
import * as adapter from '../../../../web/sodium/index.ts'

const STREAM = 'crypto_secretstream_xchacha20poly1305_'
const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length })
const message = fc.uint8Array({ maxLength: 300, size: 'max' })
const out = (length) => new Uint8Array(length)
const noise = (length) => out(length).map((_, i) => (i * 31) ^ (i >> 8))
const check = (property, numRuns = 15) => fc.assert(property, { seed: 4, numRuns })

/** Calls both libraries on copies of `args`, and expects the same bytes, or a refusal from both. */
function compare(name, ...args) {
  const [ours, theirs] = [adapter, native].map((library) => {
    const copies = args.map((arg) => (arg instanceof Uint8Array ? Uint8Array.from(arg) : arg))
    try {
      return { result: library[name](...copies), copies }
    } catch {
      return 'refused'
    }
  })
  expect(ours).toEqual(theirs)
  return ours
}
const same = (name, ...args) => {
  const outcome = compare(name, ...args)
  if (outcome === 'refused') throw new Error(`both refused ${name}`)
  return outcome.copies
}
const refused = (name, ...args) => expect(compare(name, ...args)).toBe('refused')

await adapter.sodiumReady

test('every constant is that of sodium-native', () => {
  const constants = Object.entries(adapter).filter(([, value]) => typeof value === 'number')
  expect(constants).toHaveLength(12)
  for (const [name, value] of constants) expect(value, name).toBe(native[name])
})

describe('the handshake’s functions match sodium-native', () => {
  test('hashes', () => {
    const size = fc.constantFrom(16, 32, 64)
    check(
      fc.property(size, message, message, size.chain(bytes), (length, a, b, key) => {
        same('crypto_hash_sha512', out(64), a)
        same('crypto_generichash', out(length), a)
        same('crypto_generichash', out(length), a, key)
        same('crypto_generichash_batch', out(length), [a, b])
        same('crypto_generichash_batch', out(length), [a, b], key)
      }),
    )
    refused('crypto_hash_sha512', out(32), out(1))
  })

  test('keys and signatures', () => {
    check(
      fc.property(bytes(32), message, (seed, text) => {
        const [, secretKey] = same('crypto_sign_seed_keypair', out(32), out(64), seed)
        same('crypto_sign_detached', out(64), text, secretKey)
      }),
    )
    refused('crypto_sign_seed_keypair', out(32), out(64), out(31))
    refused('crypto_sign_detached', out(64), out(1), out(32))
  })

  test('random keys, random bytes and wiping', () => {
    const [a, b] = [0, 1].map(() => {
      const made = [out(32), out(64), out(8)]
      adapter.crypto_sign_keypair(made[0], made[1])
      adapter.randombytes_buf(made[2])
      return made
    })
    a.forEach((value, i) => expect(value).not.toEqual(b[i]))
    const derived = same('crypto_sign_seed_keypair', out(32), out(64), a[1].subarray(0, 32))
    expect(derived.slice(0, 2)).toEqual(a.slice(0, 2))
    same('sodium_memzero', a[1])
  })

  test('scalar multiplication, and the points and scalars that it refuses', () => {
    const name = 'crypto_scalarmult_ed25519_noclamp'
    const { BASE, Fn, Fp } = ed25519.Point
    check(
      fc.property(bytes(32), bytes(32), (scalar, seed) => {
        same(name, out(32), scalar, keyPair(seed).publicKey)
        compare(name, out(32), scalar, seed)
      }),
    )
    const torsion = ED25519_TORSION_SUBGROUP.map(fromHex)
    const mixed = BASE.add(ed25519.Point.fromBytes(torsion[1])).toBytes()
    const notCanonical = numberToBytesLE(Fp.ORDER + 1n, 32)
    for (const point of [...torsion, mixed, notCanonical, out(31)]) {
      refused(name, out(32), noise(32), point)
    }
    for (const scalar of [0n, Fn.ORDER, 2n ** 255n]) {
      refused(name, out(32), numberToBytesLE(scalar, 32), BASE.toBytes())
    }
  })

  test('the AEAD', () => {
    const name = 'crypto_aead_chacha20poly1305_ietf_'
    check(
      fc.property(
        message,
        fc.option(message),
        bytes(12),
        bytes(32),
        fc.nat(),
        (m, ad, n, k, at) => {
          const [sealed] = same(name + 'encrypt', out(m.length + 16), m, ad, null, n, k)
          expect(same(name + 'decrypt', out(m.length), null, sealed, ad, n, k)[0]).toEqual(m)
          sealed[at % sealed.length] ^= 1
          refused(name + 'decrypt', out(m.length), null, sealed, ad, n, k)
        },
      ),
    )
  })
})

describe.each([false, true])('secretstream, with plain: %s', (plain) => {
  beforeAll(() => chooseCipher({ plain }))
  const push = adapter[`${STREAM}push`]
  const pull = adapter[`${STREAM}pull`]

  /** Our sending and receiving states, and libsodium's sending state, all for one stream. */
  function start(key, header) {
    const [state] = same(STREAM + 'init_pull', out(52), header, key)
    return [state, state.slice(), state.slice()]
  }

  /** Seals and opens a message where it lies, `shift` bytes from its ciphertext's start. */
  function carry([sender, receiver, reference], text, tag, shift = 1) {
    const expected = Buffer.alloc(text.length + 17)
    native[STREAM + 'push'](reference, expected, text, null, tag)
    const buffer = Buffer.alloc(text.length + 50)
    const sealed = buffer.subarray(3, 3 + expected.length)
    const inPlace = buffer.subarray(3 + shift, 3 + shift + text.length)
    inPlace.set(text)
    expect(push(sender, sealed, inPlace, null, tag)).toBe(sealed.length)
    expect(sealed.equals(expected)).toBe(true)
    const tagOut = out(1)
    expect(pull(receiver, inPlace, tagOut, sealed, null)).toBe(text.length)
    expect([inPlace.equals(text), tagOut[0]]).toEqual([true, tag])
    expect([sender, receiver]).toEqual([reference, reference])
  }

  test('matches libsodium for any lengths, tags and overlap', () => {
    const length = fc.oneof(fc.nat(600), fc.nat(70_000))
    const messages = fc.array(fc.tuple(length, fc.nat(3), fc.integer({ min: -3, max: 20 })))
    const text = noise(70_000)
    const property = fc.property(bytes(32), bytes(24), messages, (key, header, list) => {
      const states = start(key, header)
      for (const [size, tag, shift] of list) carry(states, text.subarray(0, size), tag, shift)
    })
    check(property, 60)
  })

  test('matches it on both sides of the kernel’s capacity', async () => {
    const largest = (await loadSimdCipher())!.capacity - 128 - 31
    const states = start(noise(32), noise(24))
    for (const size of [largest, largest + 1, 5]) carry(states, noise(size), 0)
  })

  test('takes a new key when its count wraps', () => {
    const states = start(noise(32), noise(24))
    const firstKey = toHex(states[0].subarray(0, 32))
    for (const state of states) state.set([254, 255, 255, 255], 32)
    for (let i = 0; i < 3; i++) carry(states, noise(10), 0)
    expect(toHex(states[0].subarray(0, 32))).not.toBe(firstKey)
  })

  test('starts each stream from a fresh header', () => {
    const [a, b] = [0, 1].map(() => {
      const [state, header] = [out(52).fill(9), out(24)]
      adapter[`${STREAM}init_push`](state, header, noise(32))
      expect(state).toEqual(start(noise(32), header)[0])
      return header
    })
    expect(a).not.toEqual(b)
  })

  test('refuses an altered, cut or replayed message, and then has written nothing', () => {
    const [sender, receiver] = start(noise(32), noise(24))
    const sealed = out(70 + 17)
    push(sender, sealed, noise(70), null, 0)
    function expectRefusal(forged) {
      const args = [receiver, forged.subarray(1, -16), out(1), forged] as const
      const before = args.map(toHex)
      expect(() => pull(...args, null)).toThrow()
      expect(args.map(toHex)).toEqual(before)
    }
    sealed.forEach((byte, at) => {
      expectRefusal(sealed.with(at, byte ^ (1 << (at % 8))))
      expectRefusal(sealed.slice(0, at))
    })
    expect(pull(receiver, out(70), out(1), sealed, null)).toBe(70)
    expectRefusal(sealed)
  })

  test('refuses additional data rather than leave it unauthenticated', () => {
    expect(() => push(out(52), out(17), out(0), out(1), 0)).toThrow('not supported')
  })
})

test('SecretStream over the adapter talks to SecretStream over libsodium', async () => {
  await chooseCipher()
  const require = createRequire(import.meta.url)
  const Native = require('@hyperswarm/secret-stream')
  // Load it a second time, with the adapter in the place of each sodium-universal.
  for (const [path, module] of Object.entries(require.cache)) {
    if (/sodium-universal.index\.js$/.test(path)) module!.exports = adapter
    else if (/secret-?stream|noise-|hypercore-crypto/.test(path)) delete require.cache[path]
  }
  const ends = [new (require('@hyperswarm/secret-stream'))(true), new Native(false)]
  expect(ends[0]).not.toBeInstanceOf(Native)
  ends[0].rawStream.pipe(ends[1].rawStream).pipe(ends[0].rawStream)
  for (const [from, to] of [ends, ends.toReversed()]) {
    from.write(Buffer.from(noise(1000)))
    expect(toHex((await once(to, 'data'))[0])).toBe(toHex(noise(1000)))
  }
})
