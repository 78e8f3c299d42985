import { expect, test } from 'vitest'
import { deferred } from '../../../../shared/async.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { parseInvite } from '../../../../shared/invite/invite.ts'
import { KIB, MIB } from '../../../../shared/limits.ts'
import { askAfterEach } from '../../../../shared/parcel/left.ts'
import { streamSource } from '../../../../shared/transfer/sources.ts'
import { expectWhole, failure, HOUR_MS, parcelScene, skipAhead } from '../../../support/parcels.ts'
import { intercepted, MemoryShelf } from '../../../support/shelves.ts'
import { at, Disk, noise, sourceOf, startReceive, until } from '../private/fixtures.ts'

const small = { a: noise(1000) }
const large = { a: noise(20 * KIB, 1), b: noise(24 * MIB) }

/** A shelf that takes no part until it is told to. */
function slowShelf() {
  const go = deferred()
  const shelf = intercepted(new MemoryShelf(), (name, _, call) =>
    name === 'writePart' ? go.promise.then(call) : call(),
  )
  return { shelf, go: () => go.resolve() }
}

test('a receiver who comes during the upload is served live, and that download counts', async () => {
  const { shelf, go } = slowShelf()
  const { begin, collect } = await parcelScene(shelf)
  const run = await begin(small, { policy: { downloads: 2 } })
  const live = collect(run.link)
  await expectWhole(live, small)
  expect(live.status.path).toBeUndefined()
  go()
  await run.settled()
  await until(() => run.left.served === 1)
  await run.kill()
  await expectWhole(collect(run.link), small)
  expect(await failure(collect(run.link))).toBe('share-taken')
})

test('no copy stays if everyone has been served before it is whole', async () => {
  const { shelf, go } = slowShelf()
  const { begin, collect, partsOf } = await parcelScene(shelf)
  const run = await begin(small)
  await expectWhole(collect(run.link), small)
  expect((await run.share.closed).error).toBeUndefined()
  go()
  expect(run.left).toMatchObject({ state: 'share-taken', served: 1 })
  expect(await failure(collect(run.link))).toBe('share-taken')
  await until(async () => (await partsOf(run)).length === 0)
})

test.each(['link', 'code'])(
  'a transfer by %s whose sender leaves midway goes on from the keeper',
  async (kind) => {
    const { begin, collect, ask } = await parcelScene()
    const run = await begin(large)
    await run.settled()
    const invite = kind === 'link' ? run.link : parseInvite(run.share.status.code)
    const receiver = collect(invite, { disk: at(new Disk(), 4 * MIB, run.kill) })
    await expectWhole(receiver, large)
    expect([...new Set(receiver.statuses.map(({ path }) => path))]).toEqual([undefined, 'keeper'])
    expect(receiver.status.wireBytes).toBe(24 * MIB + 20 * KIB)
    expect(await ask(run.left)).toMatchObject({ state: 'share-taken', served: 1 })
  },
)

test('the sender cannot give out a download that the keeper has @slow', async () => {
  const { begin, collect, dht } = await parcelScene()
  const run = await begin(large)
  await run.settled()
  const held = deferred()
  const away = dht.join()
  const network = {
    ...away,
    status: away.status,
    connect: (peer, ...rest) =>
      dht.listeners.get(Buffer.from(peer.publicKey).toString('hex'))?.network === run.network
        ? Promise.reject(new Error('unreachable'))
        : away.connect(peer, ...rest),
  }
  const first = startReceive({ join: () => network }, run.link, {
    disk: at(new Disk(), MIB, () => held.promise),
  })
  await until(() => first.status.state === 'transferring')
  const second = collect(parseInvite(run.share.status.code))
  expect([await failure(second), second.disk.size]).toEqual(['share-taken', 0])
  held.resolve()
  await expectWhole(first, large)
  const last = await run.share.closed
  expect([last.error, last.copy.served]).toEqual([undefined, 1])
})

test('nor the keeper one that the sender has @slow', async () => {
  const { begin, collect } = await parcelScene()
  const run = await begin(large)
  await run.settled()
  const held = deferred()
  const first = collect(run.link, { disk: at(new Disk(), MIB, () => held.promise) })
  await until(() => first.status.state === 'transferring')
  expect(first.status.path).toBeUndefined()
  await run.kill()
  skipAhead(HOUR_MS / 2)
  expect(await failure(collect(run.link))).toBe('share-taken')
  held.resolve()
  await expectWhole(first, large)
})

test('a stream is left for several, and one who comes early waits for it', async () => {
  const bytes = noise(5 * MIB + 3)
  const more = deferred()
  async function* stream() {
    yield bytes.subarray(0, MIB)
    await more.promise
    yield bytes.subarray(MIB)
  }
  const { begin, collect } = await parcelScene()
  const run = await begin(streamSource('s', stream()), { policy: { downloads: 2 } })
  const early = collect(parseInvite(run.share.status.code))
  await until(() => early.status?.state === 'transferring')
  more.resolve()
  await run.settled()
  run.share.stepAside()
  await expectWhole(early, { s: bytes })
  await expectWhole(collect(run.link), { s: bytes })
  expect(run.left.bytes).toBe(bytes.length)
})

test('an upload starts over if the files have changed under the same names and times @slow', async () => {
  const { begin, leave, collect, partsOf } = await parcelScene()
  const source = sourceOf(large)
  const first = await begin({
    ...source,
    read: (...range) => (range[1] > 9 * MIB ? deferred().promise : source.read(...range)),
  })
  await until(async () => (await partsOf(first)).length > 1)
  await first.kill()
  const changed = { ...large, a: noise(20 * KIB, 2) }
  const again = await leave(changed, { saved: first.saved })
  expect(again.link).toEqual(first.link)
  await expectWhole(collect(first.link), changed)
})

test('a full shelf refuses, the share goes on, and a second try keeps what was stored', async () => {
  const { begin, collect, shelf, keeper } = await parcelScene()
  const run = await begin(large, { leave: false, policy: { downloads: 2 } })
  shelf.capacity = 13 * MIB
  const leave = () => (run.share.leave({ keeper: keeper.key, lifetime: HOUR_MS }), run.settled())
  expect((await leave()).error.code).toBe('keeper-full')
  await expectWhole(collect(run.link), large)
  shelf.capacity = Infinity
  const { upload, state } = await leave()
  expect([state, upload.wireBytes < 13 * MIB]).toEqual(['left', true])
  await run.kill()
  await expectWhole(collect(run.link), large)
  expect(await failure(collect(run.link))).toBe('share-taken')
})

test('an upload can be stopped and begun again, and the files stay as they are @slow', async () => {
  const { shelf, go } = slowShelf()
  const { begin, collect, keeper } = await parcelScene(shelf)
  const run = await begin(large)
  await until(() => keeper.totals.receivedBytes > 0)
  run.share.stopLeaving()
  expect([run.share.status.copy, run.left, run.share.status.state]).toEqual([
    undefined,
    undefined,
    'open',
  ])
  expect(run.share.setSource(sourceOf(small))).toBe(false)
  go()
  run.share.leave({ keeper: keeper.key, lifetime: HOUR_MS })
  expect((await run.settled()).state).toBe('left')
  await run.kill()
  await expectWhole(collect(run.link), large)
})

test('closing a share revokes its copy, or notes that this is still to be done', async () => {
  const { begin, collect, keeper, addKeeper, ask } = await parcelScene()
  const [one, other] = [await begin(small), await begin(small)]
  await Promise.all([one.settled(), other.settled()])
  one.share.close()
  await one.share.closed
  expect([one.left.state, await failure(collect(one.link))]).toEqual([
    'share-revoked',
    'share-revoked',
  ])

  await keeper.close()
  other.share.close()
  expect(other.left.state).toBe('revoking')
  await addKeeper()
  expect((await ask(other.left)).state).toBe('share-revoked')
})

test('a share that asks for approval leaves no copy, and one that has left a copy cannot start to ask', async () => {
  const { begin, keeper } = await parcelScene()
  const asking = await begin(small, { leave: false, policy: { approve: true } })
  expect(() => asking.share.leave({ keeper: keeper.key, lifetime: 1 })).toThrow(/approval/)
  const { share } = await begin(small)
  share.setPolicy({ ...share.status.policy, approve: true })
  expect(share.status.policy.approve).toBe(false)
})

test('a copy does not outlive its share’s own expiry', async () => {
  const { leave } = await parcelScene()
  const expiresAt = Date.now() + 60_000
  expect((await leave(small, { policy: { expiresAt } })).left.expiresAt).toBeLessThan(
    expiresAt + 5000,
  )
})

test('a sender is told if the keeper has lost the copy @slow', async () => {
  const { begin, collect, shelf } = await parcelScene()
  const run = await begin(small)
  await run.settled()
  shelf.records.delete(run.left.id)
  await until(() => run.share.status.copy.state === 'failed')
  expect([run.share.status.copy.error.code, run.left.state]).toEqual(['parcel-lost', 'lost'])
  await expectWhole(collect(run.link), small)
})

test('a resumed upload goes to the keeper that is named now, and to no other @slow', async () => {
  const { shelf, go } = slowShelf()
  const { begin, leave, collect, keeper, addKeeper } = await parcelScene(shelf)
  const first = await begin(large)
  await until(() => keeper.totals.receivedBytes > 0)
  await first.kill()
  const other = await addKeeper(new MemoryShelf(), { token: 'sesame' })
  go()
  await keeper.close()
  const again = await leave(large, { saved: first.saved, token: 'sesame', keeper: other.key })
  expect([again.link, other.parcels.size]).toEqual([first.link, 1])
  await expectWhole(collect(again.link), large)
})

test('a link that was revoked while its keeper knew nothing of it does not come back', async () => {
  const { begin, leave, collect, keeper, addKeeper, ask } = await parcelScene()
  await keeper.close()
  const [killed, running] = [await begin(small), await begin(small, { withdrawn: () => revoked })]
  await killed.kill()
  const revoked = [{ ...running.left, state: 'share-revoked' }]
  await addKeeper()
  revoked.push(await ask({ ...killed.left, state: 'revoking' }))

  expect((await leave(small, { saved: killed.saved, withdrawn: () => revoked })).link).not.toEqual(
    killed.link,
  )
  expect((await running.share.closed).error.code).toBe('cancelled')
  expect(await failure(collect(running.link))).toBe('share-revoked')
})

test('a keeper that cannot note a download stays in charge of the count', async () => {
  let refusals = null
  const shelf = intercepted(new MemoryShelf(), (name, _, call) => {
    if (name !== 'writeRecord' || refusals === null) return call()
    refusals++
    throw new FerryError('keeper-full')
  })
  const { begin, collect } = await parcelScene(shelf)
  const run = await begin(small)
  await run.settled()
  refusals = 0
  const live = collect(run.link)
  await until(() => refusals > 1)
  expect([run.share.status.copy.state, live.disk.size]).toEqual(['left', 0])
  refusals = null
  await expectWhole(live, small)
  await run.share.closed
  expect(await failure(collect(run.link))).toBe('share-taken')
})

test('one record that the keeper refuses does not hold up the revoking of the next', async () => {
  const { leave, dht } = await parcelScene()
  const [foreign, own] = [await leave(small), await leave(small)]
  const due = [{ ...foreign.left, seed: '00'.repeat(32) }, own.left].map((it) => ({
    ...it,
    state: 'revoking',
  }))
  const states = []
  for await (const { parcel } of askAfterEach(dht.join(), due)) states.push(parcel.state)
  expect(states).toEqual(['lost', 'share-revoked'])
})
