import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { isOnLinuxDisk } from '../../../../../../gateway/terminal/disk/saving/file-system.ts'
import { FinalPaths } from '../../../../../../gateway/terminal/disk/saving/final-paths.ts'
import { FolderSink } from '../../../../../../gateway/terminal/disk/saving/folder-sink.ts'
import {
  PartialFolder,
  partialRecords,
} from '../../../../../../gateway/terminal/disk/saving/partial-folder.ts'
import {
  BLOCK,
  MIN_UNCACHED,
} from '../../../../../../gateway/terminal/disk/saving/uncached-writer.ts'
import { folderWith, until } from '../../../../../support/terminal.ts'

const SIZE = MIN_UNCACHED + 12_345
const CHUNK = 700_001
const TIME = 1_500_000_000_000
const bytes = randomBytes(SIZE)
const { write } = fs

afterEach(() => void vi.restoreAllMocks())

/** Stands between the sink and the disk. `step` is given each block's number, and ways to write and to answer. */
function onBlock(step) {
  vi.spyOn(fs, 'write').mockImplementation((fd, block, from, length, at, done) =>
    step(at / BLOCK, (part = length, then = done) => write(fd, block, from, part, at, then), done),
  )
}
const failure = (code) => Object.assign(new Error(code), { code })

async function opened(root = folderWith(), size: number | null = SIZE, offset = 0) {
  const entries = [{ kind: 'file', path: ['a'], size, mtime: TIME, executable: false }]
  const partial = new PartialFolder(root, '0'.repeat(32))
  const sink = new FolderSink(new FinalPaths(root, entries, partial), [0], () => false)
  expect(await sink.seek({ index: 0, offset })).toBe(true)
  const staged = () => fs.readFileSync(partial.fileOf(0))
  const recorded = () => Number(Buffer.from(partialRecords(root)[0] ?? []).toString())
  /** As a download does: it reuses its buffer, and records how far it has come. */
  async function fill(end = SIZE, after = () => {}) {
    while (offset < end) {
      const chunk = Buffer.from(bytes.subarray(offset, Math.min(end, offset + CHUNK)))
      await sink.write(0, chunk)
      offset += chunk.fill(0).length
      await sink.journal.save(Buffer.from(String(offset)))
      after()
    }
  }
  async function finish() {
    await fill()
    await sink.endEntry(0)
    await sink.finish()
    const file = path.join(root, 'a')
    expect(fs.readFileSync(file).equals(bytes)).toBe(true)
    expect(Math.floor(fs.statSync(file).mtimeMs)).toBe(TIME)
  }
  return { root, sink, partial, staged, recorded, fill, finish }
}

describe.runIf(isOnLinuxDisk(tmpdir()))('a large file', () => {
  test('goes past the cache in blocks that the disk takes whole', async () => {
    const taken: number[] = []
    onBlock((_, pass, done) => pass(BLOCK, (error, n) => (taken.push(n), done(error, n))))
    const descriptors = fs.readdirSync('/proc/self/fd').length
    await (await opened()).finish()
    expect(taken).toEqual(Array(MIN_UNCACHED / BLOCK).fill(BLOCK))
    expect(fs.readdirSync('/proc/self/fd').length).toBe(descriptors)
  })

  test('has a journal that is never ahead of it, and never far behind', async () => {
    const { sink, partial, recorded, fill } = await opened()
    await fill(6 * BLOCK, () => {
      expect(recorded()).toBeLessThanOrEqual(fs.statSync(partial.fileOf(0)).size)
    })
    expect(recorded()).toBeGreaterThan(3 * BLOCK)
    await sink.abort(false)
  })

  test('loses nothing when it is stopped, and is resumed', async () => {
    const held = 2 * BLOCK + 77
    const { root, sink, staged, recorded, fill } = await opened()
    await fill(held)
    await sink.abort(true)
    expect([recorded(), staged().equals(bytes.subarray(0, held))]).toEqual([held, true])
    await (await opened(root, SIZE, held)).finish()
  })

  test('is stopped only once the disk has answered, and takes no more', async () => {
    let resume
    onBlock((_, pass) => (resume = pass))
    const { sink, staged, fill } = await opened()
    const filling = fill().catch((error) => error.code)
    await until(() => resume)
    const stopped = sink.abort(true)
    resume()
    await stopped
    expect(await filling).toBe('cancelled')
    expect(staged().equals(bytes.subarray(0, 2 * BLOCK))).toBe(true)
  })

  test('is whole where the disk refuses a block, or takes a part of one', async () => {
    onBlock((n, pass, done) => (n % 2 ? done(failure('EINVAL')) : pass(BLOCK / 4)))
    await (await opened()).finish()
  })

  test.for([
    [2, 'ENOSPC', 'storage-full'],
    [MIN_UNCACHED / BLOCK - 1, 'EIO', 'storage-failed'],
  ])('fails if block %i meets %s, and records nothing past it', async ([bad, errno, code]) => {
    onBlock((n, pass, done) => (n === bad ? done(failure(errno)) : pass()))
    const { sink, staged, recorded, finish } = await opened()
    await expect(finish()).rejects.toMatchObject({ code })
    await sink.abort(true)
    expect(staged().length).toBe(bad * BLOCK)
    expect(recorded()).toBeLessThanOrEqual(bad * BLOCK)
  })

  test('that comes as a stream is stored and recorded at once', async () => {
    const { sink, staged, recorded, fill } = await opened(folderWith(), null)
    await fill(CHUNK)
    expect([staged().length, recorded()]).toEqual([CHUNK, CHUNK])
    await sink.abort(false)
  })
})
