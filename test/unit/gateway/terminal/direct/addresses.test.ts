// Nothing here opens a socket.
import fc from 'fast-check'
import ipaddr from 'ipaddr.js'
import { expect, test } from 'vitest'
import { chooseTargets, encodeAddresses } from '../../../../../gateway/terminal/direct/addresses.ts'
import { concat, toHex } from '../../../../../shared/bytes.ts'

const subnets = (...ranges: string[]) => ranges.map((range) => ipaddr.parseCIDR(range))
const OWN = subnets('127.0.0.1/8', '192.168.1.2/24', '169.254.7.7/16', 'fe80::1/64', 'fd00::2/64')

/** As a peer may write it, with no check. */
function listOf(hosts: string[], port = 40_000) {
  const parts = hosts.map((host) => ipaddr.parse(host).toByteArray())
  const head = Uint8Array.of(port & 255, port >> 8, hosts.length)
  return concat(head, ...parts.map((bytes) => Uint8Array.of(bytes.length, ...bytes)))
}
const dialled = (list: Uint8Array, origin?: string) =>
  chooseTargets(list, origin, OWN).map(({ host }) => host)

test('lists a port and the addresses that another machine could reach', () => {
  expect(toHex(encodeAddresses(40_000, OWN))).toBe(`409c0204c0a8010210fd${'00'.repeat(14)}02`)
})

test('dials where the first path leads, then neighbours, then public addresses', () => {
  const list = listOf(['11.0.0.1', '10.0.0.9', '192.168.1.9', 'fd00::9', 'fd01::9'])
  expect(dialled(list, '10.7.0.1')).toEqual(['10.7.0.1', '192.168.1.9', 'fd00::9', '11.0.0.1'])
})

test.each([
  ...['127.0.0.1', '::1', '0.0.0.0', '192.168.1.2', '169.254.1.1', 'fe80::9', '224.0.0.1'],
  ...['255.255.255.255', '::ffff:127.0.0.1', '::ffff:10.0.0.1', '64:ff9b::a00:1', '172.16.0.1'],
])('does not dial %s on a peer’s word', (host) => {
  expect(dialled(listOf([host]))).toEqual([])
})

test('dials four hosts at most, and no well-known port', () => {
  const hosts = Array.from({ length: 200 }, (_, n) => `192.168.1.${n + 10}`)
  expect(dialled(listOf(hosts))).toEqual(hosts.slice(0, 4))
  expect(dialled(listOf(hosts, 22), '192.168.1.9')).toEqual([])
})

test.each(['127.0.0.1', '192.168.1.2'])('stays on this machine for a peer at %s', (origin) => {
  expect(dialled(listOf(['192.168.1.9', '11.0.0.1']), origin)).toEqual([origin])
})

test('takes any bytes for a list', () => {
  const property = fc.property(fc.uint8Array(), (bytes) => dialled(bytes).length <= 4)
  expect(fc.check(property, { seed: 1, numRuns: 1000 }).failed).toBe(false)
})
