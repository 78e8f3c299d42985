import { expect, test } from 'vitest'
import { publicOnly } from '../../../../gateway/dht/address-filter.ts'

test('the filter for the public network passes no special address unasked', () => {
  const passes = publicOnly(['10.0.0.1:7'], ['172.18.0.0/16'])
  const special =
    '0.0.0.0 10.0.0.1 100.64.0.1 127.0.0.2 169.254.0.1 172.17.0.1 192.168.0.1 224.0.0.1 255.255.255.255 ::1 ::ffff:10.0.0.1 fd00::1 name'
  expect(special.split(' ').filter((host) => passes(host, 8))).toEqual([])
  expect([passes('11.0.0.1', 8), passes('10.0.0.1', 7), passes('172.18.3.4', 8)]).not.toContain(
    false,
  )
})
