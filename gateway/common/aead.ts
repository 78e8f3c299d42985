import { createCipheriv, createDecipheriv, getCiphers } from 'node:crypto'
import { MessageChannel } from 'node:worker_threads'
import { type NewAead, plainAead, TAG_BYTES } from '../../shared/parcel/chunks.ts'

export const AEAD = 'chacha20-poly1305'
const OPTIONS = { authTagLength: TAG_BYTES }

/** A build for FIPS has no ChaCha20. */
export const hasAead = getCiphers().includes(AEAD)

/** A buffer that is posted to a closed port is freed. */
const nowhere = new MessageChannel().port1
nowhere.close()

/** OpenSSL's output is always a new buffer. Freed at once, the next one is still in the cache. */
export function freeOutput({ buffer }: Uint8Array): void {
  nowhere.postMessage(null, [buffer as ArrayBuffer])
}

/** A parcel's cipher, through OpenSSL. */
export const opensslAead: NewAead = (key) => {
  if (!hasAead) return plainAead(key)
  return Promise.resolve({
    seal(nonce, label, plain) {
      const cipher = createCipheriv(AEAD, key, nonce, OPTIONS)
      const body = cipher.setAAD(label, { plaintextLength: plain.length }).update(plain)
      cipher.final()
      return Promise.resolve([body, cipher.getAuthTag()])
    },
    open(nonce, label, sealed) {
      const body = sealed.subarray(0, -TAG_BYTES)
      const decipher = createDecipheriv(AEAD, key, nonce, OPTIONS)
      decipher
        .setAuthTag(sealed.subarray(-TAG_BYTES))
        .setAAD(label, { plaintextLength: body.length })
      const plain = decipher.update(body)
      try {
        decipher.final()
        return Promise.resolve(plain)
      } catch {
        return Promise.resolve(null)
      }
    },
    free: freeOutput,
  })
}
