/** The SIMD kernel's plain twin, for engines that cannot run it. */
import { BLOCK, CHUNK_END, CHUNK_START, CV, IV, LAYOUT, PARENT, SCHEDULE } from './spec.ts'
import type { Kernel } from './spec.ts'

const v = new Int32Array(16)
const m = new Int32Array(16)

const rotate = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits))

/** The function G (section 2.2), with the message words `x` and `y`. */
function mix(a: number, b: number, c: number, d: number, x: number, y: number): void {
  v[d] = rotate(v[d]! ^ (v[a]! += v[b]! + m[x]!), 16)
  v[b] = rotate(v[b]! ^ (v[c]! += v[d]), 12)
  v[d] = rotate(v[d] ^ (v[a]! += v[b] + m[y]!), 8)
  v[b] = rotate(v[b] ^ (v[c]! += v[d]), 7)
}

/** Folds the block in `m` into the chaining value in the first half of `v`. */
function compress(counter: number, length: number, flags: number): void {
  for (let i = 0; i < 4; i++) v[8 + i] = IV[i]!
  v[12] = counter
  v[13] = counter / 2 ** 32
  v[14] = length
  v[15] = flags
  for (const words of SCHEDULE) {
    mix(0, 4, 8, 12, words[0]!, words[1]!)
    mix(1, 5, 9, 13, words[2]!, words[3]!)
    mix(2, 6, 10, 14, words[4]!, words[5]!)
    mix(3, 7, 11, 15, words[6]!, words[7]!)
    mix(0, 5, 10, 15, words[8]!, words[9]!)
    mix(1, 6, 11, 12, words[10]!, words[11]!)
    mix(2, 7, 8, 13, words[12]!, words[13]!)
    mix(3, 4, 9, 14, words[14]!, words[15]!)
  }
  for (let i = 0; i < 8; i++) v[i]! ^= v[i + 8]!
}

export function plainKernel(): Kernel {
  const memory = new Uint8Array(LAYOUT.pages * 2 ** 16)
  const view = new DataView(memory.buffer)

  function hashNode(at: number, size: number, counter: number, first: number, last: number): void {
    v.set(IV)
    for (let done = 0; done === 0 || done < size; done += BLOCK) {
      for (let i = 0; i < 16; i++) m[i] = view.getInt32(at + done + 4 * i, true)
      const flags = (done === 0 ? first : 0) | (size - done <= BLOCK ? last : 0)
      compress(counter, Math.min(BLOCK, size - done), flags)
    }
  }

  return {
    memory,
    hashNodes(at, count, size, counter, flags) {
      for (let node = 0; node < count; node++) {
        if (flags & PARENT) hashNode(at + node * size, size, 0, 0, flags)
        else hashNode(at + node * size, size, counter + node, CHUNK_START, flags | CHUNK_END)
        for (let i = 0; i < 8; i++) view.setInt32(LAYOUT.output + node * CV + 4 * i, v[i]!, true)
      }
    },
  }
}
