import { expect, test } from 'vitest'
import { parseStun } from '../../../../shared/direct/stun.ts'

test.each([
  ['stun:stun.example.org:3479', 'stun:stun.example.org:3479'],
  ['stun://192.0.2.1', 'stun:192.0.2.1:3478'],
  ['[2001:db8::1]:80', 'stun:[2001:db8::1]:80'],
  ['turn:stun.example.org', undefined],
  ['https://stun.example.org', undefined],
  ['stun:stun.example.org:65536', undefined],
  ['stun:', undefined],
])('reads %s as %s', (text, address) => {
  expect(parseStun(text)).toBe(address)
})
