/**
 * ChaCha20 and Poly1305 (RFC 8439). Neither branches on a secret or uses one as an address.
 *
 * - `chacha20(state, at, length)` XORs the key stream of the 16 words at `state` into memory. It
 *   makes four blocks at once, one in each 32-bit lane, so it rounds `length` up to 256 bytes.
 * - `poly1305(key, at, length)` writes the tag over the first half of the 32 bytes at `key`. It pads
 *   the message where it lies, over the 16 bytes that follow it.
 */
import { add, advance, each, get, i32, i64, interleave, locals, QUARTERS, range } from './wat.ts'
import { set, transpose, xor, xorRotate, type Quarter } from './wat.ts'

/** Section 2.1, with each rotation to the left written as its equal to the right. */
const quarterRound = ([a, b, c, d]: Quarter): string[] =>
  [
    [16, 12],
    [8, 7],
  ].flatMap(([first, second]) => [
    set(a, add(get(a), get(b))),
    xorRotate(d, a, 32 - first!),
    set(c, add(get(c), get(d))),
    xorRotate(b, c, 32 - second!),
  ])

const COUNTER = 12

const initial = (word: number): string =>
  word === COUNTER ? get('counters') : `(v128.load32_splat offset=${4 * word} ${get('state')})`

/** Turns four words of the four blocks back into byte order, and XORs them into the message. */
function applyKeyStream(part: number): string {
  const words = range(4).map((i) => 4 * part + i)
  const apply = (block: number): string => {
    const place = `offset=${64 * block + 16 * part} ${get('at')}`
    return `(v128.store ${place} ${xor(`(v128.load ${place})`, get(`v${words[block]}`))})`
  }
  return `
    ${words.map((word) => set(`v${word}`, add(get(`v${word}`), initial(word)))).join('\n')}
    ${transpose(words.map((word) => `v${word}`))}
    ${each(4, apply)}`
}

const chacha20 = `
  (func (export "chacha20") (param $state i32) (param $at i32) (param $left i32)
    (local $counters v128) ${locals('v', 16, 'v128')} ${locals('t', 4, 'v128')}
    ${set('counters', `(v128.load32_splat offset=${4 * COUNTER} ${get('state')})`)}
    ${set('counters', add(get('counters'), '(v128.const i32x4 0 1 2 3)'))}
    (loop $blocks
      ${each(16, (word) => set(`v${word}`, initial(word)))}
      ${each(10, () => each(2, (half) => interleave(QUARTERS[half]!.map(quarterRound))))}
      ${each(4, applyKeyStream)}
      ${set('counters', add(get('counters'), '(v128.const i32x4 4 4 4 4)'))}
      ${advance('at', 256)}
      ${advance('left', -256)}
      (br_if $blocks (i32.gt_s ${get('left')} ${i32(0)}))))`

/*
 * Poly1305 keeps the accumulator as four 32-bit limbs and a fifth, h4, that is at most 4 between
 * blocks. Clamping leaves each limb of r below 2^28, and r1 to r3 multiples of 4. As 2^130 is 5
 * modulo the prime, a product with one of those three that lands 128 bits too high folds down as a
 * product with s = 5r/4. A limb with its message word added is below 2^33, so a column of products
 * is below 5 × 2^61 and fits in 64 bits.
 */
const sum = (...terms: string[]): string => terms.reduce((a, b) => `(i64.add ${a} ${b})`)
const times = (a: string, b: string): string => `(i64.mul ${a} ${b})`
const above = (bits: number, value: string): string => `(i64.shr_u ${value} ${i64(bits)})`
const masked = (mask: number, value: string): string => `(i64.and ${value} ${i64(mask)})`
const low = (value: string): string => `(i64.extend_i32_u (i32.wrap_i64 ${value}))`
const word = (base: string, i: number): string => `(i64.load32_u offset=${4 * i} ${get(base)})`

/** The part of h × r that weighs 2^(32k). h4 × r0 is not in any, since r0 cannot be folded. */
function column(k: number): string {
  const factor = (i: number): string => get(i <= k ? `r${k - i}` : `s${4 + k - i}`)
  return sum(...range(k === 0 ? 4 : 5).map((i) => times(get(`h${i}`), factor(i))))
}

/** Runs a carry up through four limbs, from `first`, and leaves the last sum in `$carry`. */
const ripple = (first: string, limb: (i: number) => string, keep?: (i: number) => string): string =>
  each(4, (i) => {
    const incoming = i === 0 ? first : above(32, get('carry'))
    return set('carry', sum(limb(i), incoming)) + (keep?.(i) ?? '')
  })

/** What lies above 2^130, brought down. `top` counts units of 2^128. */
const folded = (top: string): string => times(above(2, top), i64(5))

const poly1305 = `
  (func (export "poly1305") (param $key i32) (param $at i32) (param $left i32)
    (local $carry i64) (local $top i64)
    ${locals('h', 5, 'i64')} ${['r', 's', 'd'].map((name) => locals(name, 4, 'i64')).join(' ')}
    ${each(4, (i) => set(`r${i}`, masked(i === 0 ? 0x0fffffff : 0x0ffffffc, word('key', i))))}
    ${each(3, (i) => set(`s${i + 1}`, folded(get(`r${i + 1}`))))}
    (v128.store (i32.add ${get('at')} ${get('left')}) (v128.const i32x4 1 0 0 0))
    (if ${get('left')} (then (loop $blocks
      ${each(4, (i) => set(`h${i}`, sum(get(`h${i}`), word('at', i))))}
      ;; A whole block gets its closing 1 here; a short one has it from the padding.
      ${set('h4', sum(get('h4'), `(i64.extend_i32_u (i32.ge_u ${get('left')} ${i32(16)}))`))}
      ${each(4, (k) => set(`d${k}`, column(k)))}
      ${set('top', sum(times(get('h4'), get('r0')), above(32, get('d3'))))}
      ${set('d3', low(get('d3')))}
      ${ripple(
        folded(get('top')),
        (i) => get(`d${i}`),
        (i) => set(`h${i}`, low(get('carry'))),
      )}
      ${set('h4', sum(masked(3, get('top')), above(32, get('carry'))))}
      ${advance('at', 16)}
      ${advance('left', -16)}
      (br_if $blocks (i32.gt_s ${get('left')} ${i32(0)})))))
    ;; h is below twice the prime. It is at least the prime just when h + 5 reaches 2^130, and
    ;; then, modulo 2^128, taking the prime away is adding 5.
    ${ripple(i64(5), (i) => get(`h${i}`))}
    ${set('top', sum(get('h4'), above(32, get('carry'))))}
    ${ripple(
      folded(get('top')),
      (i) => sum(get(`h${i}`), word('key', 4 + i)),
      (i) => `(i64.store32 offset=${4 * i} ${get('key')} ${get('carry')})`,
    )})`

/** 17 pages hold a message of 1 MiB, the longest that either protocol reads, and what surrounds it. */
export const cipher = `(module (memory (export "memory") 17 17) ${chacha20} ${poly1305})`
