import Persistent from 'hyperdht/lib/persistent.js'
import { randomBytes } from 'node:crypto'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { gatewayNetwork } from '../../../../gateway/dht/gateway-network.ts'
import { directNetwork } from '../../../../gateway/dht/direct-network.ts'
import { deferred } from '../../../../shared/async.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { KIB, MAX_MESSAGE, MIB } from '../../../../shared/limits.ts'
import type { Connection, Network } from '../../../../shared/network.ts'
import { startTestnet } from '../../../support/network.ts'
import {
  connectPair,
  hex,
  keysOn,
  NOTHING_HELD,
  peerOf,
  readAll,
  startRelay,
  writeAll,
} from '../../../support/relay.ts'

const testnet = await startTestnet()
const relays = [await startRelay(testnet.bootstrap), await startRelay(testnet.bootstrap)]
afterAll(async () => {
  await Promise.all(relays.map((relay) => relay.close()))
  await testnet.close()
})

const native = () => directNetwork({ kind: 'private', bootstrap: [testnet.bootstrap] })
const first = () => gatewayNetwork(relays[0].url)
const second = () => gatewayNetwork(relays[1].url)
const text = (message: Uint8Array | null) => message && Buffer.from(message).toString()

describe.each([
  ['native to native', native, native],
  ['on one gateway', first, first],
  ['across two gateways', first, second],
  ['native to gateway', native, first],
  ['gateway to native', first, native],
])('a network, %s', (_, makeA, makeB) => {
  let a: Network
  let b: Network
  beforeAll(() => {
    a = makeA()
    b = makeB()
  })
  afterAll(async () => {
    await Promise.all([a.close(), b.close()])
    for (const relay of relays) {
      await vi.waitFor(() => expect(relay.stats()).toMatchObject(NOTHING_HELD), 10_000)
      expect(relay.faults).toEqual([])
    }
  })

  test('finds a key while it is announced, and not before or after', async () => {
    const [topic, keys] = [randomBytes(32), keyPair()]
    expect(await keysOn(a, topic)).toEqual([])
    expect(a.status).toEqual({ state: 'online', kind: 'private' })
    const lease = await b.announce(topic, keys)
    expect(await keysOn(a, topic)).toEqual([hex(keys.publicKey)])
    await lease.close()
    expect(await keysOn(a, topic)).toEqual([])
  })

  test('connects to a peer that a lookup found, in one Noise session', async () => {
    const [topic, keys] = [randomBytes(32), keyPair()]
    const accepted = deferred<Connection>()
    await b.listen(keys, accepted.resolve)
    await b.announce(topic, keys)
    const { value: peer } = await a.lookup(topic)[Symbol.asyncIterator]().next()
    const [near, far] = await Promise.all([a.connect(peer), accepted.promise])
    expect(hex(near.remotePublicKey)).toBe(hex(keys.publicKey))
    expect(near.handshakeHash).toHaveLength(64)
    expect(hex(near.handshakeHash)).toBe(hex(far.handshakeHash))
  })

  test('keeps messages whole and in order, and closes once both sides have ended', async () => {
    const [near, far] = await connectPair(a, b)
    const part = Buffer.from('one')
    const longest = randomBytes(MAX_MESSAGE)
    const writes = [near.write(part, Buffer.from('+')), near.write(), near.write(longest)]
    writes.push(near.write(part))
    part.fill(0)
    await Promise.all([...writes, near.end()])
    expect(text(await far.read())).toBe('one+')
    expect(longest.equals((await far.read())!)).toBe(true)
    expect(text(await far.read())).toBe('one')
    expect(await far.read()).toBeNull()
    await writeAll(far, Buffer.from('back'))
    expect(text(await readAll(near))).toBe('back')
    await Promise.all([near.closed, far.closed])
  })

  test('carries a lone message of each length at which its framing changes', async () => {
    const [near, far] = await connectPair(a, b)
    for (const edge of [8 * KIB, 16 * KIB, 64 * KIB]) {
      for (let length = edge - 36; length <= edge - 16; length++) {
        const message = randomBytes(length)
        await near.write(message)
        expect(message.equals((await far.read())!)).toBe(true)
      }
    }
    for (const end of [near, far]) end.destroy()
  })

  test('carries more than a window each way at once', async () => {
    const [near, far] = await connectPair(a, b)
    const [up, down] = [randomBytes(6 * MIB), randomBytes(6 * MIB)]
    const [gotUp, gotDown] = await Promise.all([
      readAll(far),
      readAll(near),
      writeAll(near, up, 256 * KIB),
      writeAll(far, down, 5000),
    ])
    expect(gotUp.equals(up) && gotDown.equals(down)).toBe(true)
  })

  test('delivers what came before the peer ended and left', async () => {
    const leaver = makeB()
    const [near, far] = await connectPair(a, leaver)
    const data = randomBytes(MIB)
    await writeAll(far, data)
    await leaver.close()
    await near.closed
    expect((await readAll(near)).equals(data)).toBe(true)
  })

  test('delivers what came before a failure, then rejects', async () => {
    const [near, far] = await connectPair(a, b)
    await Promise.all([far.write(Buffer.from('first')), far.write(Buffer.from('second'))])
    await far.write(Buffer.from('third'))
    expect(text(await near.read())).toBe('first')
    await writeAll(near, Buffer.from('a round trip'))
    await readAll(far)
    far.destroy()
    await near.closed
    expect([text(await near.read()), text(await near.read())]).toEqual(['second', 'third'])
    await expect(near.read()).rejects.toMatchObject({ code: 'connection-lost' })
    await expect(far.read()).rejects.toMatchObject({ code: 'connection-lost' })
  })

  test('rejects an end that the peer did not stay for', async () => {
    const [near, far] = await connectPair(a, b)
    far.destroy()
    await expect(writeAll(near, randomBytes(12 * MIB))).rejects.toMatchObject({
      code: 'connection-lost',
    })
    await expect(near.end()).rejects.toMatchObject({ code: 'connection-lost' })
  })

  test('says that a key which does not listen cannot be reached', async () => {
    const keys = keyPair()
    await (await b.listen(keys, () => {})).close()
    await expect(a.connect(peerOf(keys))).rejects.toMatchObject({ code: 'peer-unreachable' })
  })

  test('stops an attempt when told to', async () => {
    const stop = new AbortController()
    const attempts = [
      a.connect(peerOf(keyPair()), stop.signal),
      a.lookup(randomBytes(32), stop.signal)[Symbol.asyncIterator]().next(),
      a.getRecord(randomBytes(32), stop.signal),
    ]
    stop.abort()
    const reasons = await Promise.all(attempts.map((one) => one.catch((error) => error.code)))
    expect(reasons).toEqual(['cancelled', 'cancelled', 'cancelled'])
  })

  test('stores a signed record, and refuses a forged one', async () => {
    const keys = keyPair()
    const value = new Uint8Array(randomBytes(1000))
    const signature = new Uint8Array((Persistent as any).signMutable(7, value, keys))
    const record = { publicKey: keys.publicKey, seq: 7, value, signature }
    expect(await a.getRecord(keys.publicKey)).toBeNull()
    await b.putRecord(record)
    expect(await a.getRecord(keys.publicKey)).toEqual(record)
    await expect(b.putRecord({ ...record, seq: 8 })).rejects.toMatchObject({ code: 'bad-record' })
  })
})
