import HyperDHT from 'hyperdht'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { describe, expect, test, vi } from 'vitest'
import { startNode } from '../../../../../gateway/dht/join.ts'
import { deferred } from '../../../../../shared/async.ts'
import { keyPair } from '../../../../../shared/keys.ts'
import { MAX_MESSAGE, MIB } from '../../../../../shared/limits.ts'
import type { Connection } from '../../../../../shared/network.ts'
import { onReceive, onSend } from '../../../../../shared/relay/wire.ts'
import { startLink, unmask } from '../../../../support/link.ts'
import { connectPair, hex, keysOn, peerOf, readAll, writeAll } from '../../../../support/relay.ts'
import { nextMessage, noisePayload, quiet } from '../../../../support/relay-clients.ts'
import { eventually, failure, relayScene } from '../../../../support/relay-scene.ts'

const scene = await relayScene()
/** A gateway refuses this with no help from the DHT. */
const FORGED = { ...keyPair(), seq: 1, value: randomBytes(1), signature: randomBytes(64) }

test('no secret key and no plaintext reaches the gateway', async () => {
  const relay = await scene.relay()
  const link = scene.later(await startLink(relay.port, { record: true }), (it) => it.close())
  const [client, keys, secret] = [scene.client(link), keyPair(), randomBytes(64)]
  await client.listen(keys, (connection) => void writeAll(connection, secret).catch(() => {}))
  await client.announce(randomBytes(32), keys)
  expect(await readAll(await scene.native().connect(peerOf(keys)))).toEqual(secret)
  const seen = unmask(link.recording[0])
  expect(seen.includes(Buffer.from(keys.publicKey))).toBe(true)
  expect(seen.includes(Buffer.from(keys.secretKey.subarray(0, 32)))).toBe(false)
  expect(seen.includes(secret)).toBe(false)
})

test('UDP packets reach a client merged into whole frames', async () => {
  const client = await scene.rude(await scene.relay())
  const keys = HyperDHT.keyPair()
  const chunks: number[] = []
  onReceive<any>(client.relay.data, ({ alias, data }) => {
    chunks.push(...data.map((chunk: Uint8Array) => chunk.length))
    client.control.credit.send({ stream: alias, bytes: MIB })
  })
  await client.dht.createServer(quiet).listen(keys)
  const sender = await scene.native().connect(peerOf(keys))
  await eventually(() => expect(chunks).toEqual([59]))
  const ended = nextMessage(client.relay.end)
  await Promise.all([writeAll(sender, randomBytes(MIB), 65_536), ended])
  expect(chunks.filter((length) => length > 59)).toEqual(Array(16).fill(65_536 + 20))
})

test('peers on one gateway meet with no DHT query', async () => {
  const relay = await scene.relay()
  const [a, b, keys] = [scene.client(relay), scene.client(relay), keyPair()]
  await b.listen(keys, (connection) => void writeAll(connection, Buffer.from('hi')).catch(() => {}))
  const dht: any = relay.joined.dht
  const before = dht.stats.queries.total
  const connection = await a.connect(peerOf(keys))
  expect(String(await readAll(connection))).toBe('hi')
  expect([dht.stats.queries.total, dht.rawStreams.size]).toEqual([before, 0])
})

test('a reply that comes by several DHT nodes goes to the client once', async () => {
  const client = await scene.rude(await scene.relay())
  const [keys, listener] = [HyperDHT.keyPair(), scene.dht()]
  const asked = new Set<number>()
  const both = deferred<false>()
  const route = listener._router.onpeerhandshake.bind(listener._router)
  listener._router.onpeerhandshake = (request: any) => {
    if (asked.add(request.from.port).size === 2) both.resolve(false)
    return route(request)
  }
  await listener.createServer({ firewall: () => both.promise }, quiet).listen(keys)
  let replies = 0
  onReceive(client.relay.noiseReceive, (_, pass) => (replies++, pass()))
  expect(await quiet(client.dht.connect(keys.publicKey)).opened).toBe(true)
  expect(replies).toBe(1)
})

test('a failed lookup or read does not look like an empty one @slow', async () => {
  const doomed = await startNode({})
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'], shouldAdvanceTime: true })
  const networks = [
    scene.client(await scene.relay({}, doomed.address)),
    scene.native(doomed.address),
  ]
  for (const network of networks) expect(await keysOn(network, randomBytes(32))).toEqual([])
  await doomed.close()
  const attempts = networks.flatMap((network) => [
    failure(keysOn(network, randomBytes(32))),
    failure(network.getRecord(keyPair().publicKey)),
  ])
  const reasons = await Promise.all(attempts)
  expect(reasons).toEqual(Array(4).fill('lookup-failed'))
  const [relayed, native] = networks
  await eventually(() => expect(native.status.error?.code).toBe('dht-unreachable'))
  // A gateway sits out a short loss, and sends its idle clients away after a long one.
  vi.advanceTimersByTime(5000)
  expect(await failure(relayed.putRecord(FORGED))).toBe('bad-record')
  await eventually(async () => {
    vi.advanceTimersByTime(5000)
    expect(await failure(relayed.putRecord(FORGED))).toBe('dht-unreachable')
  })
})

test('an announcement stops being found on its gateway when its socket dies', async () => {
  const relay = await scene.relay()
  const [owner, seeker] = [await scene.rude(relay), scene.client(relay)]
  const [topic, keys] = [randomBytes(32), HyperDHT.keyPair()]
  await owner.dht.announce(topic, keys).resume().finished()
  expect(await keysOn(seeker, topic)).toEqual([hex(keys.publicKey)])
  owner.ws.terminate()
  await eventually(() => expect(relay.stats().announcements).toBe(0))
  expect(await keysOn(seeker, topic)).toEqual([])
  await scene.client(await scene.relay()).announce(topic, keys)
  expect(await keysOn(seeker, topic)).toEqual([hex(keys.publicKey)])
})

test('a request for a signature or a handshake is dropped if it is never answered', async () => {
  const relay = await scene.relay()
  const { dht, relay: messages, control } = await scene.rude(relay)
  messages.signAnnounce.onmessage = messages.noiseSend.onmessage = () => {}
  const keys = keyPair()
  await scene.client(relay).listen(keys, () => {})
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true })
  const asked = [nextMessage(messages.signAnnounce), nextMessage(messages.noiseSend)]
  const told = [nextMessage(control.failed), nextMessage(messages.destroy)]
  void dht.createServer().listen(HyperDHT.keyPair())
  quiet(dht.connect(keys.publicKey))
  await Promise.all(asked)
  let reasons: string[] = []
  void Promise.all(told).then((all) => (reasons = all.map(({ error }) => error)))
  await eventually(() => {
    vi.advanceTimersByTime(10_000)
    expect(reasons).toEqual(['connection-lost', 'peer-unreachable'])
  })
  expect(relay.stats()).toMatchObject({ streams: 0, listeners: 1 })
})

test('an attempt that is given up frees its stream at the gateway', async () => {
  const relay = await scene.relay()
  const [deaf, keys, stop] = [await scene.rude(relay), HyperDHT.keyPair(), new AbortController()]
  await deaf.dht.createServer().listen(keys)
  deaf.relay.noiseReceive.onmessage = () => stop.abort()
  expect(await failure(scene.client(relay).connect(peerOf(keys), stop.signal))).toBe('cancelled')
  await eventually(() => expect(relay.stats().streams).toBe(0))
})

describe.each(['relayed', 'native'])('a %s client and a hostile peer', (kind) => {
  const start = async () => (kind === 'native' ? scene.native() : scene.client(await scene.relay()))

  test('garbage in place of a first Noise message ends only that handshake', async () => {
    const [victim, peer, keys] = [await start(), scene.dht(), keyPair()]
    const [near, far] = await connectPair(victim, scene.native())
    const accepted = vi.fn()
    await victim.listen(keys, accepted)
    const [host, port] = scene.bootstrap.split(':')
    const point = HyperDHT.keyPair().publicKey
    for (const noise of [
      randomBytes(1),
      randomBytes(200),
      Buffer.concat([point, randomBytes(48)]),
    ]) {
      const target = HyperDHT.hash(keys.publicKey)
      peer._router.peerHandshake(target, { noise }, { host, port: +port }).catch(() => {})
    }
    await eventually(() => expect(peer.io.inflight.filter((it: any) => it.sent)).toHaveLength(3))
    await scene.native().connect(peerOf(keys))
    await eventually(() => expect(accepted).toHaveBeenCalledOnce())
    await writeAll(near, Buffer.from('still here'))
    expect(String(await readAll(far))).toBe('still here')
  })

  test.each([
    ['a reply cut short', (reply: Buffer) => reply.subarray(0, 33), {}],
    ['a stream id that is too large', (reply: Buffer) => reply, { udx: { id: 2 ** 40, seq: 0 } }],
  ])('%s ends only that attempt', async (_, spoil, fields) => {
    const [victim, keys] = [await start(), HyperDHT.keyPair()]
    const [near, far] = await connectPair(victim, scene.native())
    const server = scene.dht().createServer(quiet)
    const honest = server.createHandshake
    server.createHandshake = (...args: unknown[]) => {
      const handshake = honest(...args)
      const send = handshake.send.bind(handshake)
      handshake.send = (payload: object) =>
        spoil(send({ ...payload, firewall: 1, holepunch: null, ...fields }))
      return handshake
    }
    await server.listen(keys)
    const attempt = victim.connect(peerOf(keys)).then((connection) => connection.read())
    expect(['peer-unreachable', 'connection-lost']).toContain(await failure(attempt))
    await writeAll(near, Buffer.from('still here'))
    expect(String(await readAll(far))).toBe('still here')
  })

  test.each([
    ['a frame that claims too much', Buffer.from([0, 0, (MAX_MESSAGE >> 16) + 1]), 'bad-peer'],
    ['an altered frame', Buffer.concat([Buffer.from([20, 0, 0]), randomBytes(20)]), 'corrupt'],
    ['an end inside a frame', Buffer.from([20, 0, 0, 1]), 'connection-lost'],
  ])('%s fails the stream, after the messages before it', async (_, bytes, code) => {
    const [victim, keys, accepted] = [await start(), keyPair(), deferred<Connection>()]
    await victim.listen(keys, accepted.resolve)
    const stream = quiet(scene.dht().connect(Buffer.from(keys.publicKey)))
    stream.write(Buffer.from('good'))
    await stream.flush()
    stream.rawStream.end(bytes)
    const connection = await accepted.promise
    await connection.closed
    expect(Buffer.from((await connection.read())!).toString()).toBe('good')
    expect(await failure(connection.read())).toBe(code)
  })
})

test('garbage from a client of the same gateway ends only that handshake', async () => {
  const relay = await scene.relay()
  const [victim, rude] = [scene.client(relay), await scene.rude(relay)]
  const [own, theirs] = [keyPair(), HyperDHT.keyPair()]
  const [near, far] = await connectPair(victim, scene.client(relay))
  await victim.listen(own, () => {})
  await rude.dht.createServer(quiet).listen(theirs)
  onSend<any>(rude.relay.noiseReply, (reply) => {
    if (reply.isInitiator || reply.complete) reply.payload = randomBytes(100)
  })
  const [error] = await once(rude.dht.connect(own.publicKey), 'error')
  expect(error.message).toBe('peer-unreachable')
  expect(await failure(victim.connect(peerOf(theirs)))).toBe('peer-unreachable')
  await writeAll(near, Buffer.from('still here'))
  expect(String(await readAll(far))).toBe('still here')
})

test('a packet for a stream whose handshake is unfinished is ignored', async () => {
  const relay = await scene.relay()
  const [rude, keys, accomplice] = [await scene.rude(relay), HyperDHT.keyPair(), scene.dht()]
  await Promise.all([rude.dht.createServer(quiet).listen(keys), accomplice.fullyBootstrapped()])
  const gateway = relay.joined.dht.address()
  onReceive<any>(rude.relay.noiseSend, ({ payload }, pass) => {
    const early = quiet(accomplice.createRawStream())
    early.connect(
      accomplice.socket,
      noisePayload.decode(payload).udx.id,
      gateway.port,
      gateway.host,
    )
    early.write(Buffer.from('too soon'))
    // The ping follows that packet, so its answer shows that the gateway has had both.
    setImmediate(() => accomplice.ping(gateway).then(pass))
  })
  const connection = await scene.native().connect(peerOf(keys))
  await writeAll(connection, Buffer.from('in time'))
})
