import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { variableOf } from '../../../../gateway/common/settings.ts'
import { SETTINGS } from '../../../../gateway/server/settings/table.ts'
import { metric, startGateway, whenServing } from '../../../support/gateway.ts'
import { FILE_NAME, handOver, owned, shareThrough } from '../../../support/handover.ts'
import { makeCertificate, request } from '../../../support/http.ts'
import { findProgram, hyperferry, tempFolder } from '../../../support/process.ts'

const OPENSSL = findProgram('openssl')

/** Binds a socket that answers nothing, for as long as the test runs. */
async function hold(socket, method) {
  await once(socket[method](0, '127.0.0.1'), 'listening')
  onTestFinished(() => void socket.close())
  return String(socket.address().port)
}

describe('start-up stops with one line', () => {
  async function refused(args, line) {
    const { code, stdout, stderr } = await owned(hyperferry(['serve', '--port', '0', ...args]))
      .exited
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' })
    expect(stderr).toMatch(/^error: .*\n$/)
    expect(stderr).toMatch(line)
  }

  test('for a bad value', () => refused(['--max-sockets', 'many'], '--max-sockets must be a whole'))

  test('for a missing certificate', () =>
    refused(
      ['--tls-cert', 'none.pem', '--tls-key', 'none.pem'],
      '--tls-cert "none.pem" cannot be read',
    ))

  test.skipIf(!OPENSSL)('for another certificate’s key', () =>
    refused(
      ['--tls-cert', makeCertificate().cert, '--tls-key', makeCertificate().key],
      'not a PEM certificate and its key',
    ),
  )

  test('for a spool folder that is a file', () => {
    const file = join(tempFolder(), 'file')
    writeFileSync(file, '')
    return refused(['--spool-dir', file], 'not a writable folder')
  })

  test('for a busy TCP port', async () => {
    const port = await hold(createServer(), 'listen')
    await refused(
      ['--port', port],
      `TCP port ${port} is already in use. Choose another with --port.`,
    )
  })

  test('for a busy UDP port', async () => {
    const port = await hold(createSocket('udp4'), 'bind')
    await refused(['--udp-port', port], new RegExp(`UDP port ${port} .*--udp-port`))
  })
})

test('--help lists every flag and its variable', async () => {
  const { stdout } = await hyperferry(['serve', '--help']).exited
  for (const setting of SETTINGS) {
    expect(stdout).toContain(`--${setting.flag} `)
    expect(stdout).toContain(variableOf(setting))
  }
})

test('with a silent bootstrap node, it is healthy but not ready @slow', async () => {
  const node = `127.0.0.1:${await hold(createSocket('udp4'), 'bind')}`
  const gateway = await owned(
    whenServing(hyperferry(['--bootstrap', node, 'serve', '--port', '0'])),
  )
  expect(gateway.stdout()).toContain(`a private DHT, through ${node}`)
  expect((await request(`${gateway.url}healthz`)).status).toBe(200)
  const { status, text } = await request(`${gateway.url}readyz`)
  expect([status, JSON.parse(text).status]).toEqual([503, 'joining'])
  expect((await request(`${gateway.url}metrics`)).status).toBe(404)
  expect((await gateway.stop('SIGINT')).code).toBe(130)
})

test('a transfer shows in the metrics, and leaves nothing of itself in the logs @slow', async () => {
  const env = { HYPERFERRY_TOKEN: 'open-sesame' }
  const gateway = await owned(startGateway(['--metrics-port', '0'], { env }))
  const share = await shareThrough({ url: gateway.url, size: 1_000_000, env })
  expect(await metric(gateway, 'clients')).toBe(1)
  expect(await metric(gateway, 'announcements')).toBeGreaterThan(0)
  const stranger = ['lookup', 'a topic', '--gateway', gateway.url]
  expect(
    (await hyperferry(stranger, { env: { HYPERFERRY_TOKEN: 'open-barley' } }).exited).code,
  ).toBe(1)
  await share.receive()

  expect(await metric(gateway, 'received_bytes_total')).toBeGreaterThan(1_000_000)
  expect(await metric(gateway, 'sent_bytes_total')).toBeGreaterThan(1_000_000)
  expect(await metric(gateway, 'lookups_total')).toBeGreaterThan(0)
  expect(await metric(gateway, 'refusals_total{reason="token-required"}')).toBeGreaterThan(0)
  expect((await request(`${gateway.url}metrics`)).status).toBe(404)

  const { code, stdout, stderr } = await gateway.stop()
  expect(code).toBe(0)
  const lines = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  expect([...new Set(lines.map(({ msg }) => msg))]).toEqual([
    'started',
    'refused',
    'draining',
    'stopped',
  ])
  for (const secret of ['sesame', 'barley', FILE_NAME, share.code, share.link.split('#')[1]]) {
    expect(stdout + stderr).not.toContain(secret)
  }
  expect(stderr).not.toMatch(/[\w+/]{24}|127\.0\.0\.1/)
})

test('a drain sends clients away, and an unfinished request does not hold it up', async () => {
  const gateway = await owned(startGateway())
  connect(gateway.port, '127.0.0.1')
    .on('error', () => {})
    .write('GET / HTTP/1.1\r\n')
  const client = new WebSocket(`${gateway.url}relay`)
  await once(client, 'open')
  const [[, reason], { code }] = await Promise.all([once(client, 'close'), gateway.stop()])
  expect([String(reason), code]).toEqual(['gateway-draining', 0])
})

test.each([
  ['are ignored from a stranger', [], 1],
  ['are believed from a trusted proxy', ['--trust-proxy', '127.0.0.1'], 2],
])('forwarded addresses %s @slow', async (_, args, admitted) => {
  const gateway = await owned(
    startGateway(['--max-sockets-per-address', '1', '--metrics-port', '0', ...args]),
  )
  for (const address of ['192.0.2.1', '192.0.2.2', '192.0.2.2']) {
    await once(
      new WebSocket(`${gateway.url}relay`, { headers: { 'x-forwarded-for': address } }),
      'open',
    )
  }
  expect(await metric(gateway, 'refusals_total{reason="limit-address"}')).toBe(3 - admitted)
})

test.skipIf(!OPENSSL)(
  'TLS carries a transfer, and SIGHUP renews the certificate @slow',
  async () => {
    const { folder, cert, key } = makeCertificate()
    const gateway = await owned(startGateway(['--tls-cert', cert, '--tls-key', key]))
    expect(gateway.url).toMatch(/^https:/)
    await handOver({ url: gateway.url, env: { NODE_EXTRA_CA_CERTS: cert } })

    const { ca } = makeCertificate(folder)
    await expect(request(gateway.url, { ca })).rejects.toThrow('self-signed')
    gateway.child.kill('SIGHUP')
    await gateway.waitFor(/certificate reloaded/, 'stderr')

    writeFileSync(cert, 'half written')
    gateway.child.kill('SIGHUP')
    await gateway.waitFor(/certificate not reloaded/, 'stderr')
    expect((await request(gateway.url, { ca })).headers).toHaveProperty('strict-transport-security')
  },
)
