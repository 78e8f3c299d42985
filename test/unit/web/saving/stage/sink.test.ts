import fc from 'fast-check'
import { setImmediate } from 'node:timers/promises'
import { expect, test, vi } from 'vitest'
import { ignore } from '../../../../../shared/async.ts'
import { KIB } from '../../../../../shared/limits.ts'
import { ForwardSink } from '../../../../../web/saving/output/forward-sink.ts'
import { makePlan } from '../../../../../web/saving/plan.ts'
import { SyncFile } from '../../../../../web/records/stage.ts'
import { StagedSink } from '../../../../../web/saving/stage/sink.ts'
import { noise } from '../../../shared/private/fixtures.ts'

/** A sync access handle that takes only part of a write past its quota, as a browser's may. */
function fileOf(quota: number) {
  const bytes = new Uint8Array(8192 * KIB)
  let size = 0
  return new SyncFile({
    getSize: () => size,
    truncate: (length) => void (size = length),
    read(into, { at }) {
      const found = bytes.subarray(at, Math.min(size, at + into.length))
      into.set(found)
      return found.length
    },
    write(from, { at }) {
      const fits = from.subarray(0, Math.max(0, quota - at))
      bytes.set(fits, at)
      size = Math.max(size, at + fits.length)
      return fits.length
    },
  } as any)
}

function stageOf(quota: number): any {
  const files = { data: fileOf(quota), journal: fileOf(Infinity) }
  const stage = {
    cleared: false,
    open: async (name) => files[name],
    clear: async () => void (stage.cleared = true),
  }
  return stage
}

/** A download that takes `turns` of the event loop for each call, and breaks after `breaksAt` bytes. */
function downloadOf(plan, { turns = 0, breaksAt = Infinity }) {
  const download = { files: [], state: 'unopened', sink: null }
  let bytes = 0
  async function step(more = 0) {
    for (let i = 0; i < turns; i++) await setImmediate()
    if ((bytes += more) > breaksAt || download.state !== 'open') throw new Error('stopped')
  }
  download.sink = new ForwardSink(plan, async () => {
    await setImmediate()
    download.state = 'open'
    return {
      begin: () => step().then(() => void download.files.push([])),
      write: (piece) =>
        step(piece.length).then(() => void download.files.at(-1).push(Buffer.from(piece))),
      end: () => step(),
      close: () => step().then(() => void (download.state = 'saved')),
      abort: async () => void (download.state = 'aborted'),
    }
  })
  return download
}

const sometimes = (max: number) => fc.option(fc.nat(max), { nil: Infinity, freq: 2 })
const story = fc.record({
  sizes: fc.array(fc.oneof(fc.nat(3), fc.nat(1800 * KIB)), { minLength: 1, maxLength: 4 }),
  chunk: fc.integer({ min: 20 * KIB, max: 256 * KIB }),
  quota: sometimes(3000 * KIB),
  follower: fc.option(fc.record({ turns: fc.nat(6), breaksAt: sometimes(3000 * KIB) })),
  /** The entry that arrives wrong at first, and starts over. */
  restarts: sometimes(3),
})

test('a stage saves one right download or fails, whatever its quota and its follower do', async () => {
  const outcomes = new Set()
  const property = fc.asyncProperty(story, async ({ sizes, chunk, quota, follower, restarts }) => {
    const entries = sizes.map((size, i) => ({ kind: 'file', path: [`${i}`], size }) as any)
    const plan = makePlan(entries, entries, [...entries.keys()])
    const downloads = []
    const exit = (way, options = {}) => {
      downloads.push(Object.assign(downloadOf(plan, options), { way }))
      return downloads.at(-1).sink
    }
    const stage = stageOf(quota)
    const sink = await StagedSink.open(stage, plan, {
      alongside: () => follower && exit('alongside', follower),
      overflow: () => exit('overflow'),
      async save(replay) {
        const last = exit('at the end')
        await replay(last)
        await last.finish()
        return false
      },
    })

    async function send(index, bytes) {
      for (let at = 0; at < bytes.length; at += chunk) {
        const piece = bytes.slice(at, at + chunk)
        await sink.write(index, piece)
        piece.fill(0)
        await setImmediate()
      }
    }
    async function transfer() {
      await sink.seek({ index: 0, offset: 0 })
      for (const [index, size] of sizes.entries()) {
        if (index === restarts) {
          await send(index, noise(size, 99))
          if (!(await sink.seek({ index, offset: 0 }))) throw new Error('cannot go back')
        }
        await send(index, noise(size, index))
        await sink.endEntry(index)
      }
      await sink.finish()
      return true
    }
    const finished = await transfer().catch(ignore)
    if (!finished) await sink.abort(true)
    for (let i = 0; i < 20; i++) await setImmediate()

    const saved = downloads.filter(({ state }) => state === 'saved')
    expect(downloads.filter(({ state }) => state === 'open')).toEqual([])
    expect([saved.length, stage.cleared]).toEqual(finished ? [1, true] : [0, false])
    // Only a transfer that has outgrown its stage depends on the download.
    if (plan.total <= quota) expect(finished).toBe(true)
    if (!finished) return void outcomes.add('failed')
    const right = (pieces, i) => Buffer.concat(pieces).equals(noise(sizes[i], i))
    expect(saved[0].files.map(right)).toEqual(sizes.map(() => true))
    outcomes.add(saved[0].way + (plan.total > quota ? ', past the quota' : ''))
  })
  await fc.assert(property, { seed: 4, numRuns: 200 })
  expect([...outcomes].sort()).toEqual([
    'alongside',
    'alongside, past the quota',
    'at the end',
    'failed',
    'overflow, past the quota',
  ])
})

const planOf = (size) => {
  const entries = [{ kind: 'file', path: ['a'], size } as any]
  return makePlan(entries, entries, [0])
}

test('a stream of unknown length that was whole before a reload is saved whole', async () => {
  const [plan, stage, bytes] = [planOf(null), stageOf(Infinity), noise(100_000)]
  const download = downloadOf(plan, {})
  const exits = {
    alongside: () => null,
    overflow: () => null,
    save: (replay) => replay(download.sink).then(() => download.sink.finish()),
  }
  const before = await StagedSink.open(stage, plan, exits)
  await before.seek({ index: 0, offset: 0 })
  await before.write(0, bytes)
  await before.endEntry(0)
  await before.journal.save(noise(10))

  const after = await StagedSink.open(stage, plan, exits)
  expect(await after.seek({ index: 1, offset: 0 })).toBe(true)
  await after.finish()
  expect(Buffer.concat(download.files[0]).equals(bytes)).toBe(true)
})

test('a stage is cut only when it has bytes to drop', async () => {
  const stage = stageOf(Infinity)
  const truncate = vi.spyOn((await stage.open('data')).handle, 'truncate')
  const sink = await StagedSink.open(stage, planOf(300), {} as any)
  await sink.seek({ index: 0, offset: 0 })
  await sink.write(0, noise(200))
  await sink.seek({ index: 0, offset: 200 })
  await sink.seek({ index: 0, offset: 100 })
  expect(truncate.mock.calls).toEqual([[100]])
})

test('a full stage goes to another sink if its follower turns out to have failed', async () => {
  const [plan, bytes] = [planOf(2048 * KIB), noise(2048 * KIB)]
  const [follower, other] = [downloadOf(plan, { turns: 9, breaksAt: 0 }), downloadOf(plan, {})]
  const sink = await StagedSink.open(stageOf(600 * KIB), plan, {
    alongside: () => follower.sink,
    overflow: () => other.sink,
    save: () => expect.unreachable(),
  })
  await sink.seek({ index: 0, offset: 0 })
  await sink.write(0, bytes)
  await sink.endEntry(0)
  await sink.finish()
  expect([follower.state, other.state]).toEqual(['aborted', 'saved'])
  expect(Buffer.concat(other.files[0]).equals(bytes)).toBe(true)
})

/** Two files, of which a reload left the first and half of the second, with 4 KiB of each zeroed. */
async function damaged(quota: number) {
  const size = 1500 * KIB
  const entries = [0, 1, 2].map((i) => ({ kind: 'file', path: [`${i}`], size }) as any)
  const plan = makePlan(entries, entries, [0, 2])
  const files = [noise(size, 1), noise(size, 2)]
  const stage = stageOf(quota)
  const data = await stage.open('data')
  data.write(Buffer.concat(files).subarray(0, 1.5 * size), 0)
  for (const at of [KIB, size + KIB]) data.write(new Uint8Array(4 * KIB), at)

  async function resume({ mends }) {
    const [follower, last] = [downloadOf(plan, {}), downloadOf(plan, {})]
    const sink = await StagedSink.open(stage, plan, {
      alongside: () => follower.sink,
      overflow: () => null,
      save: (replay) => replay(last.sink).then(() => last.sink.finish()),
    } as any)
    await sink.seek({ index: 2, offset: size / 2 })
    await sink.write(2, files[1].subarray(size / 2))
    await sink.endEntry(2)
    await sink.journal.save(noise(10))
    await vi.waitFor(() => expect(follower.files.length).toBe(2))
    for (const [i, index] of mends ? [0, 2].entries() : []) {
      const right = files[i].subarray(KIB, 5 * KIB)
      expect(await sink.journal.read(index, KIB, 4 * KIB)).toEqual(new Uint8Array(4 * KIB))
      await sink.journal.mend(index, KIB, right)
    }
    const error = await sink.finish().catch((error) => sink.abort(true).then(() => error.code))
    const saved = [follower, last].filter(({ state }) => state === 'saved')
    const right = saved.map((it) => Buffer.concat(it.files.flat()).equals(Buffer.concat(files)))
    return { error, follower: follower.state, right }
  }
  return resume
}

test('a follower that copied damaged bytes never completes, and the mended stage is saved', async () => {
  const resume = await damaged(Infinity)
  expect(await resume({ mends: true })).toEqual({ follower: 'aborted', right: [true] })
})

test('an overflow that copied damaged bytes fails, and the next resume is right', async () => {
  const resume = await damaged(2500 * KIB)
  const failure = { error: 'storage-full', follower: 'aborted', right: [] }
  expect(await resume({ mends: true })).toEqual(failure)
  expect(await resume({ mends: false })).toEqual({ follower: 'saved', right: [true] })
})

test('held bytes that have gone missing are read short', async () => {
  const stage = stageOf(Infinity)
  const data = await stage.open('data')
  data.write(noise(200), 0)
  const sink = await StagedSink.open(stage, planOf(300), {} as any)
  await sink.seek({ index: 0, offset: 200 })
  data.handle.truncate(150)
  expect(await sink.journal.read(0, 100, 100, new Uint8Array(500))).toEqual(
    noise(200).slice(100, 150),
  )
})
