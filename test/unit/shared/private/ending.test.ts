import { afterEach, describe, expect, it, vi } from 'vitest'
import { fromHex, toHex } from '../../../../shared/bytes.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { publishEnding } from '../../../../shared/private/ending.ts'
import vectors from '../../../vectors/private.json' with { type: 'json' }
import { noise, startReceive, startShare, until } from './fixtures.ts'
import { scene } from './scene.ts'

const files = { a: noise(100) }
const PATIENT = { patient: true, findTimeoutMs: 100 }

afterEach(() => void vi.useRealTimers())

describe('a patient receiver', () => {
  it('waits for a day at a low, steady cost, and is there within 8 s of the sender', async () => {
    const sender = await scene(files)
    sender.sleep()
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })
    const receiver = startReceive(sender.dht, sender.link, PATIENT)
    let queries = 0
    for (const call of ['lookup', 'connect', 'getRecord']) {
      const usual = receiver.network[call]
      receiver.network[call] = (...args) => (queries++, usual(...args))
    }
    await vi.advanceTimersByTimeAsync(60_000)
    expect(receiver.status).toMatchObject({ state: 'waiting', error: { code: 'peer-unreachable' } })
    vi.setSystemTime(Date.now() + 24 * 3_600_000)
    queries = 0
    await vi.advanceTimersByTimeAsync(30 * 60_000)
    expect(queries / 30).toBeLessThan(25)

    sender.wake()
    await vi.advanceTimersByTimeAsync(8000)
    expect(sender.dht.pairs).toHaveLength(1)
    vi.useRealTimers()
    expect((await receiver.result).state).toBe('done')
  })

  it.each([
    ['share-ended', ({ share }) => share.close()],
    ['share-taken', ({ dht, link }) => startReceive(dht, link)],
    ['share-expired', ({ share }) => share.setPolicy({ ...share.status.policy, expiresAt: 1 })],
  ])('is told %s, and does not wait', async (code, end) => {
    const sender = await startShare(files)
    end(sender)
    await sender.share.closed
    expect((await startReceive(sender.dht, sender.link, PATIENT).result).error.code).toBe(code)
  })

  it('does not take another holder of the link’s word that the share is over', async () => {
    const sender = await scene(files)
    sender.sleep()
    await publishEnding(sender.dht.join(), sender.link.secret, keyPair(), 'share-ended')
    const receiver = startReceive(sender.dht, sender.link, PATIENT)
    const reads = vi.spyOn(receiver.network, 'getRecord')
    await until(() => reads.mock.settledResults.some(({ value }) => value))
    sender.wake()
    expect((await receiver.result).state).toBe('done')
  })
})

it('pins the record of an ending', async () => {
  const putRecord = vi.fn()
  const keys = keyPair(fromHex(vectors.sender.seed))
  await publishEnding({ putRecord } as any, fromHex(vectors.link.secret), keys, 'share-ended')
  const { publicKey, seq, value } = putRecord.mock.calls[0][0]
  expect({ key: toHex(publicKey), seq, value: toHex(value) }).toEqual(vectors.ending)
})
