/**
 * Poly1305 on four blocks at once. Lane j takes the blocks j, j + 4, j + 8 and so on, and for each does
 * x = x × r^4 + block. Taken in order as four blocks, the lanes then give what the message would.
 *
 * A value is five 26-bit limbs, each in a 32-bit lane of `$x0` to `$x4`. A limb is below 2^27.1 once a
 * block is added. The limbs of r^4 are below 2^26.4, and so below 2^28.8 when multiplied by 5 to fold
 * down what lands above 2^130. A column of five products is therefore below 2^59.
 */
import { add, advance, each, get, i32, i64, locals, range, set, splat, transpose } from './wat.ts'

const BITS = 26
const MASK = 2 ** BITS - 1

/** The 32-bit word in which limb `i` starts, and at which of its bits. */
const startOf = (i: number): [number, number] => [(BITS * i) >> 5, (BITS * i) & 31]

export const laneLocals = [
  ...['x', 'p', 'q', 'low', 'high'].map((name) => locals(name, 5, 'v128')),
  ...['m', 't'].map((name) => locals(name, 4, 'v128')),
  locals('w', 4, 'i64'),
].join(' ')

/** `power` is r^4 in 32-bit limbs, the fifth at most 4. */
export const setUpLanes = (power: string[]): string =>
  each(5, (i) => {
    const [word, shift] = startOf(i)
    const pair = `(i64.or ${power[word]} (i64.shl ${power[word + 1]} ${i64(32)}))`
    const limb = `(i32.wrap_i64 (i64.shr_u ${pair} ${i64(shift)}))`
    return `
      ${set(`p${i}`, splat(i < 4 ? `(i32.and ${limb} ${i32(MASK)})` : limb))}
      ${set(`q${i}`, `(i32x4.mul ${get(`p${i}`)} ${splat(i32(5))})`)}`
  })

const add64 = (a: string, b: string): string => `(i64x2.add ${a} ${b})`
const kept = (value: string): string => `(v128.and ${value} (v128.const i64x2 ${MASK} ${MASK}))`
const carried = (value: string): string => `(i64x2.shr_u ${value} ${i32(BITS)})`

/** x × r^4 for two of the lanes, carried until each limb fits in 32 bits, in `$low0…` or `$high0…`. */
function multiply(half: 'low' | 'high'): string {
  const limb = (i: number): string => get(`${half}${i}`)
  const product = (k: number, i: number): string =>
    `(i64x2.extmul_${half}_i32x4_u ${get(`x${i}`)} ${get(i <= k ? `p${k - i}` : `q${5 + k - i}`)})`
  const carry = (from: number): string => {
    const to = (from + 1) % 5
    const over = carried(limb(from))
    const worth = to === 0 ? add64(over, `(i64x2.shl ${over} ${i32(2)})`) : over
    return set(`${half}${to}`, add64(limb(to), worth)) + set(`${half}${from}`, kept(limb(from)))
  }
  const column = (k: number): string =>
    range(5)
      .map((i) => product(k, i))
      .reduce(add64)
  // Two chains of carries, side by side.
  return each(5, (k) => set(`${half}${k}`, column(k))) + [0, 3, 1, 4, 2, 0, 3].map(carry).join('')
}

/** Limb `i` of each of the four blocks, whose words are in `$m0` to `$m3`. The last has the closing 1. */
function blockLimb(i: number): string {
  const [word, shift] = startOf(i)
  const lower = `(i32x4.shr_u ${get(`m${word}`)} ${i32(shift)})`
  if (i === 4) return `(v128.or ${lower} ${splat(i32(2 ** 24))})`
  const upper = `(i32x4.shl ${get(`m${word + 1}`)} ${i32(32 - shift)})`
  return `(v128.and ${i === 0 ? get('m0') : `(v128.or ${lower} ${upper})`} ${splat(i32(MASK))})`
}

const LOW_WORDS = [0, 8, 16, 24].flatMap((start) => range(4).map((byte) => start + byte)).join(' ')

/** Takes all whole groups of four blocks from `$at`, of which `$left` must hold at least one. */
export const runLanes = `
  (loop $groups
    ${multiply('low')}
    ${multiply('high')}
    ${each(4, (i) => set(`m${i}`, `(v128.load offset=${16 * i} ${get('at')})`))}
    ${transpose(range(4).map((i) => `m${i}`))}
    ${each(5, (i) => {
      const joined = `(i8x16.shuffle ${LOW_WORDS} ${get(`low${i}`)} ${get(`high${i}`)})`
      return set(`x${i}`, add(joined, blockLimb(i)))
    })}
    ${advance('at', 64)}
    ${advance('left', -64)}
    (br_if $groups (i32.ge_u ${get('left')} ${i32(64)})))`

const NEXT_LANE = range(16)
  .map((byte) => (byte + 4) % 16)
  .join(' ')

/** Each run of `prepare` takes the next lane's value, which `limb` then gives in 32-bit limbs. */
export const laneWord = {
  prepare: each(5, (i) => {
    const x = get(`x${i}`)
    const own = `(i64.extend_i32_u (i32x4.extract_lane 0 ${x}))`
    // Limb i starts in word i − 1, except for the first two, which share word 0.
    const [word, shift] = startOf(i)
    const below =
      i === 0 ? i64(0) : i === 1 ? get('w0') : `(i64.shr_u ${get(`w${word - 1}`)} ${i64(32)})`
    return `
      ${set(`w${word}`, `(i64.add ${below} (i64.shl ${own} ${i64(shift)}))`)}
      ${set(`x${i}`, `(i8x16.shuffle ${NEXT_LANE} ${x} ${x})`)}`
  }),
  limb: (i: number): string =>
    i < 4 ? `(i64.and ${get(`w${i}`)} ${i64(2 ** 32 - 1)})` : `(i64.shr_u ${get('w3')} ${i64(32)})`,
}
