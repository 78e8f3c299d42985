import { expect, test } from 'vitest'
import { chooseRoute } from '../../../../gateway/terminal/choose-network.ts'

test('flags, then a link, then the default choose the network', () => {
  const bootstrap = ['127.0.0.1:1']
  const link = { url: 'link', evident: true }
  expect(chooseRoute({}, undefined, 'env')).toEqual({ kind: 'public', bootstrap: [] })
  expect(chooseRoute({ public: true, bootstrap }, link, 'env')).toEqual({
    kind: 'public',
    bootstrap,
  })
  expect(chooseRoute({ bootstrap }, link, 'env')).toEqual({ kind: 'private', bootstrap })
  expect(chooseRoute({ bootstrap, gateway: 'flag' }, link, 'env')).toEqual({
    kind: 'gateway',
    url: 'flag',
    token: 'env',
  })
  expect(chooseRoute({}, link, 'env')).toEqual({ kind: 'gateway', url: 'link', token: undefined })
  expect(() => chooseRoute({ public: false }, link, undefined)).toThrow(/leaves no network/)
})

test('a saved gateway stands behind the DHT, and alone gets its token and login', () => {
  const saved = 'https://user:pass@saved.example/'
  const own = { url: saved, token: 'env' }
  const route = (flags, url?) => chooseRoute(flags, url && { url, evident: true }, 'env', saved)
  expect(route({})).toEqual({ kind: 'public', bootstrap: [], fallback: own })
  expect(route({ bootstrap: ['a:1'] })).toMatchObject({ kind: 'private', fallback: own })
  expect(route({ public: false })).toEqual({ kind: 'gateway', ...own })
  expect(route({ gateway: 'flag' })).toEqual({ kind: 'gateway', url: 'flag', token: 'env' })
  expect(route({}, 'https://saved.example/')).toEqual({ kind: 'gateway', ...own })
  const other = 'https://other.example/'
  expect(route({}, other)).toEqual({ kind: 'gateway', url: other, token: undefined })
})
