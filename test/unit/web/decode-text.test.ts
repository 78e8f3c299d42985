import { expect, it } from 'vitest'
import { decodeText } from '../../../web/decode-text.ts'

const text = 'Grüße, 港 🚢'

it.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16 with no mark', Buffer.from(text, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('reads %s', (_, bytes) => expect(decodeText(bytes)).toBe(text))

it.each([
  ['Windows-1252', '4772fcdf65'],
  ['Shift-JIS', '82b182f182c982bf82cd'],
  ['ISO-2022-JP', '1b2442243324731b2842'],
  ['UTF-32', 'fffe000041000000'],
  ['binary data', '504b03040000'],
])('makes no guess at %s', (_, hex) => expect(decodeText(Buffer.from(hex, 'hex'))).toBeNull())
