/**
 * BLAKE3's compression function on four tree nodes at once, one in each 32-bit lane. It implements
 * `Kernel.hashNodes`. The state is `$v0` to `$v15`; the message words wait in memory from address 0.
 */
import { BLOCK, CHUNK_END, CHUNK_START, CV, IV, LAYOUT, PARENT, SCHEDULE } from '../hash/spec.ts'
import { add, advance, each, get, i32, i64, locals, QUARTERS, range, set, splat } from './wat.ts'
import { interleave, transpose, xor, xorRotate, type Quarter } from './wat.ts'

const four = (name: string, first: number): string[] => range(4).map((i) => `${name}${first + i}`)
const message = (word: number): string => `(v128.load offset=${16 * word} ${i32(0)})`

/** Half of the function G (section 2.2). */
function mix([a, b, c, d]: Quarter, word: number, first: number, second: number): string[] {
  return [
    set(a, add(add(get(a), message(word)), get(b))),
    xorRotate(d, a, first),
    set(c, add(get(c), get(d))),
    xorRotate(b, c, second),
  ]
}

const round = (words: number[]): string =>
  each(2, (half) =>
    interleave(
      QUARTERS[half]!.map((quarter, i) => [
        ...mix(quarter, words[8 * half + 2 * i]!, 16, 12),
        ...mix(quarter, words[8 * half + 2 * i + 1]!, 8, 7),
      ]),
    ),
  )

/** Reads a block of each node, so that one vector holds the same word of all four. */
const loadBlocks = each(4, (part) => {
  const lane = (i: number): string => `(i32.add ${get('block')} (i32.mul ${get('size')} ${i32(i)}))`
  return `
    ${each(4, (i) => set(`m${i}`, `(v128.load offset=${16 * part} ${lane(i)})`))}
    ${transpose(four('m', 0))}
    ${each(4, (i) => `(v128.store offset=${16 * (4 * part + i)} ${i32(0)} ${get(`m${i}`)})`)}`
})

/** One half of each lane's 64-bit counter. */
const counters = (shift: number): string =>
  range(4).reduce(
    (vector, lane) => {
      const counter = `(i64.add ${get('counter')} (i64.mul ${get('step')} ${i64(lane)}))`
      return `(i32x4.replace_lane ${lane} ${vector} (i32.wrap_i64 (i64.shr_u ${counter} ${i64(shift)})))`
    },
    splat(i32(0)),
  )

const storeValues = each(2, (part) => {
  const store = (lane: number): string =>
    `(v128.store offset=${CV * lane + 16 * part} ${get('out')} ${get(`v${4 * part + lane}`)})`
  return transpose(four('v', 4 * part)) + each(4, store)
})

export const blake3 = `
(module
  (memory (export "memory") ${LAYOUT.pages} ${LAYOUT.pages})
  (func (export "hashNodes")
    (param $at i32) (param $count i32) (param $size i32) (param $first f64) (param $flags i32)
    (local $counter i64) (local $step i64) (local $isChunk i32) (local $out i32)
    (local $block i32) (local $left i32) (local $start i32) (local $isLast i32)
    ${locals('v', 16, 'v128')} ${locals('m', 4, 'v128')} ${locals('t', 4, 'v128')}

    ${set('isChunk', `(i32.eqz (i32.and ${get('flags')} ${i32(PARENT)}))`)}
    ${set('step', `(i64.extend_i32_u ${get('isChunk')})`)}
    ${set('counter', `(i64.trunc_f64_u ${get('first')})`)}
    ${set('flags', `(i32.or ${get('flags')} (i32.mul ${get('isChunk')} ${i32(CHUNK_END)}))`)}
    ${set('out', i32(LAYOUT.output))}
    (loop $nodes
      ;; The counters lie after the message words.
      (v128.store offset=${16 * 16} ${i32(0)} ${counters(0)})
      (v128.store offset=${16 * 17} ${i32(0)} ${counters(32)})
      ${each(8, (i) => set(`v${i}`, splat(i32(IV[i]!))))}
      ${set('block', get('at'))}
      ${set('left', get('size'))}
      ${set('start', `(i32.mul ${get('isChunk')} ${i32(CHUNK_START)})`)}
      (loop $blocks
        ${loadBlocks}
        ${set('isLast', `(i32.le_u ${get('left')} ${i32(BLOCK)})`)}
        ${each(4, (i) => set(`v${8 + i}`, splat(i32(IV[i]!))))}
        ${set('v12', message(16))}
        ${set('v13', message(17))}
        ${set('v14', splat(`(select ${get('left')} ${i32(BLOCK)} ${get('isLast')})`))}
        ${set('v15', splat(`(i32.or ${get('start')} (i32.mul ${get('flags')} ${get('isLast')}))`))}
        ${SCHEDULE.map(round).join('\n')}
        ${each(8, (i) => set(`v${i}`, xor(get(`v${i}`), get(`v${i + 8}`))))}
        ${set('start', i32(0))}
        ${advance('block', BLOCK)}
        ${advance('left', -BLOCK)}
        (br_if $blocks (i32.eqz ${get('isLast')})))
      ${storeValues}
      ${advance('out', 4 * CV)}
      ${set('at', `(i32.add ${get('at')} (i32.mul ${get('size')} ${i32(4)}))`)}
      ${set('counter', `(i64.add ${get('counter')} (i64.mul ${get('step')} ${i64(4)}))`)}
      ${advance('count', -4)}
      (br_if $nodes (i32.gt_s ${get('count')} ${i32(0)})))))`
