import fc from 'fast-check'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { FerryError } from '../../../../shared/errors.ts'
import { MAX_WINDOW, MIB, MIN_WINDOW } from '../../../../shared/limits.ts'
import { Channel } from '../../../../shared/private/channel.ts'
import { decodeMessages } from '../../../../shared/private/messages.ts'
import { streamSource } from '../../../../shared/transfer/sources.ts'
import { connectionPair } from '../../../support/memory.ts'
import { at, crashAt, Disk, noise, startReceive, startShare, until } from './fixtures.ts'

const big = noise(10 * MIB)

describe('a transfer goes on from where it was', () => {
  it('after a cut, by the link even if it began by the code', async () => {
    const { dht, code, share } = await startShare({ big })
    const invites = []
    dht.tapFor = () => (frame) => {
      for (const message of decodeMessages(frame))
        if (message.type === 'proof') invites.push(message.invite)
      return frame
    }
    const disk = at(new Disk(), 3 * MIB, () => dht.pairs[0].cut())
    const receiver = startReceive(dht, code, { disk })
    expect(await receiver.result).toMatchObject({ state: 'done', wireBytes: big.length })
    expect(receiver.statuses.map(({ state }) => state)).toContain('reconnecting')
    expect(disk.holds(0, big)).toBe(true)
    expect(invites).toEqual(['code', 'link'])
    expect((await share.closed).transfers).toHaveLength(1)
  })

  it('after the receiver crashes, sending nothing that was stored again', async () => {
    const { dht, link, share } = await startShare({ big })
    const disk = await crashAt(dht, link, 5 * MIB)
    await until(() => share.status.transfers[0].state === 'reconnecting')

    const second = startReceive(dht, link, { disk })
    const { wireBytes } = await second.result
    const { held } = second.offer
    expect(held.chosen).toEqual([0])
    expect(held.bytes).toBeGreaterThan(5 * MIB - MIN_WINDOW / 2)
    expect(wireBytes).toBe(big.length - held.bytes)
    expect(disk.holds(0, big)).toBe(true)
    expect((await share.closed).transfers[0].wireBytes).toBeLessThanOrEqual(big.length + MAX_WINDOW)
  })

  it.each([
    ['the same bytes', big],
    ['other bytes under the same size and time, never mixing the two', noise(big.length, 1)],
  ])('after the sender restarts with %s', async (_, bytes) => {
    let saved
    const first = await startShare({ big }, { onSave: (record) => (saved = record) })
    const receiver = startReceive(first.dht, first.link, {
      disk: at(new Disk(), 3 * MIB, () => first.network.close()),
    })
    await until(() => receiver.status.state === 'reconnecting')
    const second = await startShare({ big: bytes }, { saved }, first.dht)
    expect(second.share.status).toMatchObject({ code: first.share.status.code })
    expect(second.link).toEqual(first.link)
    const { wireBytes } = await receiver.result
    expect(receiver.disk.holds(0, bytes)).toBe(true)
    expect(wireBytes > big.length).toBe(bytes !== big)
  })

  it('under a new invite only if the files differ, and with the policy that it had unless told', async () => {
    let saved
    const onSave = (record) => (saved = record)
    const first = await startShare({ a: noise(1) }, { onSave, policy: { approve: true } })
    const same = await startShare({ a: noise(1) }, { saved, policy: { downloads: 2 } })
    expect(same.share.status.policy).toEqual({ approve: true, downloads: 2, expiresAt: null })
    expect((await startShare({ a: noise(2) }, { saved })).link).not.toEqual(first.link)
    expect((await startShare({ a: noise(1) }, { saved: noise(9) })).link).not.toEqual(first.link)
    const lifted = await startShare({ a: noise(1) }, { saved, policy: { approve: false } })
    expect(lifted.share.status.policy.approve).toBe(false)
    first.share.close()
    expect(saved).toBeNull()
  })

  it('after a full disk, which both sides report', async () => {
    const { dht, link, share } = await startShare({ big })
    const disk = at(new Disk(), 3 * MIB, () => Promise.reject(new FerryError('storage-full')))
    expect((await startReceive(dht, link, { disk }).result).error.code).toBe('storage-full')
    expect(disk).toMatchObject({ finished: false, aborted: 'kept' })
    await until(() => share.status.transfers[0].error?.code === 'peer-storage')
    expect((await startReceive(dht, link, { disk }).result).wireBytes).toBeLessThan(9 * MIB)
    expect(disk.holds(0, big)).toBe(true)
    expect((await share.closed).transfers).toMatchObject([{ state: 'done' }])
  })

  it('after an interruption, for a stream too', async () => {
    const pipe = (async function* () {
      for (let i = 0; i < big.length; i += 65_536) yield big.subarray(i, i + 65_536)
    })()
    const { dht, link } = await startShare(streamSource('stdin', pipe))
    const disk = at(new Disk(), 3 * MIB, () =>
      first.controller.abort(new FerryError('interrupted')),
    )
    const first = startReceive(dht, link, { disk })
    expect((await first.result).error.code).toBe('interrupted')
    expect((await startReceive(dht, link, { disk }).result).state).toBe('done')
    expect(disk.holds(0, big)).toBe(true)
  })

  it('after its receipt is lost', async () => {
    const { dht, link, share } = await startShare({ a: noise(9) })
    dht.tapFor = () => (frame, _, cut) => {
      if ([...decodeMessages(frame)].some(({ type }) => type === 'receipt')) cut()
      return frame
    }
    expect((await startReceive(dht, link).result).state).toBe('done')
    expect((await share.closed).transfers).toMatchObject([
      { state: 'done', progress: { bytes: 9 } },
    ])
  })
})

describe('a transfer starts a file again', () => {
  it.each([
    ['damaged', (bytes) => bytes.map((byte) => byte ^ 1)],
    ['truncated', (bytes) => bytes.subarray(0, 10)],
  ])('when its partial was %s', async (_, spoil) => {
    const { dht, link } = await startShare({ first: noise(1000), big })
    const disk = await crashAt(dht, link, 3 * MIB)
    disk.files.set(1, [spoil(disk.bytes(1))])
    expect((await startReceive(dht, link, { disk }).result).wireBytes).toBe(big.length)
    expect(disk.holds(1, big)).toBe(true)
  })

  it('for a reloaded receiver with no journal, who is still the one receiver', async () => {
    const { dht, link } = await startShare({ big })
    const options = { identity: noise(16), journal: false }
    await crashAt(dht, link, MIB, options)
    expect((await startReceive(dht, link).result).error.code).toBe('share-taken')
    expect((await startReceive(dht, link, options).result).state).toBe('done')
  })
})

it('notices a link that has gone silent, and keeps an idle one alive', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] })
  onTestFinished(() => vi.useRealTimers())
  let silent = false
  const pair = connectionPair(undefined, (frame) => (silent ? null : frame))
  const [outcome] = [pair.dialler, pair.listener].map((connection) => {
    const seen = { code: 'alive' }
    new Channel(connection).expect('data').catch(({ code }) => (seen.code = code))
    return seen
  })
  await vi.advanceTimersByTimeAsync(300_000)
  expect(outcome.code).toBe('alive')
  silent = true
  await vi.advanceTimersByTimeAsync(25_000)
  expect(outcome.code).toBe('connection-lost')
})

it('ends identical or with an error, whatever the tree and wherever it is cut @slow', async () => {
  const size = fc.oneof(fc.constant(null), fc.nat(3), fc.nat(70_000), fc.nat(1_500_000))
  const fault = fc.record({
    kind: fc.constantFrom('cut', 'cut', 'crash', 'flip'),
    fromReceiver: fc.boolean(),
    frame: fc.nat(12),
    place: fc.nat(),
  })
  const outcomes = { done: 0, failed: 0 }
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(size, fc.boolean()), { minLength: 1, maxLength: 8 }),
      fc.array(fault, { maxLength: 3 }),
      async (tree, faults) => {
        const contents = tree.map(([length], i) => (length === null ? null : noise(length, i)))
        const chosen = [...tree.keys()].filter((i) => i === 0 || tree[i][1])
        const files = Object.fromEntries(contents.map((bytes, i) => [`d${i % 3}/f${i}`, bytes]))
        const { dht, link, share } = await startShare(files)
        const disk = new Disk()
        const pending = [...faults]
        let receiver
        let crashed
        let flipped = false
        dht.tapFor = () => {
          const next = pending.shift()
          let count = 0
          return (frame, fromReceiver, cut) => {
            if (next?.fromReceiver !== fromReceiver || count++ !== next.frame) return frame
            // The cipher would catch a flip. Here it stands for a fault above the cipher, in file bytes.
            const data = [...decodeMessages(frame)].find(({ type }) => type === 'data')
            if (next.kind === 'flip' && data) {
              data.bytes[next.place % data.bytes.length] ^= 1
              flipped = true
            } else cut()
            if (next.kind === 'crash' && !disk.finished) {
              crashed = true
              receiver.controller.abort(new FerryError('interrupted'))
            }
            return frame
          }
        }
        let status
        do {
          crashed = false
          receiver = startReceive(dht, link, { disk, choose: () => chosen })
          status = await receiver.result
        } while (crashed && status.error?.code === 'interrupted')
        share.close()

        outcomes[status.state]++
        if (status.state === 'done') {
          expect([...disk.verified].sort()).toEqual(chosen)
          expect(chosen.every((i) => disk.holds(i, contents[i]))).toBe(true)
        } else {
          expect({ flipped, code: status.error.code }).toEqual({ flipped: true, code: 'corrupt' })
          expect(disk.finished).toBe(false)
        }
      },
    ),
    { seed: 1, numRuns: 80 },
  )
  expect(Math.min(outcomes.done, outcomes.failed)).toBeGreaterThan(0)
})
