import HyperDHT from 'hyperdht'
import { randomBytes } from 'node:crypto'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { keyPair } from '../../../../../shared/keys.ts'
import { KIB, MIB } from '../../../../../shared/limits.ts'
import type { Network } from '../../../../../shared/network.ts'
import { onSend } from '../../../../../shared/relay/wire.ts'
import {
  connectPair,
  keysOn,
  NOTHING_HELD,
  peerOf,
  readAll,
  writeAll,
} from '../../../../support/relay.ts'
import { nextMessage, noisePayload, quiet } from '../../../../support/relay-clients.ts'
import { eventually, failure, relayScene } from '../../../../support/relay-scene.ts'

const scene = await relayScene()
const topic = () => randomBytes(32)

/** Opens a stream now. The function that it returns shows that the stream still works. */
async function bystander(client: Network, other: Network) {
  const [near, far] = await connectPair(client, other)
  return async () => {
    await writeAll(near, Buffer.from('unharmed'))
    expect(String(await readAll(far))).toBe('unharmed')
  }
}

describe('admission', () => {
  test('takes its own origin, listed ones and none, and refuses others', async () => {
    const relay = await scene.relay({ origins: ['https://pages.example'] })
    const from = (origin?: string, url = relay.socketUrl) => scene.socket(url, { origin }).verdict
    for (const origin of [undefined, relay.url.slice(0, -1), 'https://pages.example']) {
      expect(await from(origin)).toBe('admitted')
    }
    for (const origin of ['https://pages.example.net', 'http://127.0.0.1:1', 'null', 'file://']) {
      expect(await from(origin)).toBe('origin-refused')
    }
    const open = await scene.relay({ origins: ['*'] })
    expect(await from('https://any.example', open.socketUrl)).toBe('admitted')
  })

  test('takes the token as a subprotocol, a bearer or a parameter', async () => {
    const token = 'open sesame, é&'
    const relay = await scene.relay({ token })
    expect(await keysOn(scene.client(relay, token), topic())).toEqual([])
    const query = `${relay.socketUrl}?token=${encodeURIComponent(token)}`
    expect(await scene.socket(query).verdict).toBe('admitted')
    const headers = { authorization: `Bearer ${token}` }
    expect(await scene.socket(relay.socketUrl, { headers }).verdict).toBe('admitted')
    for (const wrong of [undefined, 'open', `${token}!`]) {
      expect(await failure(keysOn(scene.client(relay, wrong), topic()))).toBe('token-required')
    }
  })

  test('limits sockets in all and for each address, with IPv6 by /64', async () => {
    const relay = await scene.relay({ limits: { sockets: 3, socketsPerAddress: 1 } })
    const from = (address: string) =>
      scene.socket(relay.socketUrl, { headers: { 'x-visitor': address } })
    const first = from('2001:db8:0:1::1')
    expect(await first.verdict).toBe('admitted')
    expect(await from('2001:db8:0:1:ffff::2').verdict).toBe('limit-address')
    expect(await from('2001:db8:0:2::1').verdict).toBe('admitted')
    expect(await from('192.0.2.1').verdict).toBe('admitted')
    expect(await from('::ffff:192.0.2.1').verdict).toBe('limit-address')
    expect(await from('192.0.2.2').verdict).toBe('limit-sockets')
    first.ws.close()
    await eventually(() => expect(relay.stats().clients).toBe(2))
    expect(await from('2001:db8:0:1::3').verdict).toBe('admitted')
    expect(relay.refusals).toEqual(['limit-address', 'limit-address', 'limit-sockets'])
  })

  test('closes a socket that never shakes hands', async () => {
    const relay = await scene.relay({ limits: { handshakeMs: 50 } })
    expect(await scene.socket(relay.socketUrl).closed).toBe('limit-handshake')
  })

  test.each(['connect', 'listen', 'announce', 'unannounce'])(
    'refuses a secret key in %s',
    async (name) => {
      const { relay, closed } = await scene.rude(await scene.relay())
      const fields = { alias: 1, id: 1, topic: topic(), remotePublicKey: topic() }
      relay[name].send({ custodial: true, ...fields, ...HyperDHT.keyPair() })
      expect(await closed).toBe('custodial-refused')
    },
  )
})

describe('a limit fails one request and leaves the rest', () => {
  test('streams', async () => {
    const relay = await scene.relay({ limits: { streams: 1 } })
    const client = scene.client(relay)
    const unharmed = await bystander(client, scene.native())
    expect(await failure(client.connect(peerOf(keyPair())))).toBe('limit-streams')
    await unharmed()
  })

  test('streams that strangers open', async () => {
    const relay = await scene.relay({ limits: { streams: 1 } })
    const [client, keys] = [scene.client(relay), keyPair()]
    const unharmed = await bystander(client, scene.native())
    await client.listen(keys, () => {})
    expect(await failure(scene.client(relay).connect(peerOf(keys)))).toBe('peer-unreachable')
    expect(relay.refusals).toEqual(['limit-streams'])
    await unharmed()
  })

  test('listeners', async () => {
    const client = scene.client(await scene.relay({ limits: { listeners: 1 } }))
    const lease = await client.listen(keyPair(), () => {})
    expect(await failure(client.listen(keyPair(), () => {}))).toBe('limit-listeners')
    await lease.close()
    await client.listen(keyPair(), () => {})
  })

  test('announcements', async () => {
    const client = scene.client(await scene.relay({ limits: { announcements: 1 } }))
    const [first, second] = [0, 1].map(() => client.announce(topic(), keyPair()))
    expect(await failure(second)).toBe('limit-announcements')
    await (await first).close()
    await client.announce(topic(), keyPair())
  })

  test('queries', async () => {
    const client = scene.client(await scene.relay({ limits: { queriesPerMinute: 2 } }))
    const unharmed = await bystander(client, scene.native())
    await keysOn(client, topic())
    const refused = [keysOn(client, topic()), client.getRecord(topic())].map(failure)
    expect(await Promise.all(refused)).toEqual(['limit-queries', 'limit-queries'])
    await unharmed()
  })

  test.each(['spoolBytes', 'spoolTotalBytes'])('%s', async (name) => {
    const relay = await scene.relay({ limits: { bufferedBytes: MIB, [name]: MIB } })
    const [client, sender] = [scene.client(relay), scene.native()]
    const unharmed = await bystander(client, sender)
    const [reader, writer] = await connectPair(client, sender)
    expect(await failure(writeAll(writer, randomBytes(16 * MIB)))).toBe('connection-lost')
    expect(await failure(readAll(reader))).toBe('limit-spool')
    expect(relay.stats().spooledBytes).toBe(0)
    await unharmed()
  })

  test('writing past the credit', async () => {
    const relay = await scene.relay()
    const [rude, keys] = [await scene.rude(relay), keyPair()]
    await scene.client(relay).listen(keys, () => {})
    const stream = rude.dht.connect(keys.publicKey)
    for (let i = 0; i < 48; i++) stream.write(Buffer.alloc(256 * KIB))
    expect((await once(stream, 'error'))[0].message).toBe('limit-buffer')
    await rude.dht.lookup(topic()).resume().finished()
    expect(relay.stats().clients).toBe(2)
  })
})

describe('a limit on the socket', () => {
  test('frame size', async () => {
    const relay = await scene.relay({ limits: { frameBytes: 64 * KIB } })
    const { ws } = await scene.rude(relay)
    ws.send(randomBytes(64 * KIB + 1))
    expect((await once(ws, 'close'))[0]).toBe(1009)
    expect(relay.refusals).toEqual(['limit-frame'])
  })

  test.each([KIB, 64 * KIB, 512 * KIB])(
    'a client keeps within a frame size of %i',
    async (frameBytes) => {
      const relay = await scene.relay({ limits: { frameBytes } })
      for (const peer of [scene.native(), scene.client(relay)]) {
        const [writer, reader] = await connectPair(scene.client(relay), peer)
        const data = randomBytes(2 * MIB)
        const [got] = await Promise.all([readAll(reader), writeAll(writer, data, 600 * KIB)])
        expect(got.equals(data)).toBe(true)
      }
      expect(relay.refusals).toEqual([])
    },
  )

  test('bandwidth is throttled each way', async () => {
    const relay = await scene.relay({ limits: { bytesPerSecond: MIB } })
    const [near, far] = await connectPair(scene.client(relay), scene.native())
    const [data, start] = [randomBytes(2 * MIB), performance.now()]
    const time = (work: Promise<Buffer>) => work.then(() => performance.now() - start)
    const times = [time(readAll(near)), time(readAll(far))]
    await Promise.all([writeAll(near, data), writeAll(far, data)])
    for (const ms of await Promise.all(times)) expect(ms).toBeGreaterThan(400)
    expect(relay.refusals).toEqual(['limit-bandwidth'])
  })

  test('a message far beyond the bandwidth is refused', async () => {
    const relay = await scene.relay({ limits: { bytesPerSecond: 16 * KIB } })
    const [writer] = await connectPair(scene.client(relay), scene.native())
    await writer.write(randomBytes(MIB))
    expect(await failure(writer.read())).toBe('limit-bandwidth')
  })

  test('answers that pile up unread', async () => {
    const relay = await scene.relay({ limits: { bufferedBytes: 64 * KIB } })
    const { ws, closed } = await scene.rude(relay)
    ws.pause()
    await eventually(() => {
      for (let i = 0; i < 5000; i++) ws.ping(Buffer.alloc(125))
      expect(relay.refusals).toEqual(['limit-buffer'])
    })
    ws.resume()
    // The close frame waits behind those answers, and the gateway does not wait long for it to go.
    expect(['limit-buffer', 1006]).toContain(await closed)
  })
})

describe('a bad frame closes its socket', () => {
  const open = (id: number) => Buffer.from([0, 1, id, 1, 0x61 + id, 0])
  test.each<[string, (client: any) => void]>([
    ['text', ({ ws }) => ws.send('hello')],
    ['a message cut short', ({ ws }) => ws.send(Buffer.from([2, 19, 1]))],
    ['a batch', ({ ws }) => ws.send(Buffer.from([0, 0, 2, 1, 1]))],
    ['channel after channel', ({ ws }) => [...Array(9)].forEach(() => ws.send(open(3)))],
    ['a second handshake', ({ relay }) => relay.handshake.send({ publicKey: topic() })],
    ...['connect', 'listen', 'lookup'].map((name): [string, (client: any) => void] => [
      `an alias used twice for ${name}`,
      ({ relay }) => {
        const { publicKey } = HyperDHT.keyPair()
        const request = { id: 7, alias: 7, topic: topic(), publicKey, remotePublicKey: publicKey }
        relay[name].send(request)
        relay[name].send(request)
      },
    ]),
  ])('%s', async (_, misbehave) => {
    const client = await scene.rude(await scene.relay())
    const tcp = (client.ws as any)._socket
    tcp.cork()
    misbehave(client)
    tcp.uncork()
    expect(await client.closed).toBe('bad-frame')
  })
})

describe('on the public network', () => {
  /** Makes the gateway address a request to a socket of ours. Returns the packets that came. */
  async function steer(guarded: boolean): Promise<number> {
    const target = scene.later(createSocket('udp4'), (socket) => socket.close())
    await once(target.bind(0, '127.0.0.1'), 'listening')
    const relayAddress = { host: '127.0.0.1', port: target.address().port }
    const packets: string[] = []
    target.on('message', (packet) => packets.push(String(packet)))

    const relay = await scene.relay({ guarded })
    const [rude, keys] = [await scene.rude(relay), keyPair()]
    await scene.native().listen(keys, () => {})
    const dht: any = relay.joined.dht
    onSend<any>(rude.relay.noiseReply, (reply) => {
      if (!reply.complete) return
      const relays = [{ relayAddress, peerAddress: { host: dht.host, port: dht.port } }]
      const honest: object = noisePayload.decode(reply.payload)
      const forged = { ...honest, firewall: 0, holepunch: { id: 0, relays }, addresses4: [] }
      reply.payload = noisePayload.encode(forged)
    })
    // The honest peer must not get there first.
    const { createStream } = dht.udx
    dht.udx.createStream = (id: number, options: object) =>
      createStream(id, { ...options, firewall: () => true })
    quiet(rude.dht.connect(keys.publicKey))

    const aimed = ({ to, sent }: any) => to.port === relayAddress.port && sent > 0
    await eventually(() => expect(dht.io.inflight.some(aimed)).toBe(true))
    target.send('marker', relayAddress.port, relayAddress.host)
    await eventually(() => expect(packets).toContain('marker'))
    return packets.length - 1
  }

  test('a client cannot steer UDP to a private address, as it can elsewhere', async () => {
    expect(await steer(false)).toBeGreaterThan(0)
    expect(await steer(true)).toBe(0)
  })

  test('a peer at a private address is reached only if its range is allowed', async () => {
    const allowed = scene.client(await scene.relay({ guarded: true, peers: ['127.0.0.1/32'] }))
    await (
      await bystander(allowed, scene.native())
    )()
    const [client, keys] = [scene.client(await scene.relay({ guarded: true })), keyPair()]
    await scene.native().listen(keys, () => {})
    expect(await failure(client.connect(peerOf(keys)))).toBe('peer-unreachable')
  })
})

test('all that a client held is released when its socket dies', async () => {
  const relay = await scene.relay({ limits: { bufferedBytes: MIB } })
  const [rude, keys] = [await scene.rude(relay), HyperDHT.keyPair()]
  await rude.dht.createServer(quiet).listen(keys)
  await rude.dht.announce(topic(), keys).resume().finished()
  const accepted = nextMessage(rude.relay.connection)
  const peer = await scene.native().connect(peerOf(keys))
  await Promise.all([accepted, writeAll(peer, randomBytes(8 * MIB))])
  expect(relay.stats()).toMatchObject({ clients: 1, streams: 1, listeners: 1, announcements: 1 })
  expect(relay.stats().spooledBytes).toBeGreaterThan(0)
  rude.ws.terminate()
  await peer.closed
  const dht: any = relay.joined.dht
  await eventually(() => {
    expect(relay.stats()).toMatchObject(NOTHING_HELD)
    expect([dht.listening.size, dht.rawStreams.size]).toEqual([0, 0])
  })
})

test('a drain sends clients away and takes no new ones', async () => {
  const relay = await scene.relay()
  const client = scene.client(relay)
  const [near] = await connectPair(client, scene.native())
  await client.listen(keyPair(), () => {})
  await relay.drain()
  expect(relay.stats()).toMatchObject(NOTHING_HELD)
  expect(await failure(near.read())).toBe('gateway-draining')
  expect(await scene.socket(relay.socketUrl).verdict).toBe('gateway-draining')
})
