import { expect, test } from 'vitest'
import { visitorOf } from '../../../../../gateway/server/http/visitor.ts'
import { proxies } from '../../../../../gateway/common/value-kinds.ts'

function visitor(remoteAddress, trust, forwardedFor) {
  const headers = {
    host: 'inner:8080',
    'x-forwarded-for': forwardedFor,
    'x-forwarded-host': 'example.org',
    'x-forwarded-proto': 'https',
  }
  return visitorOf({ headers, socket: { remoteAddress } }, proxies.parse(trust))
}

test('forwarded headers count only from a trusted proxy', () => {
  const direct = { address: '127.0.0.1', host: 'inner:8080', secure: false }
  expect(visitor('127.0.0.1', 'false', '192.0.2.1')).toEqual(direct)
  expect(visitor('127.0.0.1', '10.0.0.0/8', '192.0.2.1')).toEqual(direct)
  expect(visitor('127.0.0.1', 'true', '192.0.2.1')).toEqual({
    address: '192.0.2.1',
    host: 'example.org',
    secure: true,
  })
})

test.each([
  ['a claim made before the proxy’s own entry', '203.0.113.9, 192.0.2.1', '192.0.2.1'],
  ['a claim to be a proxy', '10.0.0.1, 192.0.2.1', '192.0.2.1'],
  ['a chain of trusted proxies', '192.0.2.1, 10.0.0.1,172.16.0.1', '192.0.2.1'],
  ['a visitor on the private network', '192.168.0.5', '192.168.0.5'],
  ['a port', '192.0.2.1:4711', '192.0.2.1'],
  ['IPv6 with a port', '[2001:db8::1]:4711', '2001:db8::1'],
  ['IPv4 mapped into IPv6', '::ffff:192.0.2.1', '192.0.2.1'],
  ['nonsense', '192.0.2.1, unknown', '10.0.0.2'],
  ['no header', undefined, '10.0.0.2'],
])('the address is found despite %s', (_, header, address) => {
  expect(visitor('::ffff:10.0.0.2', 'private', header).address).toBe(address)
})

test('a socket that has already closed is trusted with nothing', () => {
  expect(visitor(undefined, '0.0.0.0/0', '192.0.2.1').host).toBe('inner:8080')
})
