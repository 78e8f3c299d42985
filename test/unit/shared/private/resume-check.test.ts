import { blake3 } from '@noble/hashes/blake3.js'
import { describe, expect, it } from 'vitest'
import { deferred } from '../../../../shared/async.ts'
import { toHex } from '../../../../shared/bytes.ts'
import { KIB, MAX_CHUNK, MIB } from '../../../../shared/limits.ts'
import { decodeMessages } from '../../../../shared/private/messages.ts'
import { streamSource } from '../../../../shared/transfer/sources.ts'
import { emptyChain } from '../../../../shared/private/resume-check.ts'
import { partialFormat } from '../../../../shared/private/records.ts'
import { at, crashAt, Disk, noise, sourceOf, startReceive, startShare, until } from './fixtures.ts'

const files = { first: noise(600_000, 1), empty: noise(0), folder: null, big: noise(10 * MIB) }
const contents = Object.values(files)
const total = files.first.length + files.big.length
const isWhole = (disk, expected = contents) =>
  disk.finished && expected.every((bytes, index) => disk.holds(index, bytes))

function zero(disk, index, offset) {
  disk.files.set(index, [disk.bytes(index).fill(0, offset, offset + 4 * KIB)])
}

function edited(bytes, offset) {
  const copy = new Uint8Array(bytes)
  copy[offset] ^= 1
  return copy
}

/** Holds every read of the disk's held bytes, past the one for the tail, until `open` is called. */
function gated(disk) {
  const gate = deferred()
  const sink = disk.sink.bind(disk)
  disk.sink = (options) => {
    const made = sink(options)
    const { read } = made.journal
    made.journal.read = async (index, offset, length) => {
      if (offset === 0) await gate.promise
      return read(index, offset, length)
    }
    return made
  }
  return gate.resolve
}

describe('a damaged partial', () => {
  it.each([
    ['the middle of the file under way', [[3, MIB + 5]]],
    ['a file that was whole', [[0, 300_000]]],
    [
      'both',
      [
        [0, 0],
        [3, 0],
      ],
    ],
  ])('has only its bad blocks fetched again: %s', async (_, places) => {
    const { dht, link, share } = await startShare(files)
    const disk = await crashAt(dht, link, 5 * MIB)
    for (const place of places) zero(disk, ...place)
    const second = startReceive(dht, link, { disk })
    const { state, wireBytes } = await second.result
    expect([state, isWhole(disk)]).toEqual(['done', true])
    expect(wireBytes).toBe(total - second.offer.held.bytes + places.length * MAX_CHUNK)
    expect((await share.closed).transfers).toMatchObject([{ state: 'done' }])
  })

  it('is mended through cuts, one block after another', async () => {
    const big = noise(24 * MIB)
    const { dht, link } = await startShare({ big })
    const disk = await crashAt(dht, link, 23 * MIB)
    for (const offset of [0, 10 * MIB, 18 * MIB]) zero(disk, 0, offset)
    dht.tapFor = () => {
      let batches = 0
      return (frame, _, cut) => {
        const compares = [...decodeMessages(frame)].some(({ type }) => type === 'compare')
        if (compares && ++batches > 1) cut()
        return frame
      }
    }
    expect((await startReceive(dht, link, { disk }).result).state).toBe('done')
    expect(isWhole(disk, [big])).toBe(true)
  })

  it('is not called done if the mended bytes do not stay', async () => {
    const { dht, link } = await startShare(files)
    const disk = await crashAt(dht, link, 5 * MIB)
    zero(disk, 3, MIB)
    const sink = disk.sink()
    disk.sink = () => ({ ...sink, journal: { ...sink.journal, mend: async () => {} } })
    expect((await startReceive(dht, link, { disk }).result).error.code).toBe('corrupt')
    expect(disk.finished).toBe(false)
  })

  it('of a stream is a failure on both sides, since those bytes are gone', async () => {
    async function* pipe() {
      for (let i = 0; i < files.big.length; i += MIB) yield files.big.subarray(i, i + MIB)
    }
    const { dht, link, share } = await startShare(streamSource('stdin', pipe()))
    const disk = await crashAt(dht, link, 5 * MIB)
    zero(disk, 0, MIB)
    expect((await startReceive(dht, link, { disk }).result).error.code).toBe('cannot-resume')
    expect([disk.finished, (await share.closed).error.code]).toEqual([false, 'cannot-resume'])
  })
})

describe('the check of what is held', () => {
  it('lets the rest arrive, and only `done` waits for it', async () => {
    const { dht, link, share } = await startShare(files)
    const disk = await crashAt(dht, link, 5 * MIB)
    const open = gated(disk)
    const second = startReceive(dht, link, { disk })
    await until(() => second.status.checking)
    expect([disk.size, disk.finished]).toEqual([total, false])
    expect(share.status.transfers[0].state).toBe('transferring')
    open()
    expect((await second.result).state).toBe('done')
  })

  it('does the same at the sender, and is not begun again after a cut', async () => {
    const [source, gate] = [sourceOf(files), deferred()]
    let rereads = -1
    async function read(index, offset, ...rest) {
      if (index === 0 && offset === 0 && ++rereads > 0) await gate.promise
      return source.read(index, offset, ...rest)
    }
    const { dht, link, share } = await startShare({ ...source, read })
    const disk = await crashAt(dht, link, 5 * MIB)
    at(disk, 7 * MIB, () => dht.pairs.at(-1).cut())
    const second = startReceive(dht, link, { disk })
    await until(() => second.status.checking || share.status.transfers[0].checking)
    await until(() => disk.size === total && dht.pairs.length === 3)
    expect(disk.finished).toBe(false)
    gate.resolve()
    expect([(await second.result).state, rereads]).toEqual(['done', 1])
  })

  it('gives both sides the hash of every file, those from before the resume too', async () => {
    const told = { sender: [], receiver: [] }
    let saved
    const first = await startShare(files, { onSave: (record) => (saved = record) })
    const disk = await crashAt(first.dht, first.link, 5 * MIB)
    await first.network.close()
    zero(disk, 0, 0)
    const onHash = (index, hash) => told.sender.push([index, hash])
    const { share } = await startShare(files, { saved, onHash }, first.dht)
    await startReceive(first.dht, first.link, {
      disk,
      onHash: (...file) => told.receiver.push(file),
    }).result
    await share.closed
    const hashes = [0, 1, 3].map((index) => [index, toHex(blake3(contents[index]))])
    expect(told).toEqual({ sender: hashes, receiver: hashes })
  })
})

describe('a source that was edited between two runs, keeping its size and time,', () => {
  it.each([
    ['the file under way', { ...files, big: edited(files.big, MIB) }],
    ['a file that was whole', { ...files, first: edited(files.first, 5) }],
  ])('never arrives mixed: %s', async (_, changed) => {
    let saved
    const first = await startShare(files, { onSave: (record) => (saved = record) })
    const disk = at(new Disk(), 3 * MIB, () => first.network.close())
    const receiver = startReceive(first.dht, first.link, { disk })
    await until(() => receiver.status.state === 'reconnecting')
    // The order to start over is lost once, too.
    let lost = false
    first.dht.tapFor = () => (frame, _, cut) => {
      const restarts = [...decodeMessages(frame)].some(
        ({ type, position }) => type === 'start' && position.index + position.offset === 0,
      )
      if (!restarts || lost) return frame
      lost = true
      return cut()
    }
    await startShare(changed, { saved }, first.dht)
    expect((await receiver.result).state).toBe('done')
    expect([lost, isWhole(disk, Object.values(changed))]).toEqual([true, true])
  })
})

it('fails if a mend does not stay, even of bytes for which no hash was kept', async () => {
  const { dht, link } = await startShare({ first: noise(600_000, 1), big: noise(10 * MIB) })
  const disk = await crashAt(dht, link, 5 * MIB)
  const record = partialFormat.decode(disk.record)
  disk.record = partialFormat.encode({ ...record, chain: emptyChain(record.position.index) })
  disk.files.set(0, [disk.bytes(0).fill(0, 0, 4096)])
  const sink = disk.sink()
  disk.sink = () => ({ ...sink, journal: { ...sink.journal, mend: async () => {} } })
  expect((await startReceive(dht, link, { disk }).result).error.code).toBe('corrupt')
})
