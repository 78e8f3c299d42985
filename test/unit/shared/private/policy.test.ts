import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { deferred } from '../../../../shared/async.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { EXPIRY_GRACE_MS, MIB } from '../../../../shared/limits.ts'
import { openShare } from '../../../../shared/private/share.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { Disk, never, noise, sourceOf, startReceive, startShare, until } from './fixtures.ts'

const bytes = noise(6 * MIB)
const stuck = (beforeWrite = never) => ({ disk: Object.assign(new Disk(), { beforeWrite }) })

describe('a share for one receiver', () => {
  it('goes to the first who accepts, and shows nothing to one who comes later', async () => {
    const { dht, link, code } = await startShare({ bytes })
    const looking = startReceive(dht, link, { choose: never })
    await until(() => looking.offer)
    const first = startReceive(dht, link, stuck())
    await until(() => first.status.state === 'transferring')
    expect((await looking.result).error.code).toBe('share-taken')
    const late = startReceive(dht, code)
    expect((await late.result).error.code).toBe('share-taken')
    expect(late.offer).toBeNull()
  })

  it('waits again when a receiver cannot accept, as for a destination that exists', async () => {
    const { dht, link } = await startShare({ bytes })
    const choose = () => Promise.reject(new FerryError('exists'))
    expect((await startReceive(dht, link, { choose }).result).error.code).toBe('exists')
    expect((await startReceive(dht, link).result).state).toBe('done')
  })

  it('waits again when someone looks at the offer and leaves', async () => {
    const { dht, link, share } = await startShare({ bytes })
    const looking = startReceive(dht, link, { choose: never })
    await until(() => share.status.transfers[0]?.state === 'offered')
    await looking.network.close()
    await until(() => share.status.transfers.length === 0)
    expect((await startReceive(dht, link).result).state).toBe('done')
  })
})

describe('a share for several', () => {
  it('is held up by no slow receiver, and can stop one alone', async () => {
    const { dht, link, share } = await startShare({ bytes }, { policy: { downloads: null } })
    const go = deferred()
    const slow = startReceive(
      dht,
      link,
      stuck(() => go.promise),
    )
    await until(() => slow.status.state === 'transferring')
    const quick = [startReceive(dht, link), startReceive(dht, link)]
    for (const { result, disk } of quick) {
      expect((await result).state).toBe('done')
      expect(disk.holds(0, bytes)).toBe(true)
    }
    share.stop(share.status.transfers[0].id)
    go.resolve()
    expect((await slow.result).error.code).toBe('peer-cancelled')
    expect(share.status.state).toBe('open')
    expect(share.status.transfers.map(({ state }) => state)).toEqual(['failed', 'done', 'done'])
  })

  it('closes after its count of downloads, which a decline does not use up', async () => {
    const { dht, link, share } = await startShare({ a: noise(5) })
    share.setPolicy({ ...share.status.policy, downloads: 2 })
    await startReceive(dht, link, { choose: () => null }).result
    await startReceive(dht, link).result
    expect(share.status.state).toBe('open')
    await startReceive(dht, link).result
    expect((await share.closed).error).toBeUndefined()
  })

  it('expires, but lets a transfer under way finish', async () => {
    const { dht, link, share } = await startShare({ bytes }, { policy: { downloads: null } })
    const go = deferred()
    const early = startReceive(
      dht,
      link,
      stuck(() => go.promise),
    )
    await until(() => early.status.state === 'transferring')
    share.setPolicy({ ...share.status.policy, expiresAt: Date.now() - 1 })
    expect((await startReceive(dht, link).result).error.code).toBe('share-expired')
    go.resolve()
    expect((await early.result).state).toBe('done')
    expect((await share.closed).error).toBeUndefined()
  })

  it('stops waiting for a receiver who stays away past its expiry', async () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    onTestFinished(() => vi.useRealTimers())
    let saved
    const policy = { expiresAt: Date.now() + 60_000 }
    const { dht, link, share } = await startShare(
      { bytes },
      { policy, onSave: (record) => (saved = record ?? saved) },
    )
    const gone = startReceive(dht, link, stuck())
    await until(() => gone.status.state === 'transferring')
    await gone.network.close()
    await until(() => share.status.transfers[0].state === 'reconnecting')
    const later = (ms) => (vi.setSystemTime(Date.now() + ms), share.setPolicy(share.status.policy))
    later(61_000)
    expect(share.status.state).toBe('open')
    later(EXPIRY_GRACE_MS)
    expect((await share.closed).error.code).toBe('share-expired')
    expect((await startShare({ bytes }, { saved })).link).not.toEqual(link)
  })

  it('expires by itself when nobody has come', async () => {
    const policy = { expiresAt: Date.now() + 50 }
    const share = await openShare(new MemoryDht().join(), sourceOf({ bytes }), { policy })
    expect((await share.closed).error.code).toBe('share-expired')
  })

  it.each([0, -1, 1.5, NaN])('refuses a count of %d', async (downloads) => {
    await expect(startShare({ bytes }, { policy: { downloads } })).rejects.toMatchObject({
      code: 'usage',
    })
  })
})

describe('a share that needs approval', () => {
  it('asks again after a refusal, and not again after an approval', async () => {
    const { dht, link, share } = await startShare({ bytes }, { policy: { approve: true } })
    const identity = noise(16)
    const answer = async (approved, options) => {
      const receiver = startReceive(dht, link, { identity, ...options })
      await until(() => receiver.status.checkPhrase && share.status.transfers.at(-1).checkPhrase)
      share.approve(share.status.transfers.at(-1).id, receiver.status.checkPhrase, approved)
      return receiver
    }
    expect((await (await answer(false)).result).error.code).toBe('not-approved')
    const looking = await answer(true, { choose: never })
    await until(() => looking.offer)
    await looking.network.close()
    await until(() => share.status.transfers.length === 1)
    expect((await startReceive(dht, link, { identity }).result).state).toBe('done')
  })

  it('shows both sides one phrase, and the offer only to whom the sender approves', async () => {
    const { dht, link, share } = await startShare({ bytes }, { policy: { approve: true } })
    const [stranger, friend] = [startReceive(dht, link), startReceive(dht, link)]
    await until(() => stranger.status.checkPhrase && friend.status.checkPhrase)
    await until(() => share.status.transfers.every(({ checkPhrase }) => checkPhrase))
    expect(friend.status.checkPhrase).toMatch(/^[a-z]+ [a-z]+ [a-z]+$/)
    expect(friend.status.checkPhrase).not.toBe(stranger.status.checkPhrase)
    const rowOf = ({ status }) =>
      share.status.transfers.find(({ checkPhrase }) => checkPhrase === status.checkPhrase).id

    share.approve(rowOf(stranger), stranger.status.checkPhrase, false)
    expect((await stranger.result).error.code).toBe('not-approved')
    expect([stranger.offer, friend.offer]).toEqual([null, null])

    // An approval outlives the connection that it was given on.
    friend.disk.beforeWrite = async () => dht.pairs.slice(0, 2).forEach((pair) => pair.cut())
    share.approve(rowOf(friend), friend.status.checkPhrase, true)
    expect((await friend.result).state).toBe('done')
    expect(dht.pairs).toHaveLength(3)
  })
})

it('announces once the network is back, under the invite that it had', async () => {
  const dht = new MemoryDht()
  const network = dht.join()
  network.setStatus({ state: 'offline', error: { code: 'gateway-unreachable' } })
  const share = await openShare(network, sourceOf({ bytes }))
  const { code, state } = share.status
  expect(state).toBe('announcing')
  network.setStatus({ state: 'online' })
  await until(() => share.status.state === 'open')
  expect(share.status.code).toBe(code)
  share.close()
  await share.closed
  expect(dht.listeners.size).toBe(0)
})
