/**
 * Long SecretStream messages through WebCrypto's ChaCha20-Poly1305, where the browser has it. It shares
 * the stream's state, and whatever it cannot do, for any reason, is left to the stream's own cipher.
 */
import type SecretStream from '@hyperswarm/secret-stream'
import { equal } from '../../shared/bytes.ts'
import type { Offload, Opener } from '../../shared/relay/connection.ts'
import { PREFIX } from '../../shared/relay/frames.ts'
import {
  awaitsHeader,
  decryptorOf,
  encryptorOf,
  replaceWrite,
  whenDrained,
} from '../../shared/relay/internals.ts'
import type { Free } from '../../shared/relay/buffer-tally.ts'
import { scratchSpace, STAGGER } from '../../shared/relay/scratch.ts'
import { advanceNonce, keyOf, nonceOf, suitsAead } from '../../shared/cipher-state.ts'
import { plainCipher } from './cipher.ts'

const NAME = 'ChaCha20-Poly1305'
const MAC = 16
/** The AEAD takes a block with the tag and then the message. Of that block, one byte is sent. */
const BLOCK = 64

type Bytes = Uint8Array<ArrayBuffer>

/** Every result is a new buffer, so this gains only where `free` frees it. */
export function subtleOffload(subtle: SubtleCrypto, free: Free): Offload {
  const aead = new Aead(subtle)
  return (secret) => {
    encryptWith(aead, secret, free)
    return opener(aead, secret)
  }
}

class Aead {
  readonly #subtle: SubtleCrypto
  readonly #keys = new WeakMap<Uint8Array, { bytes: Bytes; key: CryptoKey }>()
  #present = true

  constructor(subtle: SubtleCrypto) {
    this.#subtle = subtle
  }

  suits(state: Uint8Array, length: number): boolean {
    return this.#present && suitsAead(state, length)
  }

  /** Null if it fails. */
  async run(
    way: 'encrypt' | 'decrypt',
    state: Uint8Array,
    input: Uint8Array,
  ): Promise<Bytes | null> {
    try {
      const key = await this.#key(state)
      const algorithm = { name: NAME, iv: nonceOf(state) as Bytes }
      return new Uint8Array(await this.#subtle[way](algorithm, key, input as Bytes))
    } catch (error) {
      // That is the name for a wrong MAC.
      if ((error as Error).name !== 'OperationError') this.#present = false
      return null
    }
  }

  async #key(state: Uint8Array): Promise<CryptoKey> {
    const known = this.#keys.get(state)
    if (known && equal(known.bytes, keyOf(state))) return known.key
    const bytes = new Uint8Array(keyOf(state))
    const format = 'raw-secret' as 'raw'
    const key = await this.#subtle.importKey(format, bytes, NAME, false, ['encrypt', 'decrypt'])
    this.#keys.set(state, { bytes, key })
    return key
  }
}

/** As with `encryptInScratchSpace`, a long write must have drained before the next is allocated. */
function encryptWith(aead: Aead, secret: SecretStream, free: Free): void {
  const space = scratchSpace(STAGGER.encrypt)
  const alloc = secret.alloc.bind(secret)
  let next: { input: Uint8Array; message: Uint8Array } | undefined

  secret.alloc = (length) => {
    const encryptor = encryptorOf(secret)
    if (!encryptor || !aead.suits(encryptor.state, length)) return alloc(length)
    const input = space(BLOCK + length).fill(0, 0, BLOCK)
    return (next = { input, message: input.subarray(BLOCK) }).message
  }

  replaceWrite(secret, (write) => (message, done) => {
    const { state } = encryptorOf(secret)!
    if (message !== next?.message || !aead.suits(state, message.length)) return write(message, done)
    void aead.run('encrypt', state, next.input).then((sealed) => {
      if (secret.destroying) return done(null)
      if (!sealed) return write(message, done)
      advanceNonce(state, sealed.subarray(-MAC))
      const frame = sealed.subarray(BLOCK - 1 - PREFIX)
      const length = frame.length - PREFIX
      frame.set([length, length >> 8, length >> 16, sealed[0]!])
      if (secret.rawStream.write(frame)) return done(null)
      whenDrained(secret, (error) => {
        if (!error) free(frame.buffer)
        done(error)
      })
    })
  })
}

function opener(aead: Aead, secret: SecretStream): Opener {
  const space = scratchSpace()
  return (frame) => {
    if (awaitsHeader(secret)) return null
    const { state } = decryptorOf(secret)!
    const sealed = frame.subarray(PREFIX + 1)
    if (!aead.suits(state, sealed.length - MAC)) return null
    const block = new Uint8Array(BLOCK)
    plainCipher.chacha20(keyOf(state), nonceOf(state), 1, block)
    // Any tag but 0, that of an ordinary message.
    if (block[0] !== frame[PREFIX]) return null
    const input = space(BLOCK + sealed.length)
    input.set(block)
    input.set(sealed, BLOCK)
    return aead.run('decrypt', state, input).then((plain) => {
      if (plain) advanceNonce(state, input.subarray(-MAC))
      return plain && plain.subarray(BLOCK)
    })
  }
}
