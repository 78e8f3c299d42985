import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { FolderSink } from '../../../gateway/disk/folder-sink.ts'
import { Layout } from '../../../gateway/disk/layout.ts'
import { PartialFolder, partialRecords } from '../../../gateway/disk/partial.ts'
import { place } from '../../../gateway/disk/place.ts'
import { SavedShare } from '../../../gateway/disk/saved-share.ts'
import { scan } from '../../../gateway/disk/scan.ts'
import { DiskSource } from '../../../gateway/disk/source.ts'
import { contentsOf, folderWith } from '../../support/terminal.ts'

afterEach(() => {
  vi.restoreAllMocks()
  vi.unstubAllEnvs()
})

const sourceOf = async (...paths) => new DiskSource(await scan(paths, { onNotice() {} }))
const failing = (code) => () => {
  throw Object.assign(new Error(code), { code })
}

describe('the source', () => {
  test.for<[string, (file: string) => unknown]>([
    [
      'an edit that restores the time',
      (file) => (fs.writeFileSync(file, 'ABCD'), fs.utimesSync(file, 5, 5)),
    ],
    ['an append', (file) => fs.appendFileSync(file, 'e')],
    ['a truncation', (file) => fs.truncateSync(file, 1)],
    ['a deletion', (file) => fs.rmSync(file)],
    [
      'a replacement',
      (file) => (
        fs.cpSync(file, `${file}2`, { preserveTimestamps: true }),
        fs.renameSync(`${file}2`, file)
      ),
    ],
    ['a swap for a pipe', (file) => (fs.rmSync(file), execFileSync('mkfifo', [file]))],
  ])('notices %s, before and after it opened the file', async ([, change]) => {
    const file = path.join(folderWith({ a: 'abcd' }), 'a')
    fs.utimesSync(file, 5, 5)
    const [opened, unopened] = [await sourceOf(file), await sourceOf(file)]
    expect(String(await opened.read(0, 0, 2))).toBe('ab')
    // File times move in ticks of a few milliseconds.
    await new Promise((resolve) => setTimeout(resolve, 20))
    change(file)
    for (const source of [opened, unopened]) {
      await expect(source.read(0, 2, 2)).rejects.toMatchObject({ code: 'source-changed' })
    }
  })

  test.runIf(process.platform === 'linux')(
    'offers names that are not UTF-8, each apart',
    async () => {
      const root = folderWith()
      for (const name of ['caf\xe8', 'caf\xe9', 'na\xefve'])
        fs.writeFileSync(Buffer.from(`${root}/${name}`, 'latin1'), name[0])
      const source = await sourceOf(root)
      expect(source.entries.slice(1).map(({ path }) => path[1])).toEqual([
        'caf\ufffd',
        'caf\ufffd (2)',
        'na\ufffdve',
      ])
      expect(String(await (await sourceOf(`${root}/na\ufffdve`)).read(0, 0, 1))).toBe('n')
      await expect(sourceOf(`${root}/caf\ufffd`)).rejects.toThrow(/fits several files/)
    },
  )

  test('does not take the stated size for the end', async () => {
    const source = await sourceOf(path.join(folderWith({ a: 'abcd' }), 'a'))
    source.entries[0].size = 3
    await expect(source.read(0, 0, 3)).rejects.toMatchObject({ code: 'source-changed' })
  })

  test('refuses a tree that is too deep', async () => {
    await expect(sourceOf(folderWith({ ['a/'.repeat(128)]: null }))).rejects.toMatchObject({
      code: 'over-limit',
    })
  })

  test('holds at most 16 files open', async () => {
    const source = await sourceOf(
      folderWith(Object.fromEntries(Array.from({ length: 40 }, (_, n) => [n, 'ab']))),
    )
    const [open, close] = [vi.spyOn(fs, 'openSync'), vi.spyOn(fs, 'closeSync')]
    for (let index = 1; index <= 40; index++) await source.read(index, 0, 1)
    expect(open.mock.calls.length - close.mock.calls.length).toBe(16)
  })
})

describe('the folder sink', () => {
  function sinkFor(root, names, replace = false, traits = {}) {
    const entries = names.map((name) => ({
      kind: 'file',
      path: name.split('/'),
      size: 3,
      mtime: 0,
      executable: false,
      ...traits,
    }))
    return new FolderSink(
      new Layout(root, entries, new PartialFolder(root, 'id')),
      [...names.keys()],
      () => replace,
    )
  }

  async function filled(root, names, replace = false, traits = {}) {
    const sink = sinkFor(root, names, replace, traits)
    await sink.seek({ index: 0, offset: 0 })
    for (const index of names.keys()) {
      await sink.write(index, Buffer.from('new'))
      await sink.endEntry(index)
    }
    return sink
  }

  test('places nothing if a name was taken, or a link planted, during the transfer', async () => {
    const [root, outside] = [folderWith(), folderWith()]
    const sink = await filled(root, ['a', 'b', 'sub/c'])
    fs.writeFileSync(path.join(root, 'b'), 'mine')
    await expect(sink.finish()).rejects.toMatchObject({ code: 'exists' })
    fs.rmSync(path.join(root, 'b'))
    fs.symlinkSync(outside, path.join(root, 'sub'))
    await expect(sink.finish()).rejects.toThrow(/symbolic link/)
    await sink.abort(false)
    expect([contentsOf(root), contentsOf(outside)]).toEqual([{ sub: 'not a file' }, {}])
  })

  test('replaces a link itself, not what it points at', async () => {
    const [root, outside] = [folderWith(), folderWith({ x: 'theirs' })]
    fs.symlinkSync(path.join(outside, 'x'), path.join(root, 'a'))
    await (await filled(root, ['a'], true)).finish()
    expect([contentsOf(root), contentsOf(outside)]).toEqual([{ a: 'new' }, { x: 'theirs' }])
  })

  test('refuses a link in place of its partial folder', async () => {
    const [root, outside] = [folderWith(), folderWith()]
    fs.symlinkSync(outside, path.join(root, '.hyperferry-id'))
    await expect(filled(root, ['a'])).rejects.toMatchObject({ code: 'storage-failed' })
    expect(contentsOf(outside)).toEqual({})
  })

  test('finishes after a failure among the final names, without taking its own for clashes', async () => {
    const root = folderWith()
    const sink = await filled(root, ['a', 'sub/b'])
    vi.spyOn(fs, 'mkdirSync').mockImplementationOnce(failing('ENOSPC'))
    await expect(sink.finish()).rejects.toMatchObject({ code: 'storage-full' })
    await sink.abort(true)
    const again = sinkFor(root, ['a', 'sub/b'])
    expect(await again.seek({ index: 2, offset: 0 })).toBe(true)
    await again.finish()
    expect(contentsOf(root)).toEqual({ a: 'new', 'sub/b': 'new' })
  })

  test('resumes only from bytes that are really there', async () => {
    const root = folderWith()
    const sink = await filled(root, ['a', 'b'])
    expect(await sink.seek({ index: 1, offset: 2 })).toBe(true)
    expect(Buffer.from(await sink.journal.read(1, 0, 3)).toString()).toBe('ne')
    expect(await sink.seek({ index: 1, offset: 3 })).toBe(false)
    fs.rmSync(path.join(root, '.hyperferry-id/0'))
    expect(await sink.seek({ index: 1, offset: 0 })).toBe(false)
  })

  test('reads and mends any file that it holds, and keeps its time and mode', async () => {
    const root = folderWith()
    const sink = await filled(root, ['a', 'b'], false, { mtime: 1e12, executable: true })
    expect(String(await sink.journal.read(0, 1, 5, Buffer.alloc(9)))).toBe('ew')
    fs.rmSync(path.join(root, '.hyperferry-id/1'))
    expect(await sink.journal.read(1, 0, 3)).toHaveLength(0)
    await sink.journal.mend(0, 1, Buffer.from('o'))
    await sink.journal.mend(1, 0, Buffer.from('two'))
    await sink.finish()
    expect(contentsOf(root)).toEqual({ a: 'now', b: 'two' })
    for (const name of ['a', 'b']) {
      const { mtimeMs, mode } = fs.statSync(path.join(root, name))
      expect([Math.round(mtimeMs), mode & 0o100]).toEqual([1e12, 0o100])
    }
  })

  test.for([false, true])(
    'changes a file that has its final name only if it may overwrite: %s',
    async (replace) => {
      const root = folderWith()
      const sink = await filled(root, ['a'], replace)
      fs.linkSync(path.join(root, '.hyperferry-id/0'), path.join(root, 'a'))
      fs.writeFileSync(path.join(root, 'a'), 'own')
      await sink.journal.mend(0, 0, Buffer.from('new'))
      expect(contentsOf(root).a).toBe('own')
      if (replace) await sink.finish()
      else await expect(sink.finish()).rejects.toMatchObject({ code: 'exists' })
      expect(contentsOf(root).a).toBe(replace ? 'new' : 'own')
    },
  )

  test('lists the records of partial folders, locked or not, but none behind a link', () => {
    const [root, outside] = [folderWith(), folderWith()]
    const saved = (folder, digit) => {
      const partial = new PartialFolder(folder, digit.repeat(32))
      partial.journal().save(Buffer.from(digit))
      return partial.path
    }
    saved(root, 'a')
    fs.symlinkSync(saved(outside, 'b'), path.join(root, `.hyperferry-${'b'.repeat(32)}`))
    const journal = path.join(saved(root, 'c'), 'journal-1')
    fs.rmSync(journal)
    fs.symlinkSync(path.join(saved(outside, 'c'), 'journal-1'), journal)
    expect(partialRecords(root).map((record) => String(Buffer.from(record)))).toEqual(['a'])
    expect(partialRecords(path.join(root, 'missing'))).toEqual([])
  })

  test('flushes a copy to another file system before it has its name', () => {
    const root = folderWith({ staged: 'new' })
    const link = vi.spyOn(fs, 'linkSync').mockImplementationOnce(failing('EXDEV'))
    vi.spyOn(fs, 'fsyncSync').mockImplementationOnce(failing('EIO'))
    expect(() => place(path.join(root, 'staged'), path.join(root, 'a'), false)).toThrow('EIO')
    expect([link.mock.calls.length, contentsOf(root)]).toEqual([1, { staged: 'new' }])
  })

  test.for([undefined, 'EPERM', 'EXDEV'])(
    'never overwrites at the last step, where linking gives %s',
    (code) => {
      const root = folderWith({ staged: 'new', taken: 'old' })
      const placeAs = (name) => {
        if (code) vi.spyOn(fs, 'linkSync').mockImplementationOnce(failing(code))
        place(path.join(root, 'staged'), path.join(root, name), false)
      }
      expect(() => placeAs('taken')).toThrow(/already exists/)
      placeAs('free')
      fs.rmSync(path.join(root, 'staged'), { force: true })
      expect(contentsOf(root)).toEqual({ taken: 'old', free: 'new' })
    },
  )
})

test('a saved share is dropped after a week, and ignored in another format', () => {
  const state = folderWith()
  vi.stubEnv('XDG_STATE_HOME', state)
  const saved = new SavedShare('key')
  saved.save(Buffer.from('record'))
  const folder = path.join(state, 'hyperferry/shares')
  const file = path.join(folder, fs.readdirSync(folder)[0])
  expect(String(saved.adopt())).toBe('record')
  fs.utimesSync(file, 0, Date.now() / 1000 - 8 * 86_400)
  expect([saved.adopt(), fs.existsSync(file)]).toEqual([undefined, false])
  fs.writeFileSync(file, 'hyperferry share 2\nrecord')
  expect(saved.adopt()).toBeUndefined()
})
