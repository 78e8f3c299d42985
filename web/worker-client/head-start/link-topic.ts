/**
 * `topicOf` for a link, in a tenth of the code that the libraries for BLAKE2b and base32 would add to the
 * first screen. A test holds the two equal.
 */
const BASE32 = 'abcdefghijklmnopqrstuvwxyz234567'
const LABEL = 'hyperferry/1/link-topic\0'
/** RFC 7693, sections 2.6 and 2.7. */
// prettier-ignore
const IV = [
  0x6a09e667f3bcc908n, 0xbb67ae8584caa73bn, 0x3c6ef372fe94f82bn, 0xa54ff53a5f1d36f1n,
  0x510e527fade682d1n, 0x9b05688c2b3e6c1fn, 0x1f83d9abfb41bd6bn, 0x5be0cd19137e2179n,
]
const SIGMA =
  '0123456789abcdefea489fd61c02b753b8c052fdae3671947931dcbe265a40f8905724afe1bc683d' +
  '2c6a0b834d75fe19c51fed4a0763928bdb7ec13950f4862a6fe9b308c2d714a5a2847615fb9e3cd0'
/** The four words that each of a round's eight steps mixes. */
const STEPS = '048c159d26ae37bf05af16bc278d349e'
/** A digest of 32 bytes, with no key. */
const PARAMETERS = 0x01010020n

type Four = [number, number, number, number]

/** `secret` is the 26 letters after the link's `#`. */
export function linkTopic(secret: string): Uint8Array {
  const bits = [...secret].map((letter) => (32 + BASE32.indexOf(letter)).toString(2).slice(1))
  const bytes = bits.join('').match(/.{8}/g)!
  const input = [...new TextEncoder().encode(LABEL), ...bytes.map((byte) => parseInt(byte, 2))]
  return hashOneBlock(input)
}

/** BLAKE2b-256 of at most 128 bytes. */
function hashOneBlock(input: number[]): Uint8Array {
  const block = new DataView(new ArrayBuffer(128))
  input.forEach((byte, at) => block.setUint8(at, byte))
  const start = IV.map((word, n) => (n === 0 ? word ^ PARAMETERS : word))
  const v = BigUint64Array.from([...start, ...IV])
  v[12]! ^= BigInt(input.length)
  v[14] = ~v[14]!
  const mix = (sum: number, added: number, turned: number, by: bigint, word = 0n): void => {
    v[sum]! += v[added]! + word
    const mixed = v[turned]! ^ v[sum]!
    v[turned] = (mixed >> by) | (mixed << (64n - by))
  }
  const word = (n: number): bigint => block.getBigUint64(8 * parseInt(SIGMA[n % 160]!, 16), true)
  for (let step = 0; step < 12 * 8; step++) {
    const [a, b, c, d] = [0, 1, 2, 3].map((n) => parseInt(STEPS[(4 * step + n) % 32]!, 16)) as Four
    mix(a, b, d, 32n, word(2 * step))
    mix(c, d, b, 24n)
    mix(a, b, d, 16n, word(2 * step + 1))
    mix(c, d, b, 63n)
  }
  start.forEach((word, n) => block.setBigUint64(8 * n, word ^ v[n]! ^ v[n + 8]!, true))
  return new Uint8Array(block.buffer, 0, 32)
}
