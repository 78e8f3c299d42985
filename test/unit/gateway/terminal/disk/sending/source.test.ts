import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { scan } from '../../../../../../gateway/terminal/disk/sending/scan.ts'
import { DiskSource } from '../../../../../../gateway/terminal/disk/sending/source.ts'
import { folderWith } from '../../../../../support/terminal.ts'

afterEach(() => {
  vi.restoreAllMocks()
  vi.unstubAllEnvs()
})

const sourceOf = async (...paths) => new DiskSource(await scan(paths, { onNotice() {} }))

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
