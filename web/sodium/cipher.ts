/** ChaCha20 and Poly1305 for the stream: the SIMD kernel, and its plain twin. */
import { poly1305 } from '@noble/ciphers/_poly1305.js'
import { chacha20 } from '@noble/ciphers/chacha.js'
import { utf8 } from '../../shared/bytes.ts'
import code from '../../shared/wasm/cipher.generated.ts'
import { loadKernel } from '../../shared/wasm/load.ts'

/** Both functions take `data` from within `workspace`, and may spoil the 256 bytes after it. */
export interface Cipher {
  /** The most that `workspace` can give. */
  capacity: number
  /** Bytes of no known value, which are the caller's until the next call. */
  workspace(length: number): Uint8Array
  /** XORs the key stream from block `counter` on into `data`. */
  chacha20(key: Uint8Array, nonce: Uint8Array, counter: number, data: Uint8Array): void
  poly1305(key: Uint8Array, data: Uint8Array): Uint8Array
}

type Routine = (parameters: number, at: number, length: number) => void

export const SIGMA = utf8('expand 32-byte k')

/** In the kernel's memory: ChaCha20's state, Poly1305's key, and the workspace. */
const STATE = 0
const MAC_KEY = 64
const WORKSPACE = 128
const OVERRUN = 256

export const plainCipher: Cipher = {
  capacity: Infinity,
  workspace: (length) => new Uint8Array(length),
  chacha20: (key, nonce, counter, data) => void chacha20(key, nonce, data, data, counter),
  poly1305: (key, data) => poly1305(data, key),
}

export async function loadSimdCipher(): Promise<Cipher | null> {
  const kernel = await loadKernel<{ chacha20: Routine; poly1305: Routine }>(code)
  if (!kernel) return null
  const { memory } = kernel
  const view = new DataView(memory.buffer)
  memory.set(SIGMA, STATE)
  return {
    capacity: memory.length - WORKSPACE - OVERRUN,
    workspace: (length) => memory.subarray(WORKSPACE, WORKSPACE + length),
    chacha20(key, nonce, counter, data) {
      memory.set(key, STATE + 16)
      view.setUint32(STATE + 48, counter, true)
      memory.set(nonce, STATE + 52)
      kernel.chacha20(STATE, data.byteOffset, data.length)
    },
    poly1305(key, data) {
      memory.set(key, MAC_KEY)
      kernel.poly1305(MAC_KEY, data.byteOffset, data.length)
      return memory.slice(MAC_KEY, MAC_KEY + 16)
    },
  }
}

let preferred = plainCipher

/** Until this resolves the plain twin does the work. A stream may change over between messages. */
export async function chooseCipher({ plain = false } = {}): Promise<void> {
  preferred = (plain ? null : await loadSimdCipher()) ?? plainCipher
}

/** The kernel's memory is fixed, so the rare message that would not fit goes to the plain twin. */
export const cipherFor = (length: number): Cipher =>
  length <= preferred.capacity ? preferred : plainCipher
