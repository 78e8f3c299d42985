import { Command } from 'commander'
import { renderUnicodeCompact } from 'uqr'
import { describe, expect, test } from 'vitest'
import { banner } from '../../../../gateway/server/banner.ts'
import { resolveSettings, settingOptions } from '../../../../gateway/server/settings/resolve.ts'

function settings(line = '', env = {}) {
  const command = new Command().exitOverride()
  for (const option of settingOptions()) command.addOption(option)
  command.parse(line.split(' ').filter(Boolean), { from: 'user' })
  return resolveSettings(command.opts(), env)
}

describe('the start-up message', () => {
  const v4 = (address, internal = false) => [{ address, family: 'IPv4', internal }]
  const interfaces = {
    lo: v4('127.0.0.1', true),
    docker0: v4('172.17.0.1'),
    eth0: v4('169.254.3.4'),
    wlan0: [{ address: 'fe80::1', family: 'IPv6', internal: false }, ...v4('192.168.1.7')],
  }
  const show = (line, found = interfaces) =>
    banner(settings(line), { port: 81, bootstrap: ['127.0.0.1:9'] }, found)
  const addresses = (text) => text.match(/https?:\/\/\S+/g)

  test('on loopback gives one address, and how terminals join', () => {
    expect(addresses(show(''))).toEqual(['http://127.0.0.1:81/'])
    expect(show('')).toContain('--no-public --bootstrap 127.0.0.1:9')
  })

  test('on 0.0.0.0 adds the LAN address, ahead of a bridge’s, and its QR code', () => {
    const text = show('--host 0.0.0.0')
    const lan = 'http://192.168.1.7:81/'
    expect(addresses(text)).toEqual(['http://127.0.0.1:81/', lan, 'http://172.17.0.1:81/'])
    expect(text).toContain(renderUnicodeCompact(lan, { border: 2 }))
  })

  test('has no QR code on a machine with no LAN', () => {
    expect(show('--host 0.0.0.0', { lo: interfaces.lo })).toBe(show(''))
  })

  test('shows the scheme, the prefix and the public address', () => {
    const text = show('--host ::1 --tls-cert c --tls-key k --public-url https://example.org/f')
    expect(addresses(text)).toEqual(['https://[::1]:81/f/', 'https://example.org/f/'])
  })

  test('names the network', () => {
    expect(show('--public')).toContain('the public HyperDHT')
    expect(show('--bootstrap 127.0.0.1:9')).toContain('a private DHT, through 127.0.0.1:9')
  })
})
