import { describe, expect, it } from 'vitest'
import { deferred } from '../../../../shared/async.ts'
import { MIB } from '../../../../shared/limits.ts'
import { streamSource } from '../../../../shared/transfer/sources.ts'
import {
  at,
  crashAt,
  Disk,
  never,
  noise,
  sourceOf,
  startReceive,
  startShare,
  until,
} from './fixtures.ts'
import { approveNext } from './scene.ts'

const file = noise(10 * MIB)
const ATTENDED = { attended: true }

describe('a share that someone attends', () => {
  it('outlives a decline and a cancel, and then ends with one delivery', async () => {
    const { dht, link, code, share } = await startShare({ file }, ATTENDED)
    await startReceive(dht, code, { choose: () => null }).result
    const halfway = startReceive(dht, link, {
      disk: at(new Disk(), MIB, () => halfway.controller.abort()),
    })
    await halfway.result
    expect((await startReceive(dht, code).result).state).toBe('done')
    expect((await share.closed).transfers.map(({ state }) => state)).toEqual([
      'failed',
      'failed',
      'done',
    ])
  })

  it('ends with a cancel if it is a stream, which cannot start over', async () => {
    async function* pipe() {
      for (;;) yield noise(MIB)
    }
    const { dht, link, share } = await startShare(streamSource('stdin', pipe()), ATTENDED)
    const halfway = startReceive(dht, link, {
      disk: at(new Disk(), MIB, () => halfway.controller.abort()),
    })
    expect((await share.closed).error.code).toBe('peer-cancelled')
  })

  async function left() {
    const sender = await startShare({ file }, ATTENDED)
    const disk = await crashAt(sender.dht, sender.link, MIB)
    await until(() => sender.share.status.transfers[0].state === 'reconnecting')
    const newcomer = startReceive(sender.dht, sender.link)
    await until(() => newcomer.status.checkPhrase && sender.share.status.transfers[1].checkPhrase)
    return { ...sender, disk, newcomer }
  }

  it('gives a newcomer the place of one who left only when told to', async () => {
    const { dht, link, share, disk, newcomer } = await left()
    share.setPolicy(share.status.policy)
    expect(share.status.transfers[1]).toMatchObject({ state: 'connecting', replacing: true })
    expect(newcomer.offer).toBeNull()
    newcomer.disk.beforeWrite = never
    await approveNext(share)
    await until(() => newcomer.status.state === 'transferring')
    expect((await startReceive(dht, link, { disk }).result).error.code).toBe('share-taken')
  })

  it('keeps that place for the one who was let in, while they look at the offer', async () => {
    const { dht, link, share } = await startShare({ file }, ATTENDED)
    await crashAt(dht, link, MIB)
    await until(() => share.status.transfers[0].state === 'reconnecting')
    const friend = startReceive(dht, link, { choose: never })
    await approveNext(share)
    await until(() => friend.offer)
    expect((await startReceive(dht, link).result).error.code).toBe('share-taken')
  })

  it('turns the newcomer away if the first comes back meanwhile', async () => {
    const { dht, link, disk, newcomer } = await left()
    expect((await startReceive(dht, link, { disk }).result).state).toBe('done')
    expect([(await newcomer.result).error.code, newcomer.offer]).toEqual(['share-taken', null])
  })
})

describe('other files under the same invite', () => {
  const [before, after] = [{ secret: noise(10) }, { a: noise(20, 1), b: noise(30, 2) }]

  it('are asked about anew, though the old ones were accepted just too late', async () => {
    const { dht, code, share } = await startShare(before)
    const [offers, answer] = [[], deferred()]
    async function choose({ entries }) {
      offers.push(entries.map(({ path }) => path[0]))
      if (offers.length === 1) expect(share.setSource(sourceOf(after))).toBe(true)
      else await answer.promise
      return [...entries.keys()]
    }
    const receiver = startReceive(dht, code, { choose })
    await until(() => offers.length === 2)
    expect([offers, receiver.disk.size]).toEqual([[['secret'], ['a', 'b']], 0])
    answer.resolve()
    expect((await receiver.result).state).toBe('done')
    expect(receiver.disk.holds(0, after.a) && receiver.disk.holds(1, after.b)).toBe(true)
    expect(receiver.statuses.map(({ state }) => state)).not.toContain('failed')
  })

  it('are refused once someone has accepted', async () => {
    const { dht, link, share } = await startShare({ file })
    const disk = at(new Disk(), MIB, () => expect(share.setSource(sourceOf(after))).toBe(false))
    expect((await startReceive(dht, link, { disk }).result).state).toBe('done')
    expect(disk.holds(0, file)).toBe(true)
  })

  it('that only look the same are never mixed with what was sent', async () => {
    const other = noise(file.length, 9)
    const { dht, link, share } = await startShare({ file })
    const disk = at(new Disk(), MIB, () =>
      expect(share.setSource(sourceOf({ file: other }))).toBe(true),
    )
    expect((await startReceive(dht, link, { disk }).result).state).toBe('done')
    expect(disk.holds(0, other)).toBe(true)
  })
})

describe('a receiver whose sender stops', () => {
  const files = { a: noise(10), folder: null, b: noise(20, 1), file }

  async function stopped(sender, disk, bytes) {
    const sink = at(disk, bytes, () => sender.share.close()).sink()
    const offered = []
    disk.sink = () => ({ ...sink, keepWhole: async (indexes) => offered.push(indexes) > 0 })
    return { ...(await startReceive(sender.dht, sender.link, { disk }).result), offered }
  }

  it('keeps the files that are whole', async () => {
    expect(
      await stopped(await startShare({ ...files, file: noise(30 * MIB) }), new Disk(), MIB),
    ).toMatchObject({
      state: 'failed',
      kept: { files: 2, of: 3 },
      offered: [[0, 1, 2]],
    })
  })

  it('keeps none if what an earlier run stored is damaged', async () => {
    const sender = await startShare({ ...files, file: noise(40 * MIB) })
    const disk = await crashAt(sender.dht, sender.link, 5 * MIB)
    disk.files.set(0, [new Uint8Array(10)])
    expect(await stopped(sender, disk, 6 * MIB)).toMatchObject({ kept: { files: 0 }, offered: [] })
    expect(disk.aborted).toBe('discarded')
  })
})
