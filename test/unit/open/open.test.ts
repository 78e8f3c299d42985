import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { sleep } from '../../../shared/async.ts'
import { EMPTY, toHex, utf8 } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import { keyPair } from '../../../shared/keys.ts'
import { announceTopic } from '../../../shared/open/announce.ts'
import { lookupPeers } from '../../../shared/open/lookup.ts'
import { receiveCp } from '../../../shared/open/receive.ts'
import { signRecord } from '../../../shared/open/record.ts'
import { openCpShare } from '../../../shared/open/send.ts'
import { MemorySink } from '../../../shared/transfer/memory-sink.ts'
import { joinSources, textSource } from '../../../shared/transfer/sources.ts'
import { MemoryDht } from '../../support/memory.ts'

const topic = new Uint8Array(32)
let dht
beforeEach(() => {
  dht = new MemoryDht()
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], now: 1e12 })
})
afterEach(() => void vi.useRealTimers())

const pass = (ms) => vi.advanceTimersByTimeAsync(ms)

describe('lookup', () => {
  test('merges repeats of a key, in the order first seen', async () => {
    const peer = (key, ...ports) => ({
      publicKey: Uint8Array.of(key),
      relayAddresses: ports.map((port) => ({ host: 'h', port })),
    })
    const network = {
      ...dht.join(),
      lookup: async function* () {
        yield* [peer(2, 1), peer(1), peer(2, 3, 1), peer(1)]
      },
    }
    const onPeers = vi.fn()
    expect(await lookupPeers(network, topic, { onPeers })).toEqual([
      { publicKey: '02', relayAddresses: ['h:1', 'h:3'] },
      { publicKey: '01', relayAddresses: [] },
    ])
    expect(onPeers.mock.calls.map(([peers]) => peers.length)).toEqual([1, 2, 2])
  })

  test('reads 16 records at a time, and trusts none that its key did not sign', async () => {
    const network = dht.join()
    const keys = Array.from({ length: 20 }, () => keyPair())
    for (const pair of keys) await network.announce(topic, pair)
    const signed = (n) => signRecord(keys[n], 1, utf8('\ufeffhi'))
    const records = [
      signed(0),
      signed(0),
      { ...signed(2), seq: 2 },
      { ...signed(3), signature: EMPTY },
    ]
    let reads = 0
    network.getRecord = async () => {
      const record = records[reads++] ?? null
      await sleep(100)
      return record
    }
    const looking = lookupPeers(network, topic, { withData: true })
    await pass(50)
    expect(reads).toBe(16)
    await pass(200)
    const forged = { status: 'error', error: new FerryError('bad-record').message }
    expect((await looking).slice(0, 5).map(({ data }) => data)).toEqual([
      { status: 'ok', encoding: 'utf8', data: '\ufeffhi', seq: 1 },
      ...[forged, forged, forged],
      { status: 'none' },
    ])
  })
})

describe('announce', () => {
  test('puts its data again every 600 s until closed, always past the stored seq', async () => {
    const { publicKey, close } = await announceTopic(dht.join(), topic, { seed: 's', data: 'a' })
    const seq = () => dht.records.get(toHex(publicKey)).seq - 1e9
    await pass(599_000)
    expect(seq()).toBe(0)
    await pass(1000)
    expect(seq()).toBe(600)
    await close()
    expect(vi.getTimerCount()).toBe(0)
    await announceTopic(dht.join(), topic, { seed: 's', data: 'b' })
    expect(seq()).toBe(601)
  })

  test('echoes for 64 peers at most, and drops the wrong, the silent and the idle', async () => {
    const { publicKey } = await announceTopic(dht.join(), topic, { ping: true })
    const peers: any[] = []
    const closed = new Set()
    for (let n = 0; n < 65; n++) {
      peers.push(await dht.join().connect({ publicKey }))
      void peers[n].closed.then(() => closed.add(n))
    }
    const say = (n, bytes) => peers[n].write(bytes).then(() => peers[n].read())
    expect([await say(0, utf8('PING')), await say(1, utf8('PING'))]).toEqual([
      utf8('PONG'),
      utf8('PONG'),
    ])
    expect(await say(0, new Uint8Array(16).fill(7))).toEqual(new Uint8Array(16).fill(7))
    await expect(say(1, new Uint8Array(17))).rejects.toThrow()
    await expect(say(2, utf8('HELO'))).rejects.toThrow()
    expect([...closed]).toEqual([64, 1, 2])
    await pass(5000)
    expect(closed.size).toBe(64)
    await pass(25_000)
    expect(closed.has(0)).toBe(true)
  })
})

describe('cp', () => {
  async function share(text, policy = {}, network = dht.join()) {
    const opened = await openCpShare(network, textSource(text), topic, { policy })
    await pass(0)
    return opened
  }

  function receive(options = {}, network = dht.join()) {
    const sink = new MemorySink(1000)
    const decide = async () => ({ chosen: [0], sink })
    return receiveCp(network, topic, { decide, ...options }).then(
      (status) => status.error?.code ?? sink.text(0),
    )
  }

  test('a dead announcement costs one turn, and only one live sender is used', async () => {
    const dead = keyPair()
    await dht.join().announce(topic, dead)
    const [first, second] = [await share('first'), await share('second')]
    const network = dht.join()
    const { connect } = network
    network.connect = (peer, signal) =>
      peer.publicKey === dead.publicKey ? sleep(1e6, signal) : connect(peer)
    const received = receive({}, network)
    await pass(3000)
    expect(await received).toBe('first')
    expect([(await first.closed).error, second.status.transfers]).toEqual([undefined, []])
  })

  test('a peer that hangs up without a header is passed over', async () => {
    const [network, keys] = [dht.join(), keyPair()]
    await network.listen(keys, (connection) => connection.destroy())
    await network.announce(topic, keys)
    await share('file')
    expect(await receive()).toBe('file')
  })

  test('a share serves its number of downloads, then unannounces', async () => {
    const opened = await share('file', { downloads: 2 })
    expect([await receive(), await receive()]).toEqual(['file', 'file'])
    expect((await opened.closed).transfers.map(({ state }) => state)).toEqual(['done', 'done'])
    expect(await lookupPeers(dht.join(), topic)).toEqual([])
  })

  test('a sender stays a while for a receiver that has yet to read', async () => {
    const opened = await share('file')
    const [{ publicKey }] = dht.topics.get(toHex(topic))
    const connection = await dht.join().connect({ publicKey })
    while (opened.status.transfers[0].state !== 'done') await new Promise(setImmediate)
    const closed = vi.fn()
    void connection.closed.then(closed)
    await pass(2900)
    expect(closed).not.toHaveBeenCalled()
    await pass(100)
    expect((await opened.closed).error).toBeUndefined()
  })

  test('a share waits for the network, and closes when it expires', async () => {
    const network = dht.join()
    network.setStatus({ state: 'offline', error: { code: 'gateway-unreachable' } })
    const opened = await share('file', { expiresAt: Date.now() + 90_000 }, network)
    expect([opened.status.state, await receive({}, network)]).toEqual([
      'announcing',
      'gateway-unreachable',
    ])
    network.setStatus({ state: 'online' })
    await pass(89_000)
    expect(opened.status.state).toBe('open')
    await pass(1000)
    expect((await opened.closed).error).toEqual({ code: 'share-expired' })
  })

  test('a source that changes closes the share, and the receiver keeps nothing', async () => {
    const source = {
      ...textSource('file'),
      read: () => Promise.reject(new FerryError('source-changed')),
    }
    const opened = await openCpShare(dht.join(), source, topic, { policy: { downloads: null } })
    await pass(0)
    expect([await receive(), (await opened.closed).error?.code]).toEqual([
      'cut-short',
      'source-changed',
    ])
  })

  test('what the protocol cannot carry is refused', async () => {
    const two = joinSources(textSource('a'), textSource('b'))
    await expect(openCpShare(dht.join(), two, topic)).rejects.toThrow(/exactly one file/)
    await expect(share('file', { approve: true })).rejects.toThrow(/approval/)
  })
})
