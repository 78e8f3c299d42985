// One set of tests, on a folder and on a bucket.
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { openShelf } from '../../../../gateway/keeper/shelves/open.ts'
import { LAPSE_MS } from '../../../../gateway/keeper/places.ts'
import { deferred } from '../../../../shared/async.ts'
import { KIB, MIB } from '../../../../shared/limits.ts'
import { ABANDONED_MS, REMEMBERED_MS } from '../../../../shared/parcel/left.ts'
import { expectWhole, failure, HOUR_MS, parcelScene, skipAhead } from '../../../support/parcels.ts'
import { tempFolder } from '../../../support/process.ts'
import { hasS3, intercepted, startS3 } from '../../../support/shelves.ts'
import {
  at,
  crashAt,
  Disk,
  never,
  noise,
  sourceOf,
  until,
} from '../../../unit/shared/private/fixtures.ts'

let bucket
beforeAll(async () => void (bucket = hasS3 && (await startS3())))
afterAll(() => bucket && bucket.server.kill())

const SHELVES = {
  'a folder': () => openShelf(tempFolder(), {}),
  'a bucket': () => openShelf(bucket.address(), bucket.env),
}
const small = { 'note.txt': noise(1000) }
const folder = {
  'a/one': noise(300 * KIB, 1),
  'a/empty': null,
  'a/nothing': noise(0),
  'a/two': noise(5 * MIB + 1, 2),
  three: noise(17, 3),
}
const large = { large: noise(10 * MIB) }
const forMany = (downloads) => ({ policy: { downloads } })

/** A source that stops answering at `offset`, so that an upload stands midway. */
function stallingAt(files, offset) {
  const source = sourceOf(files)
  return {
    ...source,
    read: (index, at, ...rest) => (at >= offset ? never() : source.read(index, at, ...rest)),
  }
}

for (const [name, open] of Object.entries(SHELVES)) {
  const scene = async (settings = {}) => parcelScene((await open()).shelf, settings)

  describe.skipIf(name === 'a bucket' && !hasS3)(`a keeper on ${name}`, () => {
    test('serves a folder, or some of it, after a restart, and deletes it once it is used up', async () => {
      const { leave, collect, keeper, addKeeper, partsOf, ask } = await scene()
      const parcel = await leave(folder, forMany(2))
      await keeper.close()
      await addKeeper()
      const all = collect(parcel.link)
      await expectWhole(all, folder)
      expect(all.status.path).toBe('keeper')
      expect(await ask(parcel.left)).toMatchObject({ state: 'kept', served: 1, downloads: 2 })

      const some = collect(parcel.link, { choose: () => [0, 4] })
      await expectWhole(some, folder, [0, 4])
      expect(some.status.wireBytes).toBe(300 * KIB + 17)
      expect(await failure(collect(parcel.link))).toBe('share-taken')
      expect(await ask(parcel.left)).toMatchObject({ state: 'share-taken', served: 2 })
      await until(async () => (await partsOf(parcel)).length === 0)
    })

    test('gives three downloads to three of eight who race through two keepers', async () => {
      const { leave, collect, addKeeper, keeper, ask, dht } = await scene()
      const parcel = await leave(small, forMany(3))
      const second = await addKeeper()
      const go = deferred()
      const choose = () => go.promise.then(() => [0])
      const runs = []
      // Each half can reach one keeper only.
      for (const hidden of [keeper, second]) {
        const own = [...dht.listeners].filter(([, { network }]) => network === hidden.network)
        for (const [key] of own) dht.listeners.delete(key)
        const half = [1, 2, 3, 4].map(() => collect(parcel.link, { choose }))
        await until(() => half.every(({ offer }) => offer))
        for (const [key, listener] of own) dht.listeners.set(key, listener)
        runs.push(...half)
      }
      go.resolve()
      const outcomes = await Promise.all(runs.map(failure))
      expect(outcomes.sort()).toEqual([
        ...Array(5).fill('share-taken'),
        ...Array(3).fill(undefined),
      ])
      expect([keeper, second].map(({ totals }) => totals.sentBytes > 0)).toEqual([true, true])
      expect(await ask(parcel.left)).toMatchObject({ state: 'share-taken', served: 3 })
    })

    test('goes on with an upload at another keeper, after both ends were killed', async () => {
      const { begin, leave, collect, keeper, addKeeper, partsOf } = await scene()
      const first = await begin(stallingAt(large, 6 * MIB))
      await until(async () => (await partsOf(first)).some((part) => part.endsWith('content-0')))
      await first.kill()
      await keeper.close()
      expect(await failure(collect(first.link, { findTimeoutMs: 300 }))).toBe('no-sender')
      const other = await addKeeper()
      const again = await leave(large, { saved: first.saved })
      expect(again.link).toEqual(first.link)
      expect(other.totals.receivedBytes).toBeLessThan(6 * MIB)
      await expectWhole(collect(first.link), large)
    })

    test('lets a killed receiver resume, and keeps its place until it has been away for long', async () => {
      const { leave, collect, dht } = await scene()
      const [one, other] = [await leave(large), await leave(large)]
      const disk = await crashAt(dht, one.link, 6 * MIB)
      expect(await failure(collect(one.link))).toBe('share-taken')
      const resumed = collect(one.link, { disk })
      await expectWhole(resumed, large)
      expect(resumed.status.wireBytes).toBeLessThan(7 * MIB)

      await crashAt(dht, other.link, MIB)
      skipAhead(LAPSE_MS)
      await expectWhole(collect(other.link), large)
    })

    test('revokes at once, even under someone who is receiving', async () => {
      const { leave, collect, ask, partsOf } = await scene()
      const parcel = await leave(large)
      const disk = at(new Disk(), MIB, () => ask({ ...parcel.left, state: 'revoking' }))
      expect(await failure(collect(parcel.link, { disk }))).toBe('share-revoked')
      expect(await failure(collect(parcel.link))).toBe('share-revoked')
      await until(async () => (await partsOf(parcel)).length === 0)
    })

    test('deletes what has expired or was abandoned while it was down, and in time forgets it @slow', async () => {
      const { begin, leave, collect, keeper, addKeeper, partsOf, shelf } = await scene()
      const [brief, lasting] = [await leave(small), await leave(small, { lifetime: 48 * HOUR_MS })]
      const abandoned = await begin(stallingAt(large, 6 * MIB))
      await until(async () => (await partsOf(abandoned)).length > 0)
      await abandoned.kill()
      await keeper.close()
      skipAhead(ABANDONED_MS + HOUR_MS)
      await addKeeper()
      await until(
        async () => [...(await partsOf(brief)), ...(await partsOf(abandoned))].length === 0,
      )
      expect(await failure(collect(brief.link))).toBe('share-expired')
      await expectWhole(collect(lasting.link), small)
      skipAhead(2 * REMEMBERED_MS)
      await until(async () => (await shelf.listRecords()).size === 1)
    })

    test('refuses what is past a limit before it takes a byte', async () => {
      const limits = {
        maxParcel: 6 * MIB,
        maxTotal: 8 * MIB,
        maxLifetime: HOUR_MS,
        uploadsPerHour: 2,
        token: 'sesame',
      }
      const { begin, leave, collect, keeper } = await scene(limits)
      const refusal = async (files, token = 'sesame') =>
        (await (await begin(files, { token })).settled()).error.code
      expect(await refusal(small, 'wrong')).toBe('keeper-token')
      expect(await refusal(large)).toBe('parcel-too-large')
      expect(keeper.totals.receivedBytes).toBe(0)
      const parcel = await leave(folder, { token: 'sesame', lifetime: 9 * HOUR_MS })
      expect(parcel.left.expiresAt).toBeLessThanOrEqual(Date.now() + HOUR_MS)
      expect(await refusal(folder)).toBe('keeper-full')
      await leave(small, { token: 'sesame' })
      expect(await refusal(small)).toBe('keeper-limit')
      await expectWhole(collect(parcel.link), folder)
    })

    test('says that a copy is left only when its last part and its record are stored', async () => {
      const { shelf } = await open()
      const gates = { 'list-0': deferred(), record: deferred() }
      const reached = new Set()
      let writes = 0
      const slow = intercepted(shelf, async (call, args, go) => {
        const gate =
          call === 'writePart'
            ? /list-0/.exec(args[1])?.[0]
            : call === 'writeRecord' && ++writes > 1 && 'record'
        if (gate) await (reached.add(gate), gates[gate].promise)
        return go()
      })
      const run = await (await parcelScene(slow)).begin(small)
      for (const [gate, { resolve }] of Object.entries(gates)) {
        await until(() => reached.has(gate))
        expect(run.share.status.copy.state).toBe('leaving')
        resolve()
      }
      expect((await run.settled()).state).toBe('left')
    })
  })
}
