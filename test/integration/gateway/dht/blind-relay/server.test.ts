import relayPackage from 'blind-relay'
import HyperDHT from 'hyperdht'
import { randomBytes } from 'node:crypto'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { expect, test } from 'vitest'
import { RELAY_TOPIC } from '../../../../../gateway/dht/blind-relay/directory.ts'
import { BlindRelay } from '../../../../../gateway/dht/blind-relay/server.ts'
import { NoiseWrap } from '../../../../../gateway/dht/internals/hyperdht.ts'
import { joinDht } from '../../../../../gateway/dht/join.ts'
import { resolveSettings } from '../../../../../gateway/server/settings/resolve.ts'
import { MIB } from '../../../../../shared/limits.ts'
import { metric, startGateway } from '../../../../support/gateway.ts'
import { quiet } from '../../../../support/relay-clients.ts'
import { eventually, relayScene } from '../../../../support/relay-scene.ts'

const scene = await relayScene()
const ROOMY = { peers: 10, peersPerAddress: 10, traffic: 100 * MIB, trafficPerAddress: 100 * MIB }

async function announced() {
  const keys = new Map()
  for await (const { peers } of scene.dht().lookup(RELAY_TOPIC)) {
    for (const { publicKey } of peers) keys.set(publicKey.toString('hex'), publicKey)
  }
  return [...keys.values()]
}

async function start(limits = {}) {
  const joined = await joinDht({ kind: 'private', bootstrap: [scene.bootstrap] })
  const relay = new BlindRelay(joined.dht, { ...ROOMY, ...limits })
  scene.later(relay, () => relay.close().then(joined.close))
  await relay.started
  const [key] = await announced()
  const dht = scene.dht()

  /** One end of a relayed stream, made with the packages as they are published. */
  async function end(token: Buffer, isInitiator: boolean) {
    const session = quiet(dht.connect(key, { keyPair: HyperDHT.keyPair() }))
    const raw = quiet(dht.createRawStream())
    const client = relayPackage.Client.from(session, { id: session.publicKey })
    const [remoteId] = await once(client.pair(isInitiator, token, raw), 'data')
    const { socket, remotePort, remoteHost } = session.rawStream
    const join = () => (
      raw.connect(socket, remoteId, remotePort, remoteHost),
      raw.trySend(Buffer.alloc(0))
    )
    return { session, raw, client, remoteId, remotePort, join }
  }
  const pair = (token = randomBytes(32)) => Promise.all([end(token, true), end(token, false)])
  return { relay, key, dht, pair }
}

test('it is found on the DHT, joins two peers, counts their bytes, and withdraws', async () => {
  const { relay, pair } = await start()
  const [near, far] = await pair()
  for (const { join } of [near, far]) join()
  const bytes = randomBytes(200_000)
  near.raw.end(bytes)
  const chunks = []
  far.raw.on('data', (chunk) => chunks.push(chunk))
  await once(far.raw, 'end')
  expect(Buffer.concat(chunks).equals(bytes)).toBe(true)
  expect(relay.stats()).toMatchObject({ announced: true, peers: 2, connections: 1, pairings: 1 })
  expect(relay.stats().bytes).toBeGreaterThan(bytes.length)

  near.session.destroy()
  await eventually(() => expect(relay.stats()).toMatchObject({ peers: 0, connections: 0 }))
  await relay.close()
  expect(await announced()).toEqual([])
})

test.for([
  ['peers', { peers: 2 }],
  ['peers-per-address', { peersPerAddress: 2 }],
] as const)('it turns a peer away at its limit of %s', async ([limit, limits]) => {
  const { relay, pair, dht, key } = await start(limits)
  await pair()
  quiet(dht.connect(key))
  await eventually(() => expect(relay.stats().refusals[limit]).toBeGreaterThan(0))
  expect(relay.stats().peers).toBe(2)
})

test.for([
  ['traffic', { traffic: MIB }],
  ['traffic-per-address', { trafficPerAddress: MIB }],
] as const)(
  'it cuts peers off at its limit of %s, and lets none in @slow',
  async ([limit, limits]) => {
    const { relay, pair, dht, key } = await start(limits)
    const [near, far] = await pair()
    for (const { join } of [near, far]) join()
    far.raw.resume()
    // Asking for the figures would cut it off sooner, and leave a debt that is soon paid.
    near.raw.write(randomBytes(2 * MIB))
    await once(near.session, 'close').catch(() => {})
    await eventually(() => expect(relay.stats().peers).toBe(0))
    const cut = relay.stats().refusals[limit]
    expect(cut).toBeGreaterThan(0)
    quiet(dht.connect(key))
    await eventually(() => expect(relay.stats().refusals[limit]).toBeGreaterThan(cut))
    expect(relay.stats().peers).toBe(0)
  },
)

test('a peer that asks for pairings without end is dropped', async () => {
  const { relay, pair, dht } = await start()
  const [{ client }] = await pair()
  for (let i = 0; i < 100; i++)
    quiet(client.pair(true, randomBytes(32), dht.createRawStream())).resume()
  await eventually(() => expect(relay.stats().peers).toBe(0))
})

test.skipIf(process.platform !== 'linux')(
  'a stream cannot be pointed at another host',
  async () => {
    const { pair } = await start()
    const [near, far] = await pair()
    const bystander = scene.later(createSocket('udp4').bind(0, '127.0.0.2'), (it) => it.close())
    await once(bystander, 'listening')
    let strays = 0
    bystander.on('message', () => strays++)
    // An empty UDX packet for the far end's stream, as if that end had sent it from there.
    const packet = Buffer.from([0xff, 1, 8, ...Buffer.alloc(17)])
    packet.writeUInt32LE(far.remoteId, 4)
    await new Promise((sent) => bystander.send(packet, far.remotePort, '127.0.0.1', sent))

    for (const { join } of [near, far]) join()
    near.raw.write('for the far end')
    expect(String((await once(far.raw, 'data'))[0])).toBe('for the far end')
    expect(strays).toBe(0)
  },
)

test('a peer cannot take a place under an address that it only names', async () => {
  const { relay, key, dht } = await start()
  const hello = new NoiseWrap(HyperDHT.keyPair() as any, key).send({
    ...{ error: 0, firewall: HyperDHT.FIREWALL.OPEN, holepunch: null, addresses4: [] },
    ...{ udx: { id: 7, seq: 0 }, secretStream: {}, relayThrough: null },
  } as any)
  const { from } = (await dht.findPeer(key)[Symbol.asyncIterator]().next()).value
  await dht._router.peerHandshake(HyperDHT.hash(key), { noise: hello }, from)
  expect(relay.stats().peers).toBe(0)
})

test('a peer that sends packets after a gap, which nobody reads, is dropped', async () => {
  const { relay, pair } = await start()
  const { socket, remoteId, remotePort } = (await pair())[0].session.rawStream
  for (let seq = 1000; seq < 1100; seq++) {
    const packet = Buffer.from([0xff, 1, 1, ...Buffer.alloc(1397)])
    packet.writeUInt32LE(remoteId, 4)
    packet.writeUInt32LE(seq, 12)
    await socket.send(packet, remotePort, '127.0.0.1')
    await new Promise(setImmediate)
  }
  // Sooner than the 20 s for which a pair may stay unused.
  await expect.poll(() => relay.stats().peers, { timeout: 15_000 }).toBe(0)
})

test('a gateway runs one unless it is public, or is told otherwise', async () => {
  const relays = (flags, env = {}) => resolveSettings(flags, env).blindRelay
  expect([{}, { bootstrap: ['a:1'] }, { public: true }].map((it) => relays(it))).toEqual([
    true,
    true,
    false,
  ])
  expect(relays({ public: true }, { HYPERFERRY_BLIND_RELAY: 'on' })).toBe(true)
  expect(relays({ blindRelay: false })).toBe(false)

  const flags = ['--bootstrap', scene.bootstrap, '--metrics-port', '0']
  const gateway = scene.later(await startGateway(flags), (it) => it.stop())
  await eventually(async () => expect(await metric(gateway, 'blind_relay_ready')).toBe(1))
  expect(await announced()).toHaveLength(1)
})
