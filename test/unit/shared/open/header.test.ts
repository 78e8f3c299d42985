import fc from 'fast-check'
import { expect, test } from 'vitest'
import { utf8 } from '../../../../shared/bytes.ts'
import { encodeHeader, parseHeader } from '../../../../shared/open/header.ts'

const SEEDED = { seed: 1, numRuns: 1000 }
const parse = (fields) =>
  parseHeader(utf8(JSON.stringify({ filename: 'a', size: 1, version: 1, ...fields })))

test('the header is the bytes that peeroxide sends', () => {
  const text = (header) => Buffer.from(encodeHeader(header)).toString()
  expect(text({ name: 'a.bin', size: 1024 })).toBe('{"filename":"a.bin","size":1024,"version":1}')
  expect(text({ name: 'stdin', size: null })).toBe('{"filename":"stdin","size":null,"version":1}')
})

test.for([
  ...[undefined, 7, '', '\n', '.', '..', '.\0.', 'a/b', '/etc/x', 'C:\\x', 'x'.repeat(1025)].map(
    (filename) => ({ filename }),
  ),
  ...[-1, 1.5, '1', 2 ** 53, true, []].map((size) => ({ size })),
])('refuses bad field %#', (fields) => {
  expect(() => parse(fields)).toThrow(expect.objectContaining({ code: 'bad-peer' }))
})

test.for([undefined, 0, 2, '1'])('refuses version %j', (version) => {
  expect(() => parse({ version })).toThrow(expect.objectContaining({ code: 'incompatible' }))
})

test('takes a missing size as unknown, and skips unknown fields', () => {
  expect(parse({ size: undefined, extra: 1 })).toEqual({ name: 'a', size: null })
})

test('any input gives a safe header or a named refusal', () => {
  const awkward = fc.string({
    unit: fc.constantFrom('.', '/', '\\', '\0', '\x1b', '\x85', '\ud800', 'a'),
  })
  const fields = fc.record({
    filename: fc.oneof(awkward, fc.string({ unit: 'binary' }), fc.jsonValue()),
    size: fc.oneof(fc.integer(), fc.double(), fc.jsonValue()),
    version: fc.constant(1),
  })
  const messages = fc.oneof(
    fc.uint8Array(),
    fc.json().map(utf8),
    fields.map((it) => utf8(JSON.stringify(it))),
  )
  let accepted = 0
  fc.assert(
    fc.property(messages, (message) => {
      let header
      try {
        header = parseHeader(message)
      } catch (error: any) {
        return void expect(['bad-peer', 'incompatible']).toContain(error.code)
      }
      accepted++
      expect(header.name).not.toMatch(/[/\\\p{Cc}\p{Cs}]|^\.{0,2}$/u)
      expect(header.size === null || (Number.isSafeInteger(header.size) && header.size >= 0)).toBe(
        true,
      )
      expect(parseHeader(encodeHeader(header))).toEqual(header)
    }),
    SEEDED,
  )
  expect(accepted).toBeGreaterThan(10)
})
