import { isChromium } from '../browser.ts'
import { freeBuffer } from '../free-buffer.ts'
import { pageAead } from '../sodium/aead.ts'

/** Only in Chromium is WebCrypto's cipher known to be the faster. */
export const subtle = isChromium() && isSecureContext ? crypto.subtle : undefined

export const aead = pageAead(subtle, freeBuffer)
