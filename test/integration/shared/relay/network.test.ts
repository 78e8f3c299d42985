import HyperDHT from 'hyperdht'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { describe, expect, test, vi } from 'vitest'
import { WebSocketServer } from 'ws'
import { keyPair } from '../../../../shared/keys.ts'
import type { Connection, Network } from '../../../../shared/network.ts'
import { CLOSE_CODES } from '../../../../shared/relay/codes.ts'
import { freePort } from '../../../support/process.ts'
import { hex, keysOn, peerOf, readAll, startRelay, writeAll } from '../../../support/relay.ts'
import { nextMessage } from '../../../support/relay-clients.ts'
import { eventually, failure, relayScene } from '../../../support/relay-scene.ts'

const scene = await relayScene()
const fakeTicks = () => vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
const says = (text: string) => (connection: Connection) =>
  void writeAll(connection, Buffer.from(text)).catch(() => {})
const hear = async (network: Network, keys: { publicKey: Uint8Array }) =>
  String(await readAll(await network.connect(peerOf(keys))))

test('the status says truly whether the network is up', async () => {
  const link = await scene.link(await scene.relay())
  const client = scene.client(link)
  const seen = [`${client.status.state}`]
  client.watch(({ state, error }) => seen.push(error ? `${state}: ${error.code}` : state))
  await eventually(() => expect(seen).toHaveLength(2))
  link.cut()
  await eventually(() => expect(seen).toHaveLength(5))
  expect(seen).toEqual([
    'connecting',
    'online',
    'offline: connection-lost',
    'connecting: connection-lost',
    'online',
  ])
  await client.close()
  expect(client.status.state).toBe('offline')
  expect(await failure(keysOn(client, randomBytes(32)))).toBe('cancelled')
})

test('leases come back by themselves on a gateway that restarts', async () => {
  const old = await startRelay(scene.bootstrap)
  const [client, topic, keys] = [scene.client(old), randomBytes(32), keyPair()]
  await client.listen(keys, says('back'))
  await client.announce(topic, keys)
  await old.close()
  const relay = await scene.relay({ port: old.port })
  await eventually(() => expect(relay.stats()).toMatchObject({ listeners: 1, announcements: 1 }))
  const seeker = scene.native()
  expect(await keysOn(seeker, topic)).toEqual([hex(keys.publicKey)])
  expect(await hear(seeker, keys)).toBe('back')
})

test('an announcement is refreshed before the DHT forgets it', async () => {
  const [client, seeker] = [scene.client(await scene.relay()), scene.native()]
  const [topic, keys] = [randomBytes(32), HyperDHT.keyPair()]
  await Promise.all([keysOn(client, topic), keysOn(seeker, topic)])
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  await client.announce(topic, keys)
  await scene.dht().unannounce(topic, keys)
  expect(await keysOn(seeker, topic)).toEqual([])
  vi.advanceTimersByTime(5 * 60_000)
  await eventually(async () => expect(await keysOn(seeker, topic)).toHaveLength(1))
})

describe('a link that has gone silent', () => {
  async function silenced() {
    const link = await scene.link(await scene.relay())
    fakeTicks()
    const client: any = scene.client(link)
    await keysOn(client, randomBytes(32))
    link.silence()
    // What was already on its way arrives.
    for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate)
    return client
  }

  test('is given up after 15 s, and replaced', async () => {
    const client = await silenced()
    vi.advanceTimersByTime(14_000)
    expect(client.status.state).toBe('online')
    vi.advanceTimersByTime(1000)
    expect(client.status).toMatchObject({ state: 'offline', error: { code: 'connection-lost' } })
    await eventually(() => expect(client.status.state).toBe('online'))
  })

  test('is given up sooner after a nudge, and the next nudge dials at once', async () => {
    const client = await silenced()
    client.nudge()
    vi.advanceTimersByTime(6000)
    expect(client.status.state).toBe('offline')
    client.nudge()
    expect(client.status.state).toBe('connecting')
  })

  test('is not blamed for the time that a tab was frozen', async () => {
    const relay = await scene.relay()
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'setTimeout', 'Date'] })
    const client = scene.client(relay)
    await keysOn(client, randomBytes(32))
    vi.setSystemTime(Date.now() + 3_600_000)
    vi.advanceTimersByTime(1000)
    expect(client.status.state).toBe('online')
  })

  test('is kept while the gateway is heard, though it hears nothing', async () => {
    fakeTicks()
    const link = await scene.link(await scene.relay())
    const client = scene.client(link)
    const states = vi.fn()
    await keysOn(client, randomBytes(32))
    client.watch(states)
    void link.holdAt('up', 0)
    for (let beat = 0; beat < 6; beat++) {
      const before = link.bytes.down
      vi.advanceTimersByTime(5000)
      while (link.bytes.down === before) await new Promise(setImmediate)
      for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate)
    }
    expect(states).not.toHaveBeenCalled()
  })

  test('is dropped by the gateway too', async () => {
    fakeTicks()
    const relay = await scene.relay()
    const { ws, relay: messages, closed } = await scene.rude(relay)
    messages.ping.onmessage = () => {}
    messages.ping.send()
    await nextMessage(messages.pong)
    vi.advanceTimersByTime(40_000)
    await nextMessage(messages.ping)
    expect(ws.readyState).toBe(ws.OPEN)
    vi.advanceTimersByTime(15_000)
    expect(await closed).toBe(1006)
  })
})

describe('a key whose old socket is half dead', () => {
  async function halfDead() {
    const [relay, keys] = [await scene.relay(), HyperDHT.keyPair()]
    const old = await scene.rude(relay)
    await old.dht.createServer().listen(keys)
    old.ws.pause()
    return { relay, keys }
  }

  test('listens again on the same gateway', async () => {
    const { relay, keys } = await halfDead()
    await scene.client(relay).listen(keys, says('new'))
    expect(await hear(scene.client(relay), keys)).toBe('new')
    expect(await hear(scene.native(), keys)).toBe('new')
  })

  test('listens on another gateway, and is reached from the old one too', async () => {
    const { relay, keys } = await halfDead()
    await scene.client(await scene.relay()).listen(keys, says('new'))
    expect(await hear(scene.native(), keys)).toBe('new')
    expect(await hear(scene.client(relay), keys)).toBe('new')
  })
})

test('a client without the secret key can neither take, block nor unannounce a key', async () => {
  const relay = await scene.relay()
  const [owner, thief] = [scene.client(relay), scene.client(relay)]
  const real = keyPair()
  const forged = { publicKey: real.publicKey, secretKey: keyPair().secretKey }
  const [mute, place] = [await scene.rude(relay), randomBytes(32)]
  mute.relay.signAnnounce.onmessage = () => {}
  void mute.dht.createServer().listen(forged)
  await nextMessage(mute.relay.signAnnounce)

  await owner.listen(real, says('owner'))
  await owner.announce(place, real)
  expect(await failure(thief.listen(forged, says('thief')))).toBe('bad-record')
  expect(await failure(thief.announce(randomBytes(32), forged))).toBe('bad-record')
  await mute.dht.unannounce(place, forged)
  await mute.dht.unannounce(HyperDHT.hash(real.publicKey), forged)
  expect(await keysOn(thief, place)).toEqual([hex(real.publicKey)])
  expect(await hear(thief, real)).toBe('owner')
  expect(await hear(scene.native(), real)).toBe('owner')
})

describe('a socket that fails says why', () => {
  async function server(statuses: Record<string, number>) {
    const http = createServer(({ url }, response) =>
      response.writeHead(statuses[url!] ?? 404).end(),
    )
    await once(http.listen(0, '127.0.0.1'), 'listening')
    scene.later(http, () => http.close().closeAllConnections())
    return { http, url: `http://127.0.0.1:${(http.address() as AddressInfo).port}/ferry` }
  }
  const reason = (gateway: { url: string }) =>
    failure(keysOn(scene.client(gateway), randomBytes(32)))
  const HEALTHY = { '/ferry/healthz': 200, '/ferry/readyz': 200 }

  test('nothing listens, or only a proxy does', async () => {
    const nobody = { url: `http://127.0.0.1:${await freePort()}` }
    expect(await reason(nobody)).toBe('gateway-unreachable')
    expect(await reason(await server({ '/ferry/healthz': 502 }))).toBe('gateway-unreachable')
  })

  test('the upgrade is dropped', async () => {
    expect(await reason(await server(HEALTHY))).toBe('websocket-blocked')
  })

  test('the upgrade hangs', async () => {
    const gateway = await server(HEALTHY)
    fakeTicks()
    const result = reason(gateway)
    const [, socket] = await once(gateway.http, 'upgrade')
    scene.later(socket, () => socket.destroy()).on('error', () => {})
    vi.advanceTimersByTime(8000)
    expect(await result).toBe('websocket-blocked')
  })

  test('the gateway is not on the DHT', async () => {
    expect(await reason(await server({ ...HEALTHY, '/ferry/readyz': 503 }))).toBe('dht-unreachable')
  })

  test('by each close code', async () => {
    const gateway = await server(HEALTHY)
    let next = 0
    new WebSocketServer({ server: gateway.http }).on('connection', (ws) => ws.close(next))
    for (const [name, code] of Object.entries(CLOSE_CODES)) {
      next = code
      const client = scene.client(gateway)
      expect(await failure(keysOn(client, randomBytes(32)))).toBe(name)
      expect(client.status.error?.code).toBe(name)
      await client.close()
    }
  })
})
