import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { toHex, utf8 } from '../../../../shared/bytes.ts'
import { announceTopic } from '../../../../shared/open/announce.ts'
import { MemoryDht } from '../../../support/memory.ts'

const topic = new Uint8Array(32)
let dht
beforeEach(() => {
  dht = new MemoryDht()
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], now: 1e12 })
})
afterEach(() => void vi.useRealTimers())

const pass = (ms) => vi.advanceTimersByTimeAsync(ms)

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
