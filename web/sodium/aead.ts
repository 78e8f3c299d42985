/** A parcel's cipher in the page: WebCrypto's where the browser has it, and else the SIMD kernel. */
import { equal } from '../../shared/bytes.ts'
import { viewOf } from '../../shared/cipher-state.ts'
import { type Aead, type NewAead, TAG_BYTES } from '../../shared/parcel/chunks.ts'
import type { Free } from '../../shared/relay/buffer-tally.ts'
import { cipherFor } from './cipher.ts'

const NAME = 'ChaCha20-Poly1305'
const BLOCK = 64
/** The two lengths that end the MAC's input. */
const LENGTHS = 16

type Bytes = Uint8Array<ArrayBuffer>

export function pageAead(subtle: SubtleCrypto | undefined, free: Free): NewAead {
  return async (key) => {
    const native = subtle && (await nativeAead(subtle, key).catch(() => undefined))
    return { ...(native ?? kernelAead(key)), free: ({ buffer }) => free(buffer) }
  }
}

async function nativeAead(subtle: SubtleCrypto, bytes: Uint8Array): Promise<Aead> {
  const format = 'raw-secret' as 'raw'
  const key = await subtle.importKey(format, bytes as Bytes, NAME, false, ['encrypt', 'decrypt'])
  const algorithm = (iv: Uint8Array, label: Uint8Array): AesGcmParams => {
    return { name: NAME, iv: iv as Bytes, additionalData: label as Bytes }
  }
  return {
    seal: async (nonce, label, plain) => [
      new Uint8Array(await subtle.encrypt(algorithm(nonce, label), key, plain as Bytes)),
    ],
    open: (nonce, label, sealed) =>
      subtle.decrypt(algorithm(nonce, label), key, sealed as Bytes).then(
        (plain) => new Uint8Array(plain),
        () => null,
      ),
  }
}

/** RFC 8439, section 2.8. */
export function kernelAead(key: Uint8Array): Aead {
  function load(
    nonce: Uint8Array,
    label: Uint8Array,
    text: Uint8Array,
  ): {
    body: Uint8Array
    crypt(): void
    mac(): Uint8Array
  } {
    const start = padded(label.length)
    const end = start + padded(text.length) + LENGTHS
    const cipher = cipherFor(Math.max(BLOCK, end))
    const space = cipher.workspace(Math.max(BLOCK, end))
    cipher.chacha20(key, nonce, 0, space.subarray(0, BLOCK).fill(0))
    const macKey = space.slice(0, 32)
    const body = space.subarray(start, start + text.length)
    body.set(text)
    return {
      body,
      crypt: () => cipher.chacha20(key, nonce, 1, body),
      mac() {
        space.fill(0, 0, start).set(label)
        space.fill(0, start + text.length, end)
        viewOf(space).setUint32(end - LENGTHS, label.length, true)
        viewOf(space).setUint32(end - LENGTHS / 2, text.length, true)
        return cipher.poly1305(macKey, space.subarray(0, end))
      },
    }
  }
  return {
    seal(nonce, label, plain) {
      const frame = load(nonce, label, plain)
      frame.crypt()
      return Promise.resolve([frame.body.slice(), frame.mac()])
    },
    open(nonce, label, sealed) {
      const frame = load(nonce, label, sealed.subarray(0, -TAG_BYTES))
      if (!equal(frame.mac(), sealed.subarray(-TAG_BYTES))) return Promise.resolve(null)
      frame.crypt()
      return Promise.resolve(frame.body.slice())
    },
  }
}

function padded(length: number): number {
  return Math.ceil(length / 16) * 16
}
