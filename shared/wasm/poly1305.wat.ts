/**
 * `poly1305(key, at, length)` writes the tag over the first half of the 32 bytes at `key` (RFC 8439).
 * It pads the message where it lies, over the 16 bytes that follow it.
 *
 * The accumulator is four 32-bit limbs and a fifth, h4, that is at most 4 between blocks. Clamping
 * leaves each limb of r below 2^28, and r1 to r3 multiples of 4. As 2^130 is 5 modulo the prime, a
 * product with one of those three that lands 128 bits too high folds down as a product with
 * s = 5r/4. A limb with its message word added is below 2^33, and h4 with what is added to it below
 * 16, so a column of products is below 5 × 2^61 and fits in 64 bits.
 *
 * A long message first goes through the four lanes of `poly1305-lanes.wat.ts`, which leave four
 * values that stand for all of its whole groups of four blocks.
 */
import { laneLocals, laneWord, runLanes, setUpLanes } from './poly1305-lanes.wat.ts'
import { advance, each, get, i32, i64, locals, range, set } from './wat.ts'

/** Setting the lanes up and reading them out costs about as much as this many bytes do. */
const MIN_FOR_LANES = 256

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

/** h = (h + the five limbs) × r */
const absorb = (limb: (i: number) => string): string => `
  ${each(5, (i) => set(`h${i}`, sum(get(`h${i}`), limb(i))))}
  ${each(4, (k) => set(`d${k}`, column(k)))}
  ${set('top', sum(times(get('h4'), get('r0')), above(32, get('d3'))))}
  ${set('d3', low(get('d3')))}
  ${ripple(
    folded(get('top')),
    (i) => get(`d${i}`),
    (i) => set(`h${i}`, low(get('carry'))),
  )}
  ${set('h4', sum(masked(3, get('top')), above(32, get('carry'))))}`

/** Repeats `body` four times, with `$lane` counting from 0. */
const fourTimes = (name: string, body: string): string => `
  ${set('lane', i32(0))}
  (loop $${name} ${body} ${advance('lane', 1)} (br_if $${name} (i32.lt_u ${get('lane')} ${i32(4)})))`

const throughLanes = `
  ${set('h0', i64(1))}
  ${fourTimes(
    'power',
    absorb(() => i64(0)),
  )}
  ${setUpLanes(range(5).map((i) => get(`h${i}`)))}
  ${runLanes}
  ${each(5, (i) => set(`h${i}`, i64(0)))}
  ${fourTimes('lanes', laneWord.prepare + absorb(laneWord.limb))}`

/** A whole block gets its closing 1 here; a short one has it from the padding. */
const blockLimb = (i: number): string =>
  i < 4 ? word('at', i) : `(i64.extend_i32_u (i32.ge_u ${get('left')} ${i32(16)}))`

export const poly1305 = `
  (func (export "poly1305") (param $key i32) (param $at i32) (param $left i32)
    (local $carry i64) (local $top i64) (local $lane i32) ${laneLocals}
    ${locals('h', 5, 'i64')} ${['r', 's', 'd'].map((name) => locals(name, 4, 'i64')).join(' ')}
    ${each(4, (i) => set(`r${i}`, masked(i === 0 ? 0x0fffffff : 0x0ffffffc, word('key', i))))}
    ${each(3, (i) => set(`s${i + 1}`, folded(get(`r${i + 1}`))))}
    (v128.store (i32.add ${get('at')} ${get('left')}) (v128.const i32x4 1 0 0 0))
    (if (i32.ge_u ${get('left')} ${i32(MIN_FOR_LANES)}) (then ${throughLanes}))
    (if ${get('left')} (then (loop $blocks
      ${absorb(blockLimb)}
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
