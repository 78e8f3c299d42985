import { expect } from '@playwright/test'
import {
  appendFileSync,
  closeSync,
  openSync,
  readdirSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs'
import { join } from 'node:path'
import type { Browser, Page } from 'puppeteer-core'
import { MAX_WINDOW, MIB } from '../../../shared/limits.ts'
import { findFirefox } from '../../support/browser.ts'
import {
  AWKWARD_NAMES,
  hashOf,
  noiseFile,
  readTree,
  unzipped,
  writeTree,
} from '../../support/files.ts'
import { isDownloaded, launchFirefox } from '../../support/firefox.ts'
import { tempFolder } from '../../support/process.ts'
import { fakeFile } from '../../support/screens.ts'
import { expectState, RESUME_BUDGET, RESUME_BYTES, share, test } from '../../support/tabs.ts'

test.skip(!findFirefox(), 'Firefox is not on PATH')

let firefox: Browser
let downloads: string

test.beforeAll(async () => {
  downloads = tempFolder()
  firefox = await launchFirefox(downloads)
})
test.afterAll(() => firefox?.close())

const find = async (page: Page, id: string, more = '') =>
  (await page.waitForSelector(`[data-testid="${id}"]${more}`, { timeout: 90_000 }))!

async function open(url: string) {
  const page = await firefox.newPage()
  await page.goto(url)
  return page
}

async function pick(page: Page, ...files: string[]): Promise<string> {
  await ((await find(page, 'file-input')) as any).uploadFile(...files)
  const link = await find(page, 'share-link')
  return new URL(await link.evaluate((node: any) => node.value ?? node.textContent)).hash
}

const accept = async (page: Page) =>
  (await find(page, 'accept')).evaluate((node: any) => node.click())

async function saved(page: Page, name: string): Promise<string> {
  await find(page, 'transfer', '[data-state="done"]')
  await expect.poll(() => isDownloaded(downloads, name)).toBe(true)
  return join(downloads, name)
}

test('Firefox sends to Firefox, through a cut socket and a reload on each side @slow', async ({
  link,
}) => {
  const file = noiseFile(RESUME_BYTES)
  const [up, down] = [await link(), await link()]
  const sender = await open(up.url)
  const hash = await pick(sender, file)
  const receiver = await open(down.url + hash)

  await Promise.all([down.holdAt('down', RESUME_BYTES / 2), accept(receiver)])
  await receiver.reload()
  down.cut()
  await find(receiver, 'accept')
  await Promise.all([down.holdAt('down', down.bytes.down + 2 * MIB), accept(receiver)])
  down.cut()
  await down.holdAt('down', down.bytes.down + 2 * MIB)
  await sender.reload()
  down.release()
  expect(await pick(sender, file)).toBe(hash)

  const arrived = await saved(receiver, 'noise.bin')
  await expect.poll(() => hashOf(arrived)).toBe(await hashOf(file))
  expect(down.bytes.down).toBeLessThan(RESUME_BUDGET)
  await find(sender, 'transfer', '[data-state="done"]')
})

for (const way of ['opfs', 'stream', 'memory']) {
  test(`Firefox saves a folder from Chromium by ${way} @slow`, async ({ tab, gateway }) => {
    const tree = { [`${way}/報告.txt`]: 'text'.repeat(MIB), [`${way}/b/nothing`]: '' }
    const { hash } = await share(await tab(), join(writeTree(tree), way), 'folder-input')
    const receiver = await open(`${gateway.url}?save=${way}${hash}`)
    await accept(receiver)
    const archive = await saved(receiver, `${way}.zip`)
    await expect(() => expect(readTree(unzipped(archive))).toEqual(tree)).toPass()
  })
}

for (const way of ['memory', 'stream']) {
  test(`the name that is shown is the one that Firefox saves, by ${way} @slow`, async ({
    tab,
    gateway,
  }) => {
    const sender = await tab()
    for (const name of AWKWARD_NAMES) {
      // Firefox numbers a name that is taken.
      for (const old of readdirSync(downloads)) rmSync(join(downloads, old))
      const { hash } = await share(sender, fakeFile(name) as any)
      const receiver = await open(`${gateway.url}?save=${way}${hash}`)
      await accept(receiver)
      const shown = await (await find(receiver, 'outcome', ' bdi')).evaluate((it) => it.textContent)
      const whole = () =>
        readdirSync(downloads).filter(
          (it) => isDownloaded(downloads, it) && statSync(join(downloads, it)).size > 0,
        )
      await expect.poll(whole).toHaveLength(1)
      expect.soft(shown, name).toBe(whole()[0])
      await receiver.close()
      await expect(sender.getByTestId('share-link')).toHaveCount(0)
    }
  })
}

test('a file that is edited in place while Firefox sends it is not called done @slow', async ({
  tab,
  link,
  gateway,
}) => {
  const size = MAX_WINDOW + 12 * MIB
  const file = noiseFile(size)
  const path = await link()
  const receiver = await tab(path.url + (await pick(await open(gateway.url), file)))
  await Promise.all([path.holdAt('down', MIB), receiver.getByTestId('accept').click()])
  const handle = openSync(file, 'r+')
  for (const at of [0, size - 10]) writeSync(handle, 'an edit', at)
  closeSync(handle)
  path.release()
  await expectState(receiver, /done|failed/)
  await expect(receiver.getByTestId('error')).toContainText(/changed or removed/)
})

for (const size of [0, 100, MIB, 9 * MIB]) {
  test(`Firefox refuses a file of ${size} bytes that grew before its first read @slow`, async ({
    tab,
    gateway,
  }) => {
    const file = noiseFile(size)
    const sender = await open(gateway.url)
    // With a neighbour, a small file is read as part of a run.
    const other = noiseFile(10, join(tempFolder(), 'other.bin'))
    const receiver = await tab(gateway.url + (await pick(sender, file, other)))
    await receiver.getByTestId('accept').waitFor()
    appendFileSync(file, 'more')
    await receiver.getByTestId('accept').click()
    await expectState(receiver, /done|failed/)
    expect(await receiver.getByTestId('error').allTextContents()).toEqual([
      expect.stringMatching(/changed or removed/),
    ])
  })
}

test('Firefox sends an empty file, and one of several blocks and a bit @slow', async ({
  tab,
  gateway,
}) => {
  const folder = tempFolder()
  const files = [0, 16 * MIB + 5].map((size) => noiseFile(size, join(folder, `${size}`)))
  const receiver = await tab(gateway.url + (await pick(await open(gateway.url), ...files)))
  const [download] = await Promise.all([
    receiver.waitForEvent('download'),
    receiver.getByTestId('accept').click(),
  ])
  const out = unzipped(await download.path())
  for (const file of files) expect(await hashOf(file.replace(folder, out))).toBe(await hashOf(file))
})
