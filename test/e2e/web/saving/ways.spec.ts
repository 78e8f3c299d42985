import { expect, type Page } from '@playwright/test'
import { readFileSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { hashOf, noiseFile, readTree, unzipped, writeTree } from '../../../support/files.ts'
import { tempFolder } from '../../../support/process.ts'
import {
  accept,
  expectSame,
  expectState,
  setQuota,
  share,
  stagedBytes,
  stagedFiles,
  test,
} from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

/** Past the size that leaves the stage through memory. */
const LARGE = 33 * MIB
const TREE = { 'a/one.txt': 'one', 'a/b/two.txt': 'two', 'a/nothing': '' }

for (const [way, scheme, staged] of [
  ['opfs', /^blob:/, true],
  ['stream', /^http:.*\/download\//, false],
  ['memory', /^blob:/, false],
] as const) {
  test(`?save=${way} saves several files as a ZIP that way${way === 'opfs' ? '' : ' @slow'}`, async ({
    tab,
    link,
  }) => {
    const folder = tempFolder()
    const files = ['報告 2026.bin', 'second.bin'].map((name) =>
      noiseFile(2 * MIB, join(folder, name)),
    )
    const path = await link()
    const receiver = await tab(`${path.url}?save=${way}${(await share(await tab(), files)).hash}`)
    const midway = path.holdAt('down', 3 * MIB)
    const download = await accept(receiver, async () => {
      await midway
      await expect.poll(async () => (await stagedBytes(receiver)) > 2 * MIB).toBe(staged)
      path.cut()
    })
    expect(download.url()).toMatch(scheme)
    expect(readTree(unzipped(await download.path()))).toEqual(readTree(folder))
    expect(await stagedFiles(receiver)).toEqual({})
  })
}

test('a large staged file is streamed to the download, and kept as a spare @slow', async ({
  tab,
}) => {
  const file = noiseFile(LARGE, join(tempFolder(), "l'été (50%) 報告.bin"))
  const receiver = await tab((await share(await tab(), file)).link)
  const download = await accept(receiver)
  expect(download.url()).toContain('/download/')
  expect(download.suggestedFilename()).toBe("l'été (50%) 報告.bin")
  await expect(receiver.getByTestId('leftover')).toContainText('spare copy')
  await expectSame(download, file)
  await receiver.getByTestId('leftover-discard').click()
  await expect.poll(() => stagedFiles(receiver).catch(() => null)).toEqual({})
})

test('with no service worker, a large ZIP is saved from the stage, and listed until it expires @slow', async ({
  tab,
}) => {
  const folder = tempFolder()
  const files = [noiseFile(LARGE, join(folder, 'large')), noiseFile(10, join(folder, 'small'))]
  const receiver = await tab((await share(await tab(), files)).link, { serviceWorkers: 'block' })
  const out = unzipped(await (await accept(receiver)).path())
  expect(await hashOf(join(out, 'large'))).toBe(await hashOf(files[0]))
  expect(await stagedBytes(receiver)).toBeLessThan(LARGE + MIB)
  await expect(receiver.getByTestId('leftover')).toContainText('spare copy')
  const [again] = await Promise.all([
    receiver.waitForEvent('download'),
    receiver.getByRole('button', { name: 'Save again' }).click(),
  ])
  expect(await again.failure()).toBeNull()
  await receiver.getByTestId('leftover-discard').click()
  await expect.poll(() => stagedBytes(receiver).catch(() => NaN)).toBe(0)
})

for (const end of ['fails', 'loses its tab']) {
  test(`a streamed download whose transfer ${end} does not complete @slow`, async ({
    tab,
    link,
  }) => {
    const path = await link()
    const sender = await tab()
    const receiver = await tab(
      `${path.url}?save=stream${(await share(sender, noiseFile(8 * MIB))).hash}`,
    )
    const [download] = await Promise.all([
      receiver.waitForEvent('download'),
      path.holdAt('down', 3 * MIB),
      receiver.getByTestId('accept').click(),
    ])
    if (end === 'fails') await receiver.getByTestId('cancel').click()
    else await receiver.reload()
    expect(await download.failure()).not.toBeNull()
  })
}

test('stopping the download in the browser stops the transfer @slow', async ({ tab, link }) => {
  const path = await link()
  const receiver = await tab(
    `${path.url}?save=stream${(await share(await tab(), noiseFile(12 * MIB))).hash}`,
  )
  const [download] = await Promise.all([
    receiver.waitForEvent('download'),
    path.holdAt('down', 3 * MIB),
    receiver.getByTestId('accept').click(),
  ])
  await download.cancel()
  path.release()
  await expectState(receiver, 'failed')
})

test.describe('a quota that is too small', () => {
  test('sends the file another way from the start @slow', async ({ tab }) => {
    const file = noiseFile(6 * MIB)
    const receiver = await tab((await share(await tab(), file)).link)
    await setQuota(receiver, 2 * MIB)
    const download = await accept(receiver)
    expect(download.url()).toContain('/download/')
    await expectSame(download, file)
  })

  for (const serviceWorkers of ['allow', 'block'] as const) {
    test(`hands over what is held midway (service workers: ${serviceWorkers}) @slow`, async ({
      tab,
      link,
    }) => {
      const folder = tempFolder()
      const files = ['a', 'b', 'c'].map((name) => noiseFile(6 * MIB + 1, join(folder, name)))
      const path = await link()
      const receiver = await tab(path.url + (await share(await tab(), files)).hash, {
        serviceWorkers,
      })
      const midway = path.holdAt('down', 7 * MIB)
      const download = await accept(receiver, async () => {
        await midway
        await expect.poll(() => stagedBytes(receiver)).toBeGreaterThan(6 * MIB)
        await setQuota(receiver, 9 * MIB)
        path.release()
      })
      if (serviceWorkers === 'allow') expect(download.url()).toContain('/download/')
      const out = unzipped(await download.path())
      for (const name of ['a', 'b', 'c']) {
        expect(await hashOf(join(out, name))).toBe(await hashOf(join(folder, name)))
      }
      expect(await stagedFiles(receiver)).toEqual({})
      expect(path.bytes.down).toBeLessThan(19 * MIB)
    })
  }

  test('with no other way left, says so on both sides, and can resume @slow', async ({
    tab,
    link,
  }) => {
    const file = noiseFile(0)
    truncateSync(file, 300 * MIB)
    const path = await link()
    const sender = await tab()
    const address = path.url + (await share(sender, file)).hash
    const receiver = await tab(address, { serviceWorkers: 'block' })
    await Promise.all([path.holdAt('down', 3 * MIB), receiver.getByTestId('accept').click()])
    await setQuota(receiver, 6 * MIB)
    path.release()
    await expect(receiver.getByTestId('error')).toContainText(/no room/i)
    await expect(sender.getByTestId('error')).toContainText(/could not save/i)
    const held = await stagedBytes(receiver)
    expect(held).toBeGreaterThan(4.5 * MIB)

    await setQuota(receiver, 1000 * MIB)
    await receiver.goto('about:blank')
    await receiver.goto(address)
    // A resume starts at the last credit, up to 2.25 MiB before the stage's end, and the hold may cut
    // a frame of 0.75 MiB. This much adds over 1 MiB then, and could not if it began again from zero.
    const more = path.holdAt('down', path.bytes.down + 5 * MIB)
    await Promise.all([more, receiver.getByTestId('accept').click()])
    await expect.poll(() => stagedBytes(receiver)).toBeGreaterThan(held + MIB)
  })
})

test.describe('a picked place', () => {
  /** The browser's own dialogs cannot be driven, so they answer with real handles of another kind. */
  function before() {
    const picked = async () =>
      (await navigator.storage.getDirectory()).getDirectoryHandle('picked', { create: true })
    Object.assign(window, {
      showDirectoryPicker: picked,
      showSaveFilePicker: async ({ suggestedName }) =>
        (await picked()).getFileHandle(suggestedName, { create: true }),
    })
  }

  const textAt = (page: Page, path: string) =>
    page.evaluate(async (path) => {
      const names = path.split('/')
      let folder = await navigator.storage.getDirectory()
      for (const name of names.slice(0, -1)) folder = await folder.getDirectoryHandle(name)
      return (await (await folder.getFileHandle(names.at(-1)!)).getFile()).text()
    }, path)

  async function acceptInto(page: Page) {
    await page.getByTestId('accept-pick').click()
    await expectState(page, 'done')
    await expect(page.getByTestId('outcome')).toContainText(/^Saved (as|in the folder)/)
  }

  test('takes one file @slow', async ({ tab }) => {
    const text = 'some text '.repeat(300_000)
    const file = join(writeTree({ 'one.txt': text }), 'one.txt')
    const receiver = await tab((await share(await tab(), file)).link, { before })
    await acceptInto(receiver)
    expect(await stagedFiles(receiver)).toEqual({ 'picked/one.txt': text.length })
    expect((await textAt(receiver, 'picked/one.txt')) === readFileSync(file, 'utf8')).toBe(true)
  })

  test('takes a folder, and overwrites nothing @slow', async ({ tab, gateway }) => {
    const receiver = await tab(gateway.url, { before })
    for (const text of ['first', 'second']) {
      const folder = join(writeTree({ ...TREE, 'a/one.txt': text }), 'a')
      const { link } = await share(await tab(), folder, 'folder-input')
      await receiver.goto('about:blank')
      await receiver.goto(link)
      await acceptInto(receiver)
    }
    expect(await textAt(receiver, 'picked/a/one.txt')).toBe('first')
    expect(await textAt(receiver, 'picked/a (2)/one.txt')).toBe('second')
    expect(await stagedFiles(receiver)).toMatchObject({
      'picked/a/b/two.txt': 3,
      'picked/a/nothing': 0,
    })
  })
})
