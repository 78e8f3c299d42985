/** BLAKE3's constants, which the SIMD kernel and its plain twin share. */

export const BLOCK = 64
export const CHUNK = 1024
/** A chaining value, and the digest. */
export const CV = 32

export const CHUNK_START = 1
export const CHUNK_END = 2
export const PARENT = 4
export const ROOT = 8

export const IV = [
  0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
]

const PERMUTATION = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8]

/** For each of the seven rounds, the order in which it takes the message words. */
export const SCHEDULE = [PERMUTATION.map((_, word) => word)]
while (SCHEDULE.length < 7) SCHEDULE.push(PERMUTATION.map((word) => SCHEDULE.at(-1)![word]!))

/** Where things lie in a kernel's memory. */
export const LAYOUT = {
  /** The caller may put one chaining value just below this. The rest below is the kernel's own. */
  output: 1024,
  input: 16 * 1024,
  /** Few enough to stay in the cache between the copy and the hash. */
  chunks: 256,
  /** Leaves room after the input for the lanes that have nothing to hash. */
  pages: 5,
}

export interface Kernel {
  memory: Uint8Array
  /**
   * Hashes `count` tree nodes of `size` bytes each, which lie end to end from `at`, and writes their
   * chaining values from `LAYOUT.output`. A node's last block must be padded with zeros. Unless
   * `flags` has PARENT they are chunks, numbered from `counter`. The output may overlap the input
   * if it starts no more than a chaining value after it, and up to three more values are scribbled
   * past its end.
   */
  hashNodes(at: number, count: number, size: number, counter: number, flags: number): void
}
