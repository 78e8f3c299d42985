import { Command } from 'commander'
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { DEFAULT_LIMITS } from '../../../../../gateway/server/relay/options.ts'
import { variableOf } from '../../../../../gateway/common/settings.ts'
import { SETTINGS } from '../../../../../gateway/server/settings/table.ts'
import { resolveSettings, settingOptions } from '../../../../../gateway/server/settings/resolve.ts'
import { GIB, KIB, MIB } from '../../../../../shared/limits.ts'

function settings(line = '', env = {}) {
  const command = new Command().exitOverride()
  for (const option of settingOptions()) command.addOption(option)
  command.parse(line.split(' ').filter(Boolean), { from: 'user' })
  return resolveSettings(command.opts(), env)
}

describe('settings', () => {
  test('default to a local network on loopback, with the relay’s own limits', () => {
    const { host, port, network, limits, trustProxy, origins, pathPrefix } = settings()
    expect({ host, port, network, limits, trustProxy, origins, pathPrefix }).toEqual({
      host: '127.0.0.1',
      port: 8080,
      network: { kind: 'local' },
      limits: DEFAULT_LIMITS,
      trustProxy: [],
      origins: [],
      pathPrefix: '',
    })
  })

  test.each([
    ['', {}, undefined],
    ['--local-keeper a', {}, 'a'],
    ['--local-keeper a --public', {}, undefined],
    ['--local-keeper a --bootstrap 127.0.0.1:1', {}, undefined],
    [`--local-keeper a --keeper-key ${'0'.repeat(64)}`, {}, undefined],
    ['--local-keeper a --public', { HYPERFERRY_KEEPER: 's3://b/c' }, 's3://b/c'],
  ])('“%s” with %o keeps parcels in %s', (line, env, shelf) => {
    expect(settings(line, env).keeperShelf).toBe(shelf)
  })

  test('a closed gateway’s keeper is closed too', () => {
    expect(settings('--token a').keeper.token).toBe('a')
    expect(settings('--token a --keeper-token b').keeper.token).toBe('b')
  })

  test('a flag beats its variable, and an empty variable is unset', () => {
    expect(settings('', { HYPERFERRY_PORT: '81' }).port).toBe(81)
    expect(settings('--port 82', { HYPERFERRY_PORT: '81' }).port).toBe(82)
    expect(settings('', { HYPERFERRY_TOKEN: '' }).token).toBeUndefined()
  })

  test.each([
    ['--public', {}, { kind: 'public', bootstrap: [] }],
    ['', { HYPERFERRY_PUBLIC: '1' }, { kind: 'public', bootstrap: [] }],
    ['', { HYPERFERRY_PUBLIC: 'false' }, { kind: 'local' }],
    ['--no-public', { HYPERFERRY_PUBLIC: 'true' }, { kind: 'local' }],
    ['--bootstrap a:1 --bootstrap b:2', {}, { kind: 'private', bootstrap: ['a:1', 'b:2'] }],
    ['', { HYPERFERRY_BOOTSTRAP: 'a:1, b:2' }, { kind: 'private', bootstrap: ['a:1', 'b:2'] }],
    ['--public --bootstrap a:1', {}, { kind: 'public', bootstrap: ['a:1'] }],
  ])('%j with %j chooses its network', (line, env, network) => {
    expect(settings(line, env).network).toEqual(network)
  })

  test('each limit has its own flag', () => {
    const line = `--max-sockets 1 --max-sockets-per-address 2 --max-frame 1.5MiB
      --handshake-timeout 0.25 --max-streams 3 --max-listeners 4 --max-announcements 5
      --max-queries 6 --max-bandwidth 0 --max-buffer 64k --max-spool 7 --max-spool-total 2GB`
    expect(settings(line.replaceAll('\n', '')).limits).toEqual({
      sockets: 1,
      socketsPerAddress: 2,
      frameBytes: 1.5 * MIB,
      handshakeMs: 250,
      streams: 3,
      listeners: 4,
      announcements: 5,
      queriesPerMinute: 6,
      bytesPerSecond: 0,
      bufferedBytes: 64 * KIB,
      spoolBytes: 7,
      spoolTotalBytes: 2 * GIB,
    })
  })

  test('the prefix follows the public URL unless it is given', () => {
    expect(settings('--public-url https://example.org/a/b')).toMatchObject({
      publicUrl: 'https://example.org/a/b/',
      pathPrefix: '/a/b',
    })
    expect(settings('--public-url https://example.org/a --path-prefix c/').pathPrefix).toBe('/c')
    expect(settings('--public-url https://example.org/a --path-prefix /').pathPrefix).toBe('')
  })

  test.each([
    '--port 65536',
    '--port 80x',
    '--host a/b',
    '--bootstrap example.org',
    '--bootstrap example.org:0',
    '--public-url example.org',
    '--public-url ftp://example.org',
    '--public-url https://example.org/?a',
    '--path-prefix /a/../b',
    '--path-prefix /relay',
    '--trust-proxy 2',
    '--trust-proxy 10.0.0.0/33',
    '--allow-origin https://example.org/page',
    '--max-sockets 0',
    '--max-spool lots',
    '--max-frame 10',
    '--handshake-timeout 9999999',
    '--log-level loud',
  ])('%s is refused by name', (line) => {
    const [flag, value] = line.split(' ')
    expect(() => settings(line)).toThrow(`${flag} must be `)
    expect(() => settings(line)).toThrow(`, not "${value}".`)
  })

  test('a bad variable is named, and a bad token is not repeated', () => {
    expect(() => settings('', { HYPERFERRY_PUBLIC: 'maybe' })).toThrow('HYPERFERRY_PUBLIC must be')
    expect(() => settings('', { HYPERFERRY_TOKEN: 'hunter 2' })).toThrow(/^(?!.*hunter).*must be/)
  })

  test('settings that contradict each other are refused', () => {
    expect(() => settings('--tls-cert a.pem')).toThrow('given together')
    expect(() => settings('--token a --metrics-token a')).toThrow('must differ')
  })

  test('the guide’s table lists each setting as the program defines it', () => {
    const guide = readFileSync(new URL('../../../../../docs/gateway.md', import.meta.url), 'utf8')
    const rows = guide
      .split('\n')
      .filter((line) => line.startsWith('| `--'))
      .map((line) =>
        line
          .split('|')
          .slice(1, -1)
          .map((cell) => cell.replace(/[`\\]/g, '').trim()),
      )
    expect(rows).toEqual(
      SETTINGS.map((setting) => [
        `--${setting.flag} ${setting.kind.placeholder}`.trim(),
        variableOf(setting),
        setting.fallback ?? '',
        setting.help + (setting.list ? ' (list)' : ''),
      ]),
    )
  })
})
