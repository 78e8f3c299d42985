import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { sleep } from '../../../../shared/async.ts'
import { EMPTY, utf8 } from '../../../../shared/bytes.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { lookupPeers } from '../../../../shared/open/lookup.ts'
import { signRecord } from '../../../../shared/open/record.ts'
import { MemoryDht } from '../../../support/memory.ts'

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
