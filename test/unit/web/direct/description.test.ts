// Nothing here opens a socket.
import c from 'compact-encoding'
import { expect, test } from 'vitest'
import { concat } from '../../../../shared/bytes.ts'
import { decodeDescription, encodeDescription } from '../../../../web/direct/description.ts'

const NAME = '0a1b2c3d-0000-4000-8000-0123456789ab.local'
const FINGERPRINT = `a=fingerprint:sha-256 ${Array(32).fill('AB').join(':')}`
const OWN = [
  'a=candidate:1 1 udp 2113937151 2a00:1:2::3 50001 typ host generation 0',
  `a=candidate:2 1 UDP 2113937150 ${NAME} 50002 typ host`,
  'a=candidate:3 1 tcp 1518280447 192.168.1.2 9 typ host tcptype active',
  'a=candidate:4 1 udp 1677729535 203.0.113.7 50004 typ srflx raddr 0.0.0.0 rport 0',
  ...['a=ice-ufrag:abcd', 'a=ice-pwd:0123456789012345678901', FINGERPRINT],
].join('\r\n')

const hostsIn = (sdp: string) => [...sdp.matchAll(/ udp \d+ (\S+)/g)].map(([, host]) => host)

/** As a peer may write it, with no check. */
const listOf = (hosts: string[], port = 50_000, ufrag = 'abcd') =>
  concat(
    ...[c.encode(c.string, ufrag), c.encode(c.string, 'p'.repeat(22)), new Uint8Array(32)],
    Uint8Array.of(hosts.length),
    ...hosts.flatMap((host) => [c.encode(c.string, host), c.encode(c.uint16, port)]),
  )

test('offers local addresses alone, unless there is a STUN server', () => {
  const offered = (internet) => decodeDescription(encodeDescription(OWN, internet), 'sender', true)
  expect(hostsIn(offered(false))).toEqual([NAME])
  expect(hostsIn(offered(true))).toEqual([NAME, '2a00:1:2::3', '203.0.113.7'])
  expect(offered(false).split('\r\n')).toEqual(
    expect.arrayContaining([FINGERPRINT, 'a=ice-ufrag:abcd', 'a=setup:actpass']),
  )
})

test('dials local addresses alone, unless there is a STUN server', () => {
  const local = ['10.0.0.2', '172.31.0.2', '192.168.0.2', 'fd00::2']
  const far = ['172.32.0.2', '2a00::2']
  const dialled = (internet) => decodeDescription(listOf([...far, ...local]), 'receiver', internet)
  expect([hostsIn(dialled(false)), hostsIn(dialled(true))]).toEqual([local, [...local, ...far]])
})

test.each([
  ...['127.0.0.1', '0.0.0.0', '169.254.1.1', '224.0.0.251', '255.255.255.255', '010.0.0.1'],
  ...['::1', 'fe80::1', 'ff02::fb', '::ffff:127.0.0.1', '0000::1', 'fd::1', '2130706433'],
  ...['printer.local', 'example.org', '10.example.org', '10.0.0.1 1 typ host\r\na=x'],
])('never dials %j', (host) => {
  expect(() => decodeDescription(listOf([host]), 'sender', true)).toThrow()
})

test('dials eight at most, on no well-known port, and takes no line from a peer', () => {
  const hosts = Array.from({ length: 200 }, (_, n) => `10.0.0.${n}`)
  expect(hostsIn(decodeDescription(listOf(hosts), 'sender', true))).toHaveLength(8)
  expect(() => decodeDescription(listOf(hosts, 53), 'sender', true)).toThrow()
  expect(() => decodeDescription(listOf(hosts, 50_000, 'abcd\r\na=x'), 'sender', true)).toThrow()
})
