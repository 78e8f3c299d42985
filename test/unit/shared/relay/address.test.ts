import { expect, test } from 'vitest'
import { gatewayBase, relayUrl } from '../../../../shared/relay/address.ts'

test.each([
  ['http://host:8080', 'ws://host:8080/relay'],
  ['https://host/a/b', 'wss://host/a/b/relay'],
  ['https://host/a/index.html?x=1#secret', 'wss://host/a/relay'],
  ['wss://host/a/relay', 'wss://host/a/relay'],
  ['https://host/relay/', 'wss://host/relay/relay'],
])('the relay of %s is at %s', (page, relay) => {
  expect(relayUrl(gatewayBase(page))).toBe(relay)
})

test.each(['', 'host:8080', 'ftp://host/', 'javascript:1'])('%j is no gateway', (address) => {
  expect(() => gatewayBase(address)).toThrow('http://')
})
