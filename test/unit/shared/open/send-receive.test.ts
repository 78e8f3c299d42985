import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { sleep } from '../../../../shared/async.ts'
import { toHex } from '../../../../shared/bytes.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { lookupPeers } from '../../../../shared/open/lookup.ts'
import { receiveCp } from '../../../../shared/open/receive.ts'
import { openCpShare } from '../../../../shared/open/send.ts'
import { MemorySink } from '../../../../shared/transfer/memory-sink.ts'
import { joinSources, textSource } from '../../../../shared/transfer/sources.ts'
import { MemoryDht } from '../../../support/memory.ts'

const topic = new Uint8Array(32)
let dht
beforeEach(() => {
  dht = new MemoryDht()
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], now: 1e12 })
})
afterEach(() => void vi.useRealTimers())

const pass = (ms) => vi.advanceTimersByTimeAsync(ms)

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
