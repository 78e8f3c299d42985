/**
 * libsodium's `crypto_secretstream_xchacha20poly1305`, with the same bytes in its state and on the
 * wire. A message is copied once into the cipher's workspace and once out, so an input may overlap
 * its output in any way, and nothing reaches the output before its MAC has been checked.
 */
import { hchacha } from '@noble/ciphers/chacha.js'
import { concat, equal, randomBytes } from '../../shared/bytes.ts'
import {
  advanceNonce,
  COUNT,
  keyOf,
  nonceOf,
  RUNNING,
  UNUSED,
  viewOf,
} from '../../shared/cipher-state.ts'
import { cipherFor, plainCipher, SIGMA, type Cipher } from './cipher.ts'
import { deliver, expectLength } from './length.ts'

const KEYBYTES = 32
const HEADERBYTES = 24
const MAC = 16
/** The encrypted tag byte before a message, and the MAC after it. */
const ABYTES = 1 + MAC
const TAG_MESSAGE = 0
const TAG_REKEY = 2
const TAG_FINAL = 3

const STATEBYTES = 52

/** The workspace: the block that keys the MAC, the block with the tag, the message, a trailer. */
const TAG_BLOCK = 64
const BODY = 128
const MAX_TRAILER = 15 + 16

const words = (bytes: Uint8Array): Uint32Array => new Uint32Array(Uint8Array.from(bytes).buffer)

function setKey(state: Uint8Array, key: Uint8Array, running: Uint8Array): void {
  state.fill(0).set(key)
  viewOf(state).setUint32(COUNT, 1, true)
  state.set(running, RUNNING)
}

function initPull(state: Uint8Array, header: Uint8Array, key: Uint8Array): void {
  expectLength('state', state, STATEBYTES)
  expectLength('header', header, HEADERBYTES)
  expectLength('key', key, KEYBYTES)
  const subkey = new Uint32Array(KEYBYTES / 4)
  hchacha(words(SIGMA), words(key), words(header.subarray(0, 16)), subkey)
  setKey(state, new Uint8Array(subkey.buffer), header.subarray(16))
}

function initPush(state: Uint8Array, header: Uint8Array, key: Uint8Array): void {
  deliver('header', header, randomBytes(HEADERBYTES))
  initPull(state, header, key)
}

function ratchet(state: Uint8Array, mac: Uint8Array, tag: number): void {
  const count = advanceNonce(state, mac)
  if (tag & TAG_REKEY || count === 0) {
    const next = concat(keyOf(state), state.subarray(RUNNING, UNUSED))
    plainCipher.chacha20(keyOf(state), nonceOf(state), 0, next)
    setKey(state, next.subarray(0, KEYBYTES), next.subarray(KEYBYTES))
  }
}

/** One message in the workspace, from its first two blocks of key stream to its MAC. */
class Frame {
  readonly body: Uint8Array
  /** The byte of key stream that hides the tag. */
  readonly tagMask: number
  readonly #state: Uint8Array
  readonly #cipher: Cipher
  readonly #bytes: Uint8Array

  constructor(state: Uint8Array, body: Uint8Array, additional: Uint8Array | null) {
    expectLength('state', state, STATEBYTES)
    if (additional?.length) throw new Error('Additional data is not supported')
    const length = BODY + body.length + MAX_TRAILER
    this.#state = state
    this.#cipher = cipherFor(length)
    this.#bytes = this.#cipher.workspace(length)
    this.#cipher.chacha20(keyOf(state), nonceOf(state), 0, this.#bytes.subarray(0, BODY).fill(0))
    this.tagMask = this.#bytes[TAG_BLOCK]!
    this.body = this.#bytes.subarray(BODY, BODY + body.length)
    this.body.set(body)
  }

  /** Encrypts the body, or decrypts it. */
  crypt(): void {
    this.#cipher.chacha20(keyOf(this.#state), nonceOf(this.#state), 2, this.body)
  }

  /** Call while the body is encrypted. */
  mac(maskedTag: number): Uint8Array {
    const bytes = this.#bytes
    const { length } = this.body
    // libsodium pads by the remainder, not up to a multiple of 16. Two 64-bit lengths follow.
    const end = BODY + length + (length % 16) + 16
    bytes[TAG_BLOCK] = maskedTag
    bytes.fill(0, BODY + length, end)
    viewOf(bytes).setUint32(end - 8, BODY - TAG_BLOCK + length, true)
    return this.#cipher.poly1305(bytes.subarray(0, KEYBYTES), bytes.subarray(TAG_BLOCK, end))
  }
}

function push(
  state: Uint8Array,
  ciphertext: Uint8Array,
  message: Uint8Array,
  additional: Uint8Array | null,
  tag: number,
): number {
  expectLength('ciphertext', ciphertext, message.length + ABYTES)
  const frame = new Frame(state, message, additional)
  frame.crypt()
  const maskedTag = tag ^ frame.tagMask
  const mac = frame.mac(maskedTag)
  ciphertext[0] = maskedTag
  ciphertext.set(frame.body, 1)
  ciphertext.set(mac, 1 + message.length)
  ratchet(state, mac, tag)
  return ciphertext.length
}

/** Throws if the message is not the authentic next one, and then has changed none of its arguments. */
function pull(
  state: Uint8Array,
  message: Uint8Array,
  tagOut: Uint8Array,
  ciphertext: Uint8Array,
  additional: Uint8Array | null,
): number {
  expectLength('ciphertext', ciphertext, message.length + ABYTES)
  expectLength('tag', tagOut, 1)
  const frame = new Frame(state, ciphertext.subarray(1, -MAC), additional)
  const maskedTag = ciphertext[0]!
  const mac = frame.mac(maskedTag)
  if (!equal(mac, ciphertext.subarray(-MAC))) throw new Error('A message failed authentication')
  frame.crypt()
  message.set(frame.body)
  tagOut[0] = maskedTag ^ frame.tagMask
  ratchet(state, mac, tagOut[0])
  return message.length
}

export {
  ABYTES as crypto_secretstream_xchacha20poly1305_ABYTES,
  HEADERBYTES as crypto_secretstream_xchacha20poly1305_HEADERBYTES,
  KEYBYTES as crypto_secretstream_xchacha20poly1305_KEYBYTES,
  STATEBYTES as crypto_secretstream_xchacha20poly1305_STATEBYTES,
  TAG_FINAL as crypto_secretstream_xchacha20poly1305_TAG_FINAL,
  TAG_MESSAGE as crypto_secretstream_xchacha20poly1305_TAG_MESSAGE,
  initPull as crypto_secretstream_xchacha20poly1305_init_pull,
  initPush as crypto_secretstream_xchacha20poly1305_init_push,
  pull as crypto_secretstream_xchacha20poly1305_pull,
  push as crypto_secretstream_xchacha20poly1305_push,
}
