import { expect, test } from 'vitest'
import { proxyFor } from '../../../../../gateway/dht/websocket/proxy.ts'

test.for<[string, object, string | undefined]>([
  ['https://a.test', { HTTPS_PROXY: 'p:1', HTTP_PROXY: 'q:2' }, 'http://p:1/'],
  ['http://a.test', { HTTPS_PROXY: 'p:1', HTTP_PROXY: 'q:2' }, 'http://q:2/'],
  ['http://a.test', { HTTPS_PROXY: 'p:1' }, undefined],
  ['https://a.test', { HTTPS_PROXY: 'p:1', https_proxy: 'https://q:2' }, 'https://q:2/'],
  ['https://a.test', { https_proxy: '', all_proxy: 'socks5://p:1' }, 'socks5://p:1'],
])('%s with %j goes through %s', ([target, env, proxy]) => {
  expect(proxyFor(new URL(target), env as any)?.url.href).toBe(proxy)
})

test.for<[string, string, boolean]>([
  ['*', 'a.test', true],
  ['x, A.test', 'b.a.test', true],
  ['.a.test', 'a.test', true],
  ['*.a.test', 'b.a.test', true],
  ['a.test', 'ba.test', false],
  ['a.test:443', 'a.test', true],
  ['a.test:80', 'a.test', false],
  ['192.0.2.0/24', '192.0.2.7', true],
  ['192.0.2.0/24', '[::1]', false],
  ['2.7', '192.0.2.7', false],
  ['::1', '[::1]:8', true],
  ['[::1]:8', '[::1]:8', true],
  [',', 'a.test', false],
])('NO_PROXY=%s exempts %s: %s', ([no_proxy, host, exempt]) => {
  expect(!proxyFor(new URL(`https://${host}`), { ALL_PROXY: 'p:1', no_proxy })).toBe(exempt)
})
