import { expect } from '@playwright/test'
import { readdirSync, statSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { noiseFile, readTree, unzipped, writeTree } from '../../../support/files.ts'
import { accept, expectSame, expectState, inviteOf, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

test('a dropped folder keeps its structure, times, empty files and empty folders', async ({
  tab,
}) => {
  const many = Object.fromEntries(Array.from({ length: 1200 }, (_, n) => [`a/many/${n}`, `${n}`]))
  const tree = { 'a/b/c/deep.txt': 'deep', 'a/nothing': '', 'a/empty': null, ...many }
  const root = writeTree(tree)
  const then = new Date('2020-02-03T04:05:07Z')
  utimesSync(join(root, 'a/b/c/deep.txt'), then, then)

  const sender = await tab()
  await sender.getByTestId('file-input').waitFor({ state: 'attached' })
  const session = await sender.context().newCDPSession(sender)
  const data = { items: [], files: [join(root, 'a')], dragOperationsMask: 1 }
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data })
  }
  const out = unzipped(await (await accept(await tab((await inviteOf(sender)).link))).path())
  expect(readTree(out)).toEqual(tree)
  expect(statSync(join(out, 'a/b/c/deep.txt')).mtime).toEqual(then)
})

test('awkward names all arrive, safe on any system, and none overwrites another @slow', async ({
  tab,
}) => {
  const names = [
    '報告 2026.txt',
    'a|b:c.txt',
    'CON',
    'n'.repeat(255),
    'A.txt',
    'a.txt',
    'C:\\x',
    '\x1b[2Jx',
    '<img src=x onerror=alert(1)>',
  ]
  const root = writeTree(Object.fromEntries(names.map((name, n) => [name, `file ${n}`])))
  const receiver = await tab(
    (
      await share(
        await tab(),
        names.map((name) => join(root, name)),
      )
    ).link,
  )
  await expect(receiver.getByTestId('transfer')).toContainText('a_b_c.txt')
  await expect(receiver.locator('img[src=x]')).toHaveCount(0)

  const out = unzipped(await (await accept(receiver)).path())
  expect(Object.values(readTree(out)).sort()).toEqual(names.map((_, n) => `file ${n}`))
  const saved = readdirSync(out)
  expect(saved).toEqual(expect.arrayContaining(['報告 2026.txt', 'n'.repeat(255)]))
  expect(new Set(saved.map((name) => name.toLowerCase())).size).toBe(names.length)
  expect(saved.filter((name) => /[<>:|\\\p{Cc}]|^CON$/u.test(name))).toEqual([])
})

test('an unticked file is not sent @slow', async ({ tab, link }) => {
  const root = writeTree({ 'a.txt': 'a', 'c.txt': 'c' })
  noiseFile(1_000_000, join(root, 'b.bin'))
  const path = await link()
  const { hash } = await share(
    await tab(),
    readdirSync(root).map((name) => join(root, name)),
  )
  const receiver = await tab(path.url + hash)
  await receiver.getByTestId('entry').nth(1).uncheck()
  expect(readTree(unzipped(await (await accept(receiver)).path()))).toEqual({
    'a.txt': 'a',
    'c.txt': 'c',
  })
  expect(path.bytes.down).toBeLessThan(100_000)
})

for (const way of ['opfs', 'stream']) {
  test(`an empty file arrives under its name, by ${way} @slow`, async ({ tab, gateway }) => {
    const file = noiseFile(0)
    const { hash } = await share(await tab(), file)
    const download = await accept(await tab(`${gateway.url}?save=${way}${hash}`))
    expect(download.suggestedFilename()).toBe('noise.bin')
    await expectSame(download, file)
  })
}

test('pasted text is shown, and a pasted image is saved @slow', async ({ tab }) => {
  async function paste(text: string, type: string) {
    const sender = await tab()
    await sender.getByTestId('file-input').waitFor({ state: 'attached' })
    await sender.evaluate(
      ([text, type]) => {
        const clipboardData = new DataTransfer()
        if (type === 'text/plain') clipboardData.setData(type, text)
        else clipboardData.items.add(new File([text], 'image.png', { type }))
        document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }))
      },
      [text, type],
    )
    return tab((await inviteOf(sender)).link)
  }
  const reader = await paste('héllo <b>世界</b>', 'text/plain')
  await reader.getByTestId('accept').click()
  await expectState(reader, 'done')
  await expect(reader.getByTestId('received-text')).toHaveText('héllo <b>世界</b>')

  const download = await accept(await paste('pixels', 'image/png'))
  expect(download.suggestedFilename()).toBe('image.png')
  await expectSame(download, join(writeTree({ image: 'pixels' }), 'image'))
})
