import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { FerryError } from '../../../../shared/errors.ts'
import { at, Disk, noise, startReceive, startShare } from './fixtures.ts'
import { approveNext, scene } from './scene.ts'

describe('a share that is put up again', () => {
  const files = { a: noise(1) }
  const inMinutes = (minutes) => Date.now() + minutes * 60_000
  const rules = ({ minutes = null, ...rest }) => ({
    downloads: 1,
    approve: false,
    expiresAt: minutes && inMinutes(minutes),
    ...rest,
  })
  async function again(before, after, between = async (_first) => {}) {
    const first = await scene(files, rules(before))
    await between(first)
    await first.network.close()
    const options = { saved: first.kept.record, policy: rules(after) }
    return { first, second: await startShare(files, options, first.dht) }
  }

  it.each([
    [{ approve: true }, {}],
    [{}, { downloads: 2 }],
    [{ downloads: 9 }, { downloads: null }],
    [{ minutes: 10 }, {}],
    [{ minutes: 10 }, { minutes: 60 }],
  ])('gets a new invite for looser rules: %j, then %j', async (before, after) => {
    const { first, second } = await again(before, after)
    expect(second.link.secret).not.toEqual(first.link.secret)
    expect(second.code).not.toEqual(first.code)
    expect(second.share.status.earlier).toBe('replaced')
  })

  it.each([
    [{}, {}],
    [{}, { approve: true, minutes: 5 }],
    [{ downloads: null }, { downloads: 2 }],
    [{ minutes: 60 }, { minutes: 10 }],
  ])('keeps its invite, and says so, for rules as strict: %j, then %j', async (before, after) => {
    const { first, second } = await again(before, after)
    expect([second.link, second.code]).toEqual([first.link, first.code])
    expect([first, second].map(({ share }) => share.status.earlier)).toEqual([undefined, 'revived'])
  })

  it('ends when it was first meant to, if it is given the same span again', async () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    onTestFinished(() => vi.useRealTimers())
    const later = async () => vi.setSystemTime(inMinutes(30))
    const { first, second } = await again({ minutes: 60 }, { minutes: 60 }, later)
    expect(second.link).toEqual(first.link)
    expect(second.share.status.policy.expiresAt).toBe(first.share.status.policy.expiresAt)
  })

  it('works, under a new invite, if the old one has served as many as are now allowed', async () => {
    const serveOne = ({ dht, link }) => startReceive(dht, link).result
    const { first, second } = await again({ downloads: null }, {}, serveOne)
    expect(second.link).not.toEqual(first.link)
    expect((await serveOne(second)).state).toBe('done')
  })

  it('asks about a receiver who is midway, if it now asks about everyone', async () => {
    const disk = new Disk()
    const { first, second } = await again({}, { approve: true }, async ({ dht, link }) => {
      at(disk, 0, () => Promise.reject(new FerryError('storage-full')))
      await startReceive(dht, link, { disk }).result
    })
    const receiver = startReceive(first.dht, first.link, { disk })
    await approveNext(second.share)
    expect((await receiver.result).state).toBe('done')
  })
})
