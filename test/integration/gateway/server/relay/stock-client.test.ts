import HyperDHT from 'hyperdht'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { deferred, sleep } from '../../../../../shared/async.ts'
import { KIB, MIB } from '../../../../../shared/limits.ts'
import type { Connection } from '../../../../../shared/network.ts'
import { hex, keysOn, peerOf, readAll, writeAll } from '../../../../support/relay.ts'
import { eventually, relayScene } from '../../../../support/relay-scene.ts'

const scene = await relayScene()

const echo = (stream: any) => stream.on('error', () => {}).pipe(stream)

describe('an unmodified relay client', () => {
  test('announces, is found, finds others, and unannounces', async () => {
    const { dht } = scene.stock((await scene.relay()).socketUrl)
    const native = scene.native()
    const [topic, own, other] = [randomBytes(32), HyperDHT.keyPair(), HyperDHT.keyPair()]
    await dht.announce(topic, own).resume().finished()
    expect(await keysOn(native, topic)).toEqual([hex(own.publicKey)])
    await native.announce(topic, other)
    await dht.unannounce(topic, own)
    const found = []
    for await (const { peers } of dht.lookup(topic)) found.push(...peers)
    const keys = new Set(found.map(({ publicKey }) => hex(publicKey)))
    expect([...keys]).toEqual([hex(other.publicKey)])
  })

  test('listens, for a native peer and for a client of the same gateway', async () => {
    const relay = await scene.relay()
    const keys = HyperDHT.keyPair()
    await scene.stock(relay.socketUrl).dht.createServer(echo).listen(keys)
    for (const network of [scene.native(), scene.client(relay)]) {
      const connection = await network.connect(peerOf(keys))
      const data = randomBytes(MIB)
      const [back] = await Promise.all([readAll(connection), writeAll(connection, data)])
      expect(back.equals(data)).toBe(true)
    }
  })

  test('connects, to a native peer and to a client of the same gateway', async () => {
    const relay = await scene.relay()
    const { dht } = scene.stock(relay.socketUrl)
    for (const other of [scene.dht(), scene.stock(relay.socketUrl).dht]) {
      const keys = HyperDHT.keyPair()
      await other.createServer(echo).listen(keys)
      const stream = dht.connect(keys.publicKey)
      stream.end(Buffer.from('ping'))
      const heard = []
      for await (const message of stream) heard.push(Buffer.from(message).toString())
      expect(heard).toEqual(['ping'])
    }
  })

  test('is not read while its peer does not read', async () => {
    const relay = await scene.relay()
    const keys = HyperDHT.keyPair()
    const accepted = deferred<Connection>()
    await scene.client(relay).listen(keys, accepted.resolve)
    const { dht, ws } = scene.stock(relay.socketUrl)
    const stream = dht.connect(keys.publicKey).on('error', () => {})
    const data = randomBytes(32 * MIB)
    for (let at = 0; at < data.length; at += 256 * KIB) {
      stream.write(data.subarray(at, at + 256 * KIB))
    }
    stream.end()
    await eventually(() => expect(relay.stats().bytesFromClients).toBeGreaterThan(8 * MIB))
    await sleep(200)
    expect(relay.stats().bytesFromClients).toBeLessThan(10 * MIB)
    expect(ws.bufferedAmount).toBeGreaterThan(0)
    expect((await readAll(await accepted.promise)).equals(data)).toBe(true)
  })

  test('is sent no more than its socket takes, and then gets all of it', async () => {
    const relay = await scene.relay({ limits: { bufferedBytes: MIB } })
    const keys = HyperDHT.keyPair()
    const { dht, ws } = scene.stock(relay.socketUrl)
    const server = dht.createServer()
    await server.listen(keys)
    const [[stream], sender] = await Promise.all([
      once(server, 'connection'),
      scene.native().connect(peerOf(keys)),
    ])
    ws.pause()
    const data = randomBytes(24 * MIB)
    await writeAll(sender, data)
    expect(relay.stats().spooledBytes).toBeGreaterThan(4 * MIB)
    ws.resume()
    const chunks: Buffer[] = []
    await once(
      stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', () => {}),
      'end',
    )
    expect(Buffer.concat(chunks).equals(data)).toBe(true)
  })

  test('is told when its peer drops a stream that it accepted', async () => {
    const keys = HyperDHT.keyPair()
    const server = scene.stock((await scene.relay()).socketUrl).dht.createServer()
    await server.listen(keys)
    const [[stream], peer] = await Promise.all([
      once(server, 'connection'),
      scene.native().connect(peerOf(keys)),
    ])
    const [[error]] = await Promise.all([once(stream, 'error'), peer.destroy()])
    expect(error.message).toBe('connection-lost')
  })

  test('learns of a limit by a close code', async () => {
    const relay = await scene.relay({ limits: { listeners: 1 } })
    const { dht, closed } = scene.stock(relay.socketUrl)
    await dht.createServer().listen(HyperDHT.keyPair())
    void dht.createServer().listen(HyperDHT.keyPair())
    expect(await closed).toBe('limit-listeners')
  })

  test('is refused if it would hand over its secret key', async () => {
    const relay = await scene.relay()
    expect(await scene.stock(relay.socketUrl, { custodial: true }).closed).toBe('custodial-refused')
  })
})
