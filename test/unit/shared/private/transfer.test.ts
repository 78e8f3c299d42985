import { blake3 } from '@noble/hashes/blake3.js'
import { describe, expect, it } from 'vitest'
import { deferred, sleep } from '../../../../shared/async.ts'
import { toHex } from '../../../../shared/bytes.ts'
import { FerryError } from '../../../../shared/errors.ts'
import * as limits from '../../../../shared/limits.ts'
import { decodeMessages } from '../../../../shared/private/messages.ts'
import { openShare } from '../../../../shared/private/share.ts'
import { streamSource, textSource } from '../../../../shared/transfer/sources.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { Disk, never, noise, sourceOf, startReceive, startShare, until } from './fixtures.ts'

const { MIB, MIN_WINDOW } = limits

describe('a private transfer', () => {
  it.each(['link', 'code'])('carries a file by %s, and both sides name its BLAKE3', async (by) => {
    const bytes = noise(700_001)
    const sender = await startShare({ 'a.bin': bytes })
    const receiver = startReceive(sender.dht, sender[by])
    const hash = toHex(blake3(bytes))

    expect(await receiver.result).toMatchObject({ state: 'done', hash, wireBytes: bytes.length })
    expect(receiver.disk.holds(0, bytes) && receiver.disk.finished).toBe(true)
    expect([...new Set(receiver.statuses.map(({ state }) => state))]).toEqual([
      'connecting',
      'offered',
      'transferring',
      'done',
    ])
    const closed = await sender.share.closed
    expect(closed.error).toBeUndefined()
    expect(closed.transfers).toMatchObject([{ state: 'done', hash, progress: { bytes: 700_001 } }])
    expect([...sender.dht.topics.values()].map((keys) => keys.size)).toEqual([0, 0])
  })

  it('carries empty files and folders, and leaves out what was not chosen', async () => {
    const files = { 'a/none': noise(0), 'a/empty': null, skipped: noise(9), last: noise(5) }
    const { dht, link } = await startShare(files)
    const { result, disk } = startReceive(dht, link, { choose: () => [0, 1, 3] })
    expect(await result).toMatchObject({ state: 'done', wireBytes: 5, progress: { total: 5 } })
    expect([...disk.verified]).toEqual([0, 1, 3])
    expect(disk.holds(3, files.last)).toBe(true)
  })

  it('sends many small files back to back, with the offer in pages', async () => {
    const files = Object.fromEntries(
      Array.from({ length: 5000 }, (_, i) => [`dir/${i}.txt`, noise(20, i)]),
    )
    const { dht, link } = await startShare(files)
    const frames = []
    dht.tapFor = () => (frame) => (frames.push(frame), frame)
    const { result, disk } = startReceive(dht, link)
    expect((await result).state).toBe('done')
    expect(Object.values(files).every((bytes, i) => disk.holds(i, bytes))).toBe(true)
    const messages = frames.flatMap((frame) => [...decodeMessages(frame)])
    expect(messages.filter(({ type }) => type === 'entries').length).toBeGreaterThan(1)
    expect(frames.length).toBeLessThan(100)
  })

  it.each([0, 1, 32 * 1024, 300_000])('carries a stream of %i bytes', async (length) => {
    const bytes = noise(length)
    async function* pipe() {
      for (let at = 0; at < length; at += 7001) yield bytes.subarray(at, at + 7001)
    }
    const { dht, link, share } = await startShare(streamSource('stdin', pipe()))
    const receiver = startReceive(dht, link)
    expect(await receiver.result).toMatchObject({ state: 'done', progress: { total: length } })
    expect(receiver.offer.entries[0].size).toBeNull()
    expect(receiver.disk.holds(0, bytes)).toBe(true)
    expect((await share.closed).transfers[0].progress.bytes).toBe(length)
  })

  it('passes a slow stream on as it comes, and confirms it during a pause', async () => {
    const more = deferred()
    async function* pipe() {
      yield noise(3)
      await more.promise
    }
    const { dht, link, share } = await startShare(streamSource('stdin', pipe()))
    const { result, disk } = startReceive(dht, link)
    await until(() => disk.size === 3 && share.status.transfers[0].progress.bytes === 3)
    more.resolve()
    expect((await result).state).toBe('done')
  })

  it('never passes off a stream that broke as whole', async () => {
    async function* pipe() {
      yield noise(100_000)
      throw new Error('EIO')
    }
    const { dht, link, share } = await startShare(streamSource('stdin', pipe()))
    const { result, disk } = startReceive(dht, link)
    expect((await result).error.code).toBe('peer-failed')
    expect(disk.finished).toBe(false)
    expect((await share.closed).error.code).toBe('source-unreadable')
  })

  it('holds a sender to one window ahead of a slow sink, and shows only what is stored', async () => {
    const { dht, link, share } = await startShare({ big: noise(2 * MIN_WINDOW) })
    const disk = new Disk()
    const resumed = deferred()
    disk.beforeWrite = async () => (disk.size > MIN_WINDOW / 2 ? resumed.promise : undefined)
    const { result } = startReceive(dht, link, { disk })
    const sending = () => share.status.transfers[0]
    await until(() => sending()?.wireBytes >= MIN_WINDOW && sending().progress.bytes > 0)
    await sleep(300)
    expect(sending().progress.bytes).toBeLessThanOrEqual(disk.size)
    expect(sending().wireBytes).toBeLessThanOrEqual(disk.size + MIN_WINDOW)
    resumed.resolve()
    expect((await result).state).toBe('done')
  })
})

describe('a transfer that does not finish', () => {
  const big = noise(8 * MIB)

  it('tells both sides of a declined offer, and sends no byte', async () => {
    const { dht, code, share } = await startShare({ big })
    expect((await startReceive(dht, code, { choose: () => null }).result).error.code).toBe(
      'declined',
    )
    expect(await share.closed).toMatchObject({
      error: { code: 'declined' },
      transfers: [{ state: 'failed', wireBytes: 0 }],
    })
  })

  it('can be cancelled by a receiver whose sink is stuck', async () => {
    const { dht, link, share } = await startShare({ big })
    const disk = Object.assign(new Disk(), { beforeWrite: never })
    const receiver = startReceive(dht, link, { disk })
    await until(() => receiver.status.state === 'transferring')
    receiver.controller.abort()
    expect((await receiver.result).error.code).toBe('cancelled')
    expect(disk.aborted).toBe('discarded')
    expect((await share.closed).error.code).toBe('peer-cancelled')
  })

  it.each(['offered', 'transferring'])('can be cancelled by the sender when %s', async (state) => {
    const { dht, link, share } = await startShare({ big })
    const disk = Object.assign(new Disk(), { beforeWrite: async () => share.close() })
    const receiver = startReceive(dht, link, {
      disk,
      choose: state === 'offered' ? never : undefined,
    })
    if (state === 'offered')
      await until(() => share.status.transfers.length).then(() => share.close())
    expect((await receiver.result).error.code).toBe('peer-cancelled')
    expect(disk.finished).toBe(false)
  })

  it('ends on both sides when the source changes', async () => {
    const source = sourceOf({ big })
    const read = (index, offset, length) =>
      offset > MIB
        ? Promise.reject(new FerryError('source-changed'))
        : source.read(index, offset, length)
    const { dht, link, share } = await startShare({ ...source, read })
    const { result, disk } = startReceive(dht, link)
    expect((await result).error.code).toBe('source-changed')
    expect(disk).toMatchObject({ finished: false, aborted: 'discarded' })
    expect((await share.closed).error.code).toBe('source-changed')
  })

  it('reports no sender, and a network that is down, each as what it is', async () => {
    const dht = new MemoryDht()
    const invite = { kind: 'link', secret: noise(16) }
    expect((await startReceive(dht, invite, { findTimeoutMs: 50 }).result).error.code).toBe(
      'no-sender',
    )
    const down = startReceive(dht, invite, { findTimeoutMs: 3_600_000 })
    down.network.setStatus({ state: 'offline', error: { code: 'gateway-unreachable' } })
    expect((await down.result).error.code).toBe('gateway-unreachable')
  })

  it('gives up on a sender who stays away, and keeps what it has', async () => {
    const sender = await startShare({ big })
    const disk = new Disk()
    disk.beforeWrite = async () => void (disk.size > MIB && sender.network.close())
    const { result } = startReceive(sender.dht, sender.link, { disk, stallTimeoutMs: 500 })
    expect((await result).error.code).toBe('sender-left')
    expect(disk).toMatchObject({ finished: false, aborted: 'kept' })
  })
})

describe('a share past a limit is refused at once', () => {
  const file = { kind: 'file', path: ['a'], size: 0, mtime: 0, executable: false }
  it.each([
    ['nothing-to-send', []],
    ['over-limit', Array(limits.MAX_ENTRIES + 1).fill(file)],
    ['over-limit', [{ ...file, path: Array(limits.MAX_DEPTH + 1).fill('a') }]],
    ['over-limit', [{ ...file, path: ['報'.repeat(342)] }]],
    ['over-limit', textSource('x'.repeat(limits.MAX_TEXT_BYTES + 1)).entries],
    [
      'over-limit',
      Array.from({ length: 1000 }, (_, i) => ({ ...file, path: Array(128).fill(`${i}`) })),
    ],
    ['usage', [file, { ...file, size: null }]],
  ])('with %s (%#)', async (code, entries) => {
    await expect(openShare(new MemoryDht().join(), { entries })).rejects.toMatchObject({ code })
  })
})
