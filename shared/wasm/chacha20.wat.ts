/**
 * `chacha20(state, at, length)` XORs the key stream of the 16 words at `state` into memory (RFC 8439).
 * It makes four blocks at once, one in each 32-bit lane, so it rounds `length` up to 256 bytes.
 */
import { add, advance, each, get, i32, interleave, locals, QUARTERS, range } from './wat.ts'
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

export const chacha20 = `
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
