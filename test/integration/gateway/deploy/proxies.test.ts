import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { MESSAGES } from '../../../../shared/errors.ts'
import { MIB } from '../../../../shared/limits.ts'
import { HEARTBEAT_MS } from '../../../../shared/relay/control.ts'
import { metric, startGateway } from '../../../support/gateway.ts'
import { owned, shareThrough } from '../../../support/handover.ts'
import { startTestnet } from '../../../support/network.ts'
import { hyperferry, tempFolder } from '../../../support/process.ts'
import {
  CADDY,
  DROP_UPGRADE,
  NGINX,
  startCaddy,
  startNginx,
  STRIP_PREFIX,
} from '../../../support/proxy.ts'

let testnet
beforeAll(async () => void (testnet = await startTestnet()))
afterAll(() => testnet.close())

function replica(...args) {
  const shared = ['--bootstrap', testnet.bootstrap, '--trust-proxy', '--metrics-port', '0']
  return owned(startGateway([...shared, ...args]))
}

const SIZE = 6 * MIB
/** Slow, so that data is on its way when one of them stops. */
const twoSlowReplicas = (...args) =>
  Promise.all([0, 1].map(() => replica('--max-bandwidth', '2MiB', ...args)))

/** Stops the gateway that a share's data is crossing, and checks that the other finishes the job. */
async function stopMidway(gateways, proxy, series, signal) {
  const share = await shareThrough({ ...proxy, size: SIZE })
  const stopping = vi
    .waitUntil(async () => {
      for (const gateway of gateways) if ((await metric(gateway, series)) > SIZE / 3) return gateway
    }, 60_000)
    .then(async (inUse) => ({ inUse, ...(await inUse.stop(signal)) }))
  const [{ inUse, code }] = await Promise.all([stopping, share.receive(stopping)])
  const other = gateways.find((gateway) => gateway !== inUse)
  expect(await metric(other, series)).toBeGreaterThan(MIB)
  return code
}

describe.skipIf(!CADDY)('behind Caddy', () => {
  test('killing the gateway that a receiver uses loses nothing @slow', async () => {
    const gateways = await twoSlowReplicas()
    await stopMidway(gateways, await owned(startCaddy(gateways)), 'sent_bytes_total', 'SIGKILL')
  })
})

describe.skipIf(!NGINX)('behind nginx', () => {
  test('when the sender’s gateway drains, the transfer resumes on the other @slow', async () => {
    const gateways = await twoSlowReplicas('--path-prefix', '/ferry')
    const proxy = await owned(startNginx(gateways))
    expect(await stopMidway(gateways, proxy, 'received_bytes_total', 'SIGTERM')).toBe(0)
  })

  test('a waiting share keeps its socket past an idle timeout, under a stripped prefix @slow', async () => {
    const idleMs = HEARTBEAT_MS + 2000
    const log = join(tempFolder(), 'access.log')
    const logged = () => readFileSync(log, 'utf8')
    const edits = [
      STRIP_PREFIX,
      ['proxy_read_timeout 60s', `proxy_read_timeout ${idleMs}ms`],
      // A WebSocket is logged when it ends.
      ['access_log off', `access_log ${log}`],
    ]
    const proxy = await owned(startNginx([await replica()], edits))
    const share = await shareThrough(proxy)
    await sleep(idleMs + 1500)
    expect(logged()).not.toContain('/ferry/relay')
    await share.receive()
    await expect.poll(logged, { timeout: 30_000 }).toContain('/ferry/relay')
  })

  test('a dropped Upgrade header is named as the cause', async () => {
    const gateway = await replica('--path-prefix', '/ferry')
    const { url, env } = await owned(startNginx([gateway], [DROP_UPGRADE]))
    const { code, stderr } = await hyperferry(['lookup', 'a topic', '--gateway', url], { env })
      .exited
    expect(stderr).toContain(MESSAGES['websocket-blocked'])
    expect(code).toBe(1)
  })
})
