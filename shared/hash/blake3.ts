/**
 * BLAKE3 with a 32-byte digest, as `b3sum` prints it, and a state that can be saved at any length.
 *
 * A saved state is the same on every engine, and is part of the wire and disk formats:
 *
 * | Bytes  | Holds                                                                             |
 * | ------ | --------------------------------------------------------------------------------- |
 * | 1      | The format's version, 1                                                           |
 * | 8      | `length`, little-endian, below 2^53                                               |
 * | 32 × n | A chaining value for each set bit of `closed`, that of the largest subtree first  |
 * | rest   | The input after the closed chunks: 1 to 1,024 bytes, or none if `length` is 0     |
 *
 * `closed` is `max(0, ceil(length / 1024) - 1)`: the last chunk stays open even when it is full,
 * because it is hashed differently if it turns out to be the only one.
 */
import { concat, EMPTY } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import code from '../wasm/blake3.generated.ts'
import { loadKernel } from '../wasm/load.ts'
import { plainKernel } from './plain.ts'
import { BLOCK, CHUNK, CV, LAYOUT, PARENT, ROOT, type Kernel } from './spec.ts'

export interface Hasher {
  /** Bytes hashed so far, those before a `save` included. */
  readonly length: number
  /** Keeps no reference to `bytes`. */
  update(bytes: Uint8Array): void
  /** The hash of the bytes so far. More may follow. */
  digest(): Uint8Array
  /** At most 2,409 bytes, which end with up to 1,024 bytes of the input itself. */
  save(): Uint8Array
}

/** Starts a hasher, or goes on from a saved one. Throws `corrupt` if `saved` is malformed. */
export type NewHasher = (saved?: Uint8Array) => Hasher

const VERSION = 1
const HEADER = 9
const { input: INPUT, output: OUTPUT } = LAYOUT

let simd: Promise<Kernel | null> | undefined

/** Hashers hold nothing in the kernel between calls: any number may be live, and none is freed. */
export async function loadHasher({ plain = false } = {}): Promise<NewHasher> {
  const kernel = (plain ? null : await (simd ??= loadKernel<Kernel>(code))) ?? plainKernel()
  return (saved) => new Blake3(kernel, saved)
}

export async function hashOf(bytes: Uint8Array): Promise<Uint8Array> {
  const hasher = (await loadHasher())()
  hasher.update(bytes)
  return hasher.digest()
}

const closedChunks = (length: number): number => Math.max(0, Math.ceil(length / CHUNK) - 1)

class Blake3 implements Hasher {
  length = 0
  readonly #kernel: Kernel
  /** At index `level`, the root of a whole subtree of 2^level chunks that lacks its right sibling. */
  readonly #subtrees: (Uint8Array | undefined)[] = []
  #open = EMPTY

  constructor(kernel: Kernel, saved?: Uint8Array) {
    this.#kernel = kernel
    if (saved) this.#load(saved)
  }

  update(bytes: Uint8Array): void {
    const { memory } = this.#kernel
    for (let at = 0; at < bytes.length;) {
      // One chunk more than is hashed, so that a full batch closes with a chunk left open.
      const part = bytes.subarray(at, at + (LAYOUT.chunks + 1) * CHUNK - this.#open.length)
      const held = this.#open.length + part.length
      const count = closedChunks(held)
      memory.set(this.#open, INPUT)
      memory.set(part, INPUT + this.#open.length)
      if (count > 0) this.#close(closedChunks(this.length), count)
      this.#open = memory.slice(INPUT + count * CHUNK, INPUT + held)
      this.length += part.length
      at += part.length
    }
  }

  digest(): Uint8Array {
    const kernel = this.#kernel
    const lefts = this.#subtrees.filter((subtree) => subtree !== undefined)
    const size = this.#open.length
    kernel.memory.set(this.#open, INPUT)
    kernel.memory.fill(0, INPUT + size, INPUT + size + BLOCK)
    kernel.hashNodes(INPUT, 1, size, closedChunks(this.length), lefts.length === 0 ? ROOT : 0)
    lefts.forEach((left, i) => {
      kernel.memory.set(left, OUTPUT - CV)
      kernel.hashNodes(OUTPUT - CV, 1, BLOCK, 0, i === lefts.length - 1 ? PARENT | ROOT : PARENT)
    })
    return kernel.memory.slice(OUTPUT, OUTPUT + CV)
  }

  save(): Uint8Array {
    const stack = this.#subtrees.filter((subtree) => subtree !== undefined).reverse()
    const saved = concat(new Uint8Array(HEADER), ...stack, this.#open)
    saved[0] = VERSION
    new DataView(saved.buffer).setBigUint64(1, BigInt(this.length), true)
    return saved
  }

  /** Hashes the `count` chunks at `INPUT`, then joins them to the tree a whole level at a time. */
  #close(first: number, count: number): void {
    const kernel = this.#kernel
    kernel.hashNodes(INPUT, count, CHUNK, first, 0)
    for (let level = 0; count > 0; level++) {
      const left = this.#subtrees[level]
      const start = left ? OUTPUT - CV : OUTPUT
      if (left) {
        kernel.memory.set(left, start)
        count++
      }
      const end = start + count * CV
      this.#subtrees[level] = count & 1 ? kernel.memory.slice(end - CV, end) : undefined
      count >>= 1
      if (count > 0) kernel.hashNodes(start, count, BLOCK, 0, PARENT)
    }
  }

  #load(saved: Uint8Array): void {
    const malformed = (): Error => new FerryError('corrupt', 'a saved hash is malformed')
    if (saved.length < HEADER || saved[0] !== VERSION) throw malformed()
    const length = Number(new DataView(saved.buffer, saved.byteOffset).getBigUint64(1, true))
    if (!Number.isSafeInteger(length)) throw malformed()

    const closed = closedChunks(length)
    const bits = [...closed.toString(2)]
    let at = HEADER
    // Copies are made by the constructor: `slice` on one of Node's buffers would share its memory.
    for (const bit of bits) {
      this.#subtrees.unshift(
        bit === '1' ? new Uint8Array(saved.subarray(at, (at += CV))) : undefined,
      )
    }
    if (saved.length !== at + length - closed * CHUNK) throw malformed()
    this.#open = new Uint8Array(saved.subarray(at))
    this.length = length
  }
}
