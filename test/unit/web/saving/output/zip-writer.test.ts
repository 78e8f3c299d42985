import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { MIB } from '../../../../../shared/limits.ts'
import { SyncFile } from '../../../../../web/records/stage.ts'
import { packedSink, packedSize } from '../../../../../web/saving/output/pack.ts'
import { zipOffsets } from '../../../../../web/saving/output/zip.ts'
import { makePlan } from '../../../../../web/saving/plan.ts'
import { StagedSink } from '../../../../../web/saving/stage/sink.ts'
import { memoryOutput } from '../../../../../web/saving/ways/memory.ts'
import { unzipped } from '../../../../support/files.ts'
import { findProgram, ROOT, tempFolder } from '../../../../support/process.ts'

const LARGE = randomBytes(16 * MIB + 1)
const FILES = { 'a/key': Buffer.from('k'), 'a/large': LARGE, 'a/none': Buffer.of(), 'a/z': LARGE }
const contents = Object.values(FILES)
const entries = Object.entries(FILES).map(([name, { length: size }]) => ({
  ...{ kind: 'file' as const, path: name.split('/'), size, mtime: 0, executable: false },
  ...(name === 'a/key' && { mode: 0o600, earlyTime: 0 }),
}))
const plan = makePlan(entries, entries, [...entries.keys()])

async function feed(sink, from = { index: 0, offset: 0 }, given = contents) {
  await sink.seek(from)
  for (let { index, offset } = from; index < given.length; index++, offset = 0) {
    for (; offset < given[index].length; offset += MIB)
      await sink.write(index, given[index].subarray(offset, offset + MIB))
    await sink.endEntry(index)
  }
}

/** An output that cannot go back, as a streamed download is. */
function stream() {
  const blocks: Uint8Array[] = []
  const output = { write: async (it) => void blocks.push(it), async close() {}, async abort() {} }
  return { output, bytes: () => Buffer.concat(blocks) }
}

/** A stage on the disk, which ends as a streamed download, and counts the bytes that it reads. */
function staged() {
  const [folder, download] = [tempFolder(), stream()]
  let read = 0
  const open = async (name: string) => {
    const fd = fs.openSync(join(folder, name), fs.constants.O_RDWR | fs.constants.O_CREAT)
    return new SyncFile({
      getSize: () => fs.fstatSync(fd).size,
      truncate: (length) => fs.ftruncateSync(fd, length),
      read: (into, { at }) => ((read += into.length), fs.readSync(fd, into, 0, into.length, at)),
      write: (from, { at }) => fs.writeSync(fd, from, 0, from.length, at),
    } as any)
  }
  async function save(replay, checksums) {
    const sink = packedSink(plan, () => download.output, checksums)
    await replay(sink)
    return sink.finish().then(() => true)
  }
  const sink = () => StagedSink.open({ open } as any, plan, { save, overflow: () => null })
  return { sink, bytes: download.bytes, read: () => read }
}

/** Checks the length, the place of each file's data and every CRC, and gives the archive's path. */
function checked(bytes: Buffer) {
  expect(bytes.length).toBe(packedSize(plan))
  for (const [n, at] of zipOffsets(plan.parts).entries())
    expect(bytes.subarray(at, at + contents[n].length).equals(contents[n])).toBe(true)
  const file = join(tempFolder(), 'a.zip')
  fs.writeFileSync(file, bytes)
  const { mode, mtimeMs } = fs.statSync(join(unzipped(file), 'a/key'))
  expect([mode & 0o777, mtimeMs]).toEqual([0o600, 0])
  return file
}

function expectStrict(bytes: Buffer) {
  const reader = join(ROOT, 'test/support/StrictZip.java')
  const listed = execFileSync('java', [reader, checked(bytes)], { encoding: 'utf8' })
  expect(listed).toBe(
    Object.entries(FILES)
      .map(([name, it]) => `${name} ${crc32(it)}\n`)
      .join(''),
  )
}

describe.skipIf(!findProgram('javac') || !findProgram('unzip'))('Java reads a ZIP @slow', () => {
  test('that was built in memory', async () => {
    let blob: Blob
    const sink = packedSink(plan, () => memoryOutput((made) => (blob = made)))
    await feed(sink)
    await sink.finish()
    expectStrict(Buffer.from(await blob.arrayBuffer()))
  })

  test('that was staged, which reads the data only once', async () => {
    const stage = staged()
    const sink = await stage.sink()
    await feed(sink)
    await sink.finish()
    expectStrict(stage.bytes())
    expect(stage.read()).toBeLessThan(plan.total + MIB)
  })

  test('whose stage was resumed and mended', async () => {
    const stage = staged()
    await feed(await stage.sink(), undefined, contents.with(1, Buffer.from(LARGE).fill(0, 0, 99)))
    const sink = await stage.sink()
    await feed(sink, { index: 1, offset: MIB }, contents.with(3, Buffer.from(LARGE).fill(0, 0, 99)))
    await sink.journal.save(Buffer.of(0))
    for (const index of [1, 3]) await sink.journal.mend(index, 0, LARGE.subarray(0, 99))
    await sink.finish()
    expectStrict(stage.bytes())
  })

  test('that was streamed, as far as its files are small', async () => {
    const { output, bytes } = stream()
    const sink = packedSink(plan, () => output)
    await feed(sink)
    await sink.finish()
    const listing = execFileSync('unzip', ['-Zv', checked(bytes())], { encoding: 'utf8' })
    const described = [...listing.matchAll(/extended local header: +(\w+)/g)].map((it) => it[1])
    expect(described).toEqual(['no', 'yes', 'no', 'yes'])
  })
})
