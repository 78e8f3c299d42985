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
