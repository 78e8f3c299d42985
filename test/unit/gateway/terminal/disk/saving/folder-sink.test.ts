import fs from 'node:fs'
import path from 'node:path'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { FolderSink } from '../../../../../../gateway/terminal/disk/saving/folder-sink.ts'
import { FinalPaths } from '../../../../../../gateway/terminal/disk/saving/final-paths.ts'
import {
  PartialFolder,
  partialRecords,
} from '../../../../../../gateway/terminal/disk/saving/partial-folder.ts'
import { place } from '../../../../../../gateway/terminal/disk/saving/move-into-place.ts'
import { contentsOf, folderWith } from '../../../../../support/terminal.ts'

afterEach(() => {
  vi.restoreAllMocks()
  vi.unstubAllEnvs()
})

const failing = (code) => () => {
  throw Object.assign(new Error(code), { code })
}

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
      new FinalPaths(root, entries, new PartialFolder(root, 'id')),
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
