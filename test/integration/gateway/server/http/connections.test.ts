import { once } from 'node:events'
import { connect } from 'node:net'
import { expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { SUBPROTOCOL } from '../../../../../shared/relay/codes.ts'
import { metric, startGateway } from '../../../../support/gateway.ts'
import { owned } from '../../../../support/handover.ts'
import { makeCertificate, request } from '../../../../support/http.ts'
import { findProgram } from '../../../../support/process.ts'

/** Only Linux has all of 127.0.0.0/8 on loopback. */
const onLinux = test.runIf(process.platform === 'linux')
const CROWD = { localAddress: '127.0.0.2' }
const CAPPED = ['--max-connections-per-address', '4']

async function serve(args) {
  return owned(await startGateway(['--metrics-port', '0', ...args])) as any
}

async function idle(url, count, from = CROWD) {
  const sockets: any[] = []
  for (let n = 0; n < count; n++) {
    const socket = connect({ host: '127.0.0.1', port: Number(new URL(url).port), ...from })
    onTestFinished(() => void socket.destroy())
    await once(socket.on('error', () => {}).resume(), 'connect')
    sockets.push(socket)
  }
  return () => sockets.flatMap((socket, n) => (socket.closed ? [] : [n]))
}

const settled = (check) => vi.waitFor(check, { timeout: 8000 })

onLinux.for(['http', 'https', 'metrics'])(
  'idle connections are capped on %s, and others served',
  async (kind, { skip }) => {
    skip(kind === 'https' && !findProgram('openssl'))
    const tls = kind === 'https' ? makeCertificate() : undefined
    const gateway = await serve(tls ? ['--tls-cert', tls.cert, '--tls-key', tls.key] : [])
    const url = kind === 'metrics' ? (await gateway.waitFor(/Metrics: (\S+)/))[1] : gateway.url
    const open = await idle(url, 200)
    await settled(() => expect(open()).toEqual(Array.from({ length: 128 }, (_, n) => 72 + n)))
    expect(await metric(gateway, 'refusals_total{reason="limit-address"}')).toBe(72)
    for (const from of [{}, CROWD])
      expect((await request(url, { ca: tls?.ca, ...from })).status).toBe(200)
  },
)

onLinux.for(['ws', 'wss'])(
  'an address keeps its WebSockets on %s, and loads pages beside them',
  async (kind, { skip }) => {
    skip(kind === 'wss' && !findProgram('openssl'))
    const tls = kind === 'wss' ? makeCertificate() : undefined
    const secure = tls ? ['--tls-cert', tls.cert, '--tls-key', tls.key] : []
    const gateway = await serve([
      ...CAPPED,
      '--max-sockets-per-address',
      '6',
      '--handshake-timeout',
      '60',
      ...secure,
    ])
    const options = { ca: tls?.ca, ...CROWD }
    await settled(async () => expect(await metric(gateway, 'ready')).toBe(1))
    for (let n = 0; n < 6; n++) {
      const socket = new WebSocket(
        `${gateway.url.replace('http', 'ws')}relay`,
        SUBPROTOCOL,
        options,
      )
      onTestFinished(() => socket.terminate())
      await once(socket, 'open')
    }
    for (let n = 0; n < 12; n++) expect((await request(gateway.url, options)).status).toBe(200)
    expect(await metric(gateway, 'refusals_total{reason="limit-address"}')).toBeNaN()
    const open = await idle(gateway.url, 10)
    await settled(() => expect(open()).toEqual([6, 7, 8, 9]))
    expect(await metric(gateway, 'clients')).toBe(6)
  },
)

onLinux('a trusted proxy is not one visitor', async () => {
  const gateway = await serve([...CAPPED, '--trust-proxy', '127.0.0.3'])
  const proxy = await idle(gateway.url, 20, { localAddress: '127.0.0.3' })
  const stranger = await idle(gateway.url, 20)
  await settled(() => expect(stranger()).toHaveLength(4))
  expect(proxy()).toHaveLength(20)
})
