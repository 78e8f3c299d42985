import { expect, test } from 'vitest'
import { opensslAead } from '../../../../gateway/common/aead.ts'
import { join } from '../../../../shared/bytes.ts'
import { CHUNK_BYTES, plainAead } from '../../../../shared/parcel/chunks.ts'
import { kernelAead } from '../../../../web/sodium/aead.ts'
import { chooseCipher } from '../../../../web/sodium/cipher.ts'
import { noise } from '../../shared/private/fixtures.ts'

const [key, nonce] = [noise(32, 1), noise(12, 2)]

test.each([true, false])(
  'the page’s cipher (plain: %s), OpenSSL’s and noble’s agree',
  async (plain) => {
    await chooseCipher({ plain })
    const ciphers = [await plainAead(key), await opensslAead(key), kernelAead(key)]
    for (const length of [1, 15, 16, 17, 63, 64, 65, 1000, CHUNK_BYTES - 1, CHUNK_BYTES]) {
      const [label, text] = [noise(2 + (length % 17), 3), noise(length, 4)]
      const sealed = Buffer.from(join(await ciphers[0].seal(nonce, label, text)))
      for (const cipher of ciphers) {
        expect(sealed.equals(join(await cipher.seal(nonce, label, text)))).toBe(true)
        expect(Buffer.from(await cipher.open(nonce, label, sealed)).equals(text)).toBe(true)
        expect(await cipher.open(nonce, noise(label.length, 5), sealed)).toBeNull()
        expect(
          await cipher.open(nonce, label, Uint8Array.from(sealed).with(0, sealed[0] ^ 1)),
        ).toBeNull()
      }
    }
  },
)
