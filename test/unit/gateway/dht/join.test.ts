import { expect, test } from 'vitest'
import { dhtSettings } from '../../../../gateway/dht/join.ts'

test('only a network of loopback nodes binds to loopback', () => {
  const settings = (kind: 'private' | 'public', ...bootstrap: string[]) =>
    dhtSettings({ kind, bootstrap })
  expect(dhtSettings({ kind: 'local' })).toEqual({ bootstrap: [], host: '127.0.0.1' })
  expect(settings('private', 'localhost:1')).toEqual({
    bootstrap: ['127.0.0.1:1'],
    host: '127.0.0.1',
  })
  expect(settings('private', '127.0.0.1:1', '127.0.0.1.example:1').host).toBe('0.0.0.0')
  expect(settings('public', '127.0.0.1:1')).toEqual({
    bootstrap: [...Array(3).fill(expect.stringContaining('hyperdht.org')), '127.0.0.1:1'],
    host: '0.0.0.0',
  })
})
