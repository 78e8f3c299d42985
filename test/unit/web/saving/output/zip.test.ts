import { execFileSync } from 'node:child_process'
import { closeSync, openSync, readFileSync, statSync, writeFileSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { GIB } from '../../../../../shared/limits.ts'
import type { Entry } from '../../../../../shared/transfer/source.ts'
import { packedSink, packedSize } from '../../../../../web/saving/output/pack.ts'
import { makePlan } from '../../../../../web/saving/plan.ts'
import { ZipLayout, zipSize } from '../../../../../web/saving/output/zip.ts'
import { findProgram, tempFolder } from '../../../../support/process.ts'

const MTIME = Date.UTC(2021, 2, 4, 5, 6, 7)

const entry = (path: string, size: number, more: Partial<Entry> = {}): Entry => ({
  kind: 'file',
  path: path.split('/'),
  size,
  mtime: MTIME,
  executable: false,
  ...more,
})
const content = ({ size, path }: Entry) => Buffer.alloc(size!, path.join())
const unzip = (...args: string[]) =>
  execFileSync('unzip', args, {
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
    maxBuffer: GIB,
  }).toString()

function packing(entries: Entry[]) {
  const plan = makePlan(entries, entries, [...entries.keys()])
  const blocks: Uint8Array[] = []
  const output = {
    write: async (block) => void blocks.push(block),
    async close() {},
    async abort() {},
  }
  const sink = packedSink(plan, () => output)
  return { plan, sink, written: () => Buffer.concat(blocks) }
}

async function zipOf(entries: Entry[]) {
  const { plan, sink, written } = packing(entries)
  for (const [index, one] of entries.entries()) {
    if (one.size) await sink.write(index, content(one))
    await sink.endEntry(index)
  }
  await sink.finish()
  expect(written().length).toBe(packedSize(plan))
  const file = join(tempFolder(), plan.name)
  writeFileSync(file, written())
  return file
}

describe.skipIf(!findProgram('unzip'))('an archive', () => {
  test('keeps names, times, modes, empty files and empty folders', async () => {
    const entries = [
      entry('a/報告 2026.txt', 3_000_000),
      entry('a/empty', 0, { kind: 'folder' }),
      entry('a/nothing', 0),
      entry('a/run.sh', 9, { executable: true }),
      entry('a/ancient', 1, { mtime: 86_400_000 }),
    ]
    const out = tempFolder()
    const file = await zipOf(entries)
    unzip('-q', file, '-d', out)
    expect(file).toMatch(/\/a\.zip$/)
    for (const one of entries) {
      const path = join(out, ...one.path)
      expect(statSync(path).isDirectory()).toBe(one.kind === 'folder')
      expect(statSync(path).mtimeMs).toBe(one.mtime)
      if (one.kind === 'file') expect(readFileSync(path).equals(content(one))).toBe(true)
    }
    expect(statSync(join(out, 'a/run.sh')).mode & 0o100).toBe(0o100)
    expect(statSync(join(out, 'a/nothing')).mode & 0o100).toBe(0)
  })

  test('holds more entries than 16 bits can count @slow', async () => {
    const file = await zipOf(Array.from({ length: 66_000 }, (_, n) => entry(`${n}`, 1)))
    expect(unzip('-tq', file)).toContain('No errors')
    expect(unzip('-Zt', file)).toMatch(/^66000 files/)
  })

  test('finds an entry that starts past 4 GiB', () => {
    const entries = [entry('hole', 4 * GIB + 5), entry('after', 1)]
    const file = join(tempFolder(), 'sparse.zip')
    const handle = openSync(file, 'w')
    const layout = new ZipLayout()
    let at = 0
    const put = (bytes: Uint8Array) => (at += writeSync(handle, bytes, 0, bytes.length, at))
    put(layout.begin(entries[0]))
    at += entries[0].size!
    put(layout.end(entries[0], 0))
    put(layout.begin(entries[1]))
    put(Buffer.from('a'))
    put(layout.end(entries[1], 0xe8b7be43))
    for (const bytes of layout.close()) put(bytes)
    closeSync(handle)

    expect(at).toBe(zipSize(entries))
    expect(unzip('-l', file)).toMatch(/4294967301 .* hole/)
    expect(unzip('-p', file, 'after')).toBe('a')
  })
})

test('the last bytes of a download are held back until it is verified', async () => {
  const one = entry('whole-blocks', 2 * 1024 * 1024)
  const { sink, written } = packing([one])
  await sink.write(0, content(one))
  await sink.endEntry(0)
  expect(written().length).toBeLessThan(one.size!)
  await sink.finish()
  expect(written().equals(content(one))).toBe(true)
})

test('a download can go on only from where it is', async () => {
  const { sink } = packing([entry('a', 10), entry('b', 10)])
  expect(await sink.seek({ index: 0, offset: 5 })).toBe(false)
  expect(await sink.seek({ index: 0, offset: 0 })).toBe(true)
  await sink.write(0, new Uint8Array(5))
  expect(await sink.seek({ index: 0, offset: 5 })).toBe(true)
  expect(await sink.seek({ index: 0, offset: 0 })).toBe(false)
})
