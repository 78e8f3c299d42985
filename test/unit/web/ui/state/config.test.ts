import { expect, it } from 'vitest'
import { parseConfig } from '../../../../../web/ui/state/config.ts'

const gateway = 'https://files.example//ferry/'

it.each([
  `{"gateway": "${gateway}"}`,
  `\ufeff{"gateway": "${gateway}",}\r\n`,
  `// Ours\n{ /* here */ "gateway": "${gateway}" }`,
])('reads %j, in UTF-8 and UTF-16', async (text) => {
  for (const encoding of ['utf8', 'utf16le'] as const) {
    expect(await parseConfig(Buffer.from(text, encoding))).toEqual({ gateway })
  }
})

it.each(['', '<!doctype html>'])('takes %j for no file', async (text) => {
  expect(await parseConfig(Buffer.from(text))).toEqual({})
})

it.each([
  '{“gateway”: “x”}',
  '{"gateway": "x"',
  '[]',
  'null',
  '{"gateway": 8080}',
  '{"gateway": "ftp://x/"}',
])('refuses %s', (text) => expect(parseConfig(Buffer.from(text))).rejects.toThrow())
