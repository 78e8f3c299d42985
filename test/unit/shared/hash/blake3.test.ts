import { blake3 } from '@noble/hashes/blake3.js'
import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { concat, toHex, utf8 } from '../../../../shared/bytes.ts'
import { loadHasher } from '../../../../shared/hash/blake3.ts'
import code from '../../../../shared/wasm/blake3.generated.ts'
import { loadKernel } from '../../../../shared/wasm/load.ts'

/** From the BLAKE3 team's published vectors, whose input is the bytes 0 to 250, repeated. */
const VECTORS = {
  0: 'af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262',
  1: '2d3adedff11b61f14c886e35afa036736dcd87a74d27b5c1510225d0f592e213',
  1023: '10108970eeda3eb932baac1428c7a2163b0e924c9a9e25b35bba72b28f70bd11',
  1024: '42214739f095a406f3fc83deb889744ac00df831c10daa55189b5d121c855af7',
  1025: 'd00278ae47eb27b34faecf67b4fe263f82d5412916c1ffd97c8cb7fb814b8444',
  2048: 'e776b6028c7cd22a4d0ba182a8bf62205d2ef576467e838ed6f2529b85fba24a',
  2049: '5f4d72f40d7a5f82b15ca2b2e44b1de3c2ef86c426c95c1af0b6879522563030',
  3072: 'b98cb0ff3623be03326b373de6b9095218513e64f1ee2edd2525c7ad1e5cffd2',
  3073: '7124b49501012f81cc7f11ca069ec9226cecb8a2c850cfe644e327d22d3e1cd3',
  4096: '015094013f57a5277b59d8475c0501042c0b642e531b0a1c8f58d2163229e969',
  4097: '9b4052b38f1c5fc8b1f9ff7ac7b27cd242487b3d890d15c96a1c25b8aa0fb995',
  5120: '9cadc15fed8b5d854562b26a9536d9707cadeda9b143978f319ab34230535833',
  5121: '628bd2cb2004694adaab7bbd778a25df25c47b9d4155a55f8fbd79f2fe154cff',
  6144: '3e2e5b74e048f3add6d21faab3f83aa44d3b2278afb83b80b3c35164ebeca205',
  6145: 'f1323a8631446cc50536a9f705ee5cb619424d46887f3c376c695b70e0f0507f',
  7168: '61da957ec2499a95d6b8023e2b0e604ec7f6b50e80a9678b89d2628e99ada77a',
  7169: 'a003fc7a51754a9b3c7fae0367ab3d782dccf28855a03d435f8cfe74605e7817',
}

const INPUT = new Uint8Array(2 ** 21).map((_, i) => i % 251)
const simd = await loadHasher()
const plain = await loadHasher({ plain: true })

function header(length) {
  const bytes = Buffer.alloc(9, 1)
  bytes.writeBigUInt64LE(BigInt(length), 1)
  return bytes
}

function hashed(newHasher, bytes) {
  const hasher = newHasher()
  hasher.update(bytes)
  return hasher
}

describe.each([
  ['SIMD', simd],
  ['plain', plain],
])('the %s hasher', (_, newHasher) => {
  test('gives the published digests, whole and a byte at a time', () => {
    const slow = newHasher()
    for (const [length, digest] of Object.entries(VECTORS)) {
      expect(toHex(hashed(newHasher, INPUT.subarray(0, +length)).digest())).toBe(digest)
      while (slow.length < +length) slow.update(INPUT.subarray(slow.length, slow.length + 1))
      expect(toHex(slow.digest())).toBe(digest)
    }
  })

  test('agrees with noble at block edges and over several batches', () => {
    for (const length of [63, 64, 65, 128, 1088, 257 * 1024, 257 * 1024 + 1, 1_100_001]) {
      const bytes = INPUT.subarray(0, length)
      expect(hashed(newHasher, bytes).digest()).toEqual(blake3(bytes))
    }
  })

  test.each([2 ** 22 - 2, 2 ** 31 - 2, 2 ** 32 - 2, 2 ** 42 + 5])(
    'counts on from chunk %d',
    (closed) => {
      // Too much to hash here, so both start from the same made-up subtrees.
      const stack = [...closed.toString(2).replaceAll('0', '')].map((_, i) => blake3(utf8(`${i}`)))
      const reference = Object.assign(blake3.create(), {
        chunksDone: closed,
        stack: stack.map((value) => new Int32Array(value.slice().buffer)),
      })
      const hasher = newHasher(concat(header(closed * 1024 + 1), ...stack, INPUT.subarray(0, 1)))
      hasher.update(INPUT.subarray(1, 9000))
      expect(hasher.digest()).toEqual(reference.update(INPUT.subarray(0, 9000)).digest())
    },
  )

  test('keeps live hashers apart, and shares no memory with its caller', () => {
    const [a, b] = [0, 7].map((from) => Buffer.from(INPUT.subarray(from, 5000)))
    const expected = [blake3(a), blake3(b)]
    const first = hashed(newHasher, a)
    const saved = Buffer.from(hashed(newHasher, b).save())
    const second = newHasher(saved)
    for (const bytes of [a, saved, first.save(), first.digest()]) bytes.fill(0)
    expect([first.digest(), second.digest()]).toEqual(expected)
  })
})

test('any split, saved and loaded in either twin, gives the digest of the whole', () => {
  const size = fc.oneof(
    fc.nat(2100),
    fc.nat(64).map((chunks) => chunks * 1024),
    fc.nat(300_000),
  )
  const step = fc.record({ size, reload: fc.constantFrom(null, simd, simd, plain) })
  const property = fc.property(fc.array(step, { maxLength: 6 }), (steps) => {
    const reference = blake3.create()
    let hasher = simd()
    let at = 0
    for (const { size, reload } of steps) {
      const part = INPUT.subarray(at, (at += size))
      hasher.update(part)
      if (reload) hasher = reload(hasher.save())
      expect(hasher.length).toBe(at)
      expect(hasher.digest()).toEqual(reference.update(part).clone().digest())
    }
    expect(toHex(hasher.save())).toBe(toHex(hashed(simd, INPUT.subarray(0, at)).save()))
  })
  fc.assert(property, { seed: 3, numRuns: 80 })
})

describe('a saved state', () => {
  const saved = hashed(simd, INPUT.subarray(0, 3 * 1024 + 2)).save()

  test('has the documented layout', () => {
    const { stack } = blake3.create().update(INPUT.subarray(0, 3 * 1024 + 2)) as any
    const subtrees = stack.map((words) => toHex(new Uint8Array(words.buffer))).join('')
    expect(toHex(saved)).toBe(`01020c000000000000${subtrees}3c3d`)
    expect(toHex(simd().save())).toBe('010000000000000000')
  })

  test.each([
    ['empty', new Uint8Array(0)],
    ['cut in its header', saved.subarray(0, 8)],
    ['cut in its subtrees', saved.subarray(0, 50)],
    ['a byte short', saved.subarray(0, -1)],
    ['a byte long', concat(saved, Uint8Array.of(0))],
    ['of another version', saved.with(0, 2)],
    ['at odds with its length', saved.with(1, 3)],
    ['of 2^53 bytes', concat(header(2n ** 53n), new Uint8Array(43 * 32 + 1024))],
  ])('is refused if it is %s', (_, bytes) => {
    expect(() => simd(bytes)).toThrow(expect.objectContaining({ code: 'corrupt' }))
  })
})

describe('the kernel', () => {
  afterEach(() => void vi.unstubAllGlobals())

  test('loads here, so that the tests above compare two different things', async () => {
    expect(await loadKernel(code)).not.toBeNull()
  })

  test.each([
    ['WebAssembly', undefined],
    ['SIMD', { instantiate: () => Promise.reject(new Error('invalid opcode')) }],
  ])('gives way to its twin in an engine with no %s', async (_, webAssembly) => {
    vi.resetModules()
    const fresh = await import('../../../../shared/hash/blake3.ts')
    vi.stubGlobal('WebAssembly', webAssembly)
    expect(toHex((await fresh.loadHasher())().digest())).toBe(VECTORS[0])
  })
})
