/**
 * Pieces of WebAssembly text that the kernels share. The `*.wat.ts` files run at build time only:
 * they unroll what would be unreadable by hand, and `gateway/build/wasm.ts` assembles the result.
 */

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i)

export const each = (count: number, code: (i: number) => string): string =>
  range(count).map(code).join('\n')

export const get = (local: string): string => `(local.get $${local})`
export const set = (local: string, value: string): string => `(local.set $${local} ${value})`
export const i32 = (value: number): string => `(i32.const ${value})`
export const i64 = (value: number | bigint): string => `(i64.const ${value})`

/** Declares `${name}0` and up. */
export const locals = (name: string, count: number, type: string): string =>
  each(count, (i) => `(local $${name}${i} ${type})`)

export const advance = (local: string, by: number): string =>
  set(local, `(i32.add ${get(local)} ${i32(by)})`)

export const splat = (value: string): string => `(i32x4.splat ${value})`
export const add = (a: string, b: string): string => `(i32x4.add ${a} ${b})`
export const xor = (a: string, b: string): string => `(v128.xor ${a} ${b})`

/** Picks four 32-bit lanes: 0 to 3 from `a`, 4 to 7 from `b`. */
function shuffle(lanes: number[], a: string, b: string): string {
  const bytes = lanes.flatMap((lane) => range(4).map((byte) => 4 * lane + byte))
  return `(i8x16.shuffle ${bytes.join(' ')} ${a} ${b})`
}

/** Transposes the four locals as a 4 × 4 matrix of words. Needs the locals `$t0` to `$t3`. */
export function transpose(rows: string[]): string {
  const [a, b, c, d] = rows.map(get) as [string, string, string, string]
  return `
    ${set('t0', shuffle([0, 4, 1, 5], a, b))}
    ${set('t1', shuffle([2, 6, 3, 7], a, b))}
    ${set('t2', shuffle([0, 4, 1, 5], c, d))}
    ${set('t3', shuffle([2, 6, 3, 7], c, d))}
    ${set(rows[0]!, shuffle([0, 1, 4, 5], get('t0'), get('t2')))}
    ${set(rows[1]!, shuffle([2, 3, 6, 7], get('t0'), get('t2')))}
    ${set(rows[2]!, shuffle([0, 1, 4, 5], get('t1'), get('t3')))}
    ${set(rows[3]!, shuffle([2, 3, 6, 7], get('t1'), get('t3')))}`
}

/** `local = (local ^ other) rotated right by bits`, in each 32-bit lane. */
export function xorRotate(local: string, other: string, bits: number): string {
  const mixed = set(local, xor(get(local), get(other)))
  if (bits % 8 === 0) {
    // Not a shuffle: V8 rebuilds a shuffle's mask at each use, but shares a swizzle's.
    const bytes = range(16).map((byte) => (byte & ~3) + ((byte + bits / 8) & 3))
    return mixed + set(local, `(i8x16.swizzle ${get(local)} (v128.const i8x16 ${bytes.join(' ')}))`)
  }
  const right = `(i32x4.shr_u ${get(local)} ${i32(bits)})`
  const left = `(i32x4.shl ${get(local)} ${i32(32 - bits)})`
  return mixed + set(local, `(v128.or ${right} ${left})`)
}

export type Quarter = [a: string, b: string, c: string, d: string]

/** The locals `$v0` to `$v15`, as the four columns of a 4 × 4 state and then its four diagonals. */
export const QUARTERS = [0, 1].map((slant) =>
  range(4).map((i) => range(4).map((row) => `v${4 * row + ((i + slant * row) % 4)}`) as Quarter),
)

/** Takes the first step of each list, then the second, so that no step waits on the one before. */
export const interleave = (lists: string[][]): string =>
  each(lists[0]!.length, (step) => lists.map((list) => list[step]).join('\n'))
