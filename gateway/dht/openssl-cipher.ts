/**
 * Long SecretStream messages through OpenSSL, which takes about half of libsodium's time on x64.
 * They share one state, and libsodium does all that is unusual: other lengths, other tags, and rekeying.
 */
import type { default as SecretStream, Cipher } from '@hyperswarm/secret-stream'
import { createCipheriv, createDecipheriv } from 'node:crypto'
import { decryptorOf, encryptorOf } from '../../shared/relay/internals.ts'
import { advanceNonce, keyOf, nonceOf, suitsAead } from '../../shared/cipher-state.ts'
import { AEAD, freeOutput, hasAead } from '../common/aead.ts'

const MAC = 16
const OPTIONS = { authTagLength: MAC }
/** The tag of an ordinary message is 0, and so is the rest of its block. */
const TAG_BLOCK = new Uint8Array(64)

/** Call once the stream has its keys. */
export function useOpenSsl(secret: SecretStream): void {
  if (!hasAead) return
  prefer(encryptorOf(secret)!, push)
  prefer(decryptorOf(secret)!, pull)
}

/** False, having changed nothing, for a message that it leaves to libsodium. */
type Step = (state: Uint8Array, input: Uint8Array, output: Uint8Array) => boolean

function prefer(cipher: Cipher, step: Step): void {
  const usual = cipher.next.bind(cipher)
  cipher.next = (input, output) =>
    step(cipher.state, input, output) ? output : usual(input, output)
}

const push: Step = (state, message, ciphertext) => {
  if (!suitsAead(state, message.length)) return false
  const cipher = createCipheriv(AEAD, keyOf(state), nonceOf(state), OPTIONS)
  const maskedTag = cipher.update(TAG_BLOCK)[0]!
  move(cipher.update(message), ciphertext.subarray(1))
  cipher.final()
  const mac = cipher.getAuthTag()
  ciphertext[0] = maskedTag
  ciphertext.set(mac, 1 + message.length)
  advanceNonce(state, mac)
  return true
}

/** Throws if the message is not the authentic next one, and then has changed none of its arguments. */
const pull: Step = (state, ciphertext, message) => {
  if (!suitsAead(state, message.length)) return false
  // Only the first byte of the tag's block is sent.
  const block = createCipheriv(AEAD, keyOf(state), nonceOf(state), OPTIONS).update(TAG_BLOCK)
  if (block[0] !== ciphertext[0]) return false
  const mac = ciphertext.subarray(-MAC)
  const decipher = createDecipheriv(AEAD, keyOf(state), nonceOf(state), OPTIONS).setAuthTag(mac)
  decipher.update(block)
  const plain = decipher.update(ciphertext.subarray(1, -MAC))
  decipher.final()
  advanceNonce(state, mac)
  move(plain, message)
  return true
}

function move(from: Buffer<ArrayBuffer>, to: Uint8Array): void {
  to.set(from)
  freeOutput(from)
}
