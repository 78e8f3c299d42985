import { expect, type Page } from '@playwright/test'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { hashOf, noiseFile, unzipped } from '../../../support/files.ts'
import { tempFolder } from '../../../support/process.ts'
import { button, inspect } from '../../../support/screens.ts'
import { accept, expectSame, expectState, setQuota, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

const WEBKIT =
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15'
/** Past the size that leaves the stage through memory. */
const LARGE = 33 * MIB

async function expectNoClaim(page: Page) {
  await expectState(page, 'done')
  await expect(page.getByTestId('transfer')).toContainText('Handed to your browser’s downloads as')
  await expect(page.getByTestId('transfer')).not.toContainText(/saved/i)
}

async function saveAgain(page: Page) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Save again').click({ timeout: 20_000 }),
  ])
  return download
}

for (const way of ['opfs', 'alongside', 'stream', 'memory']) {
  test(`a download by ${way} that the browser refuses is not called saved @slow`, async ({
    tab,
    gateway,
  }) => {
    const { hash } = await share(await tab(), noiseFile(1000))
    const receiver = await tab(`${gateway.url}?save=${way}${hash}`, { acceptDownloads: false })
    await receiver.getByTestId('accept').click()
    await expectState(receiver, /done|failed/)
    await expect(receiver.getByTestId('transfer')).not.toContainText('Saved')
    // Whether a stream hears of the refusal before its last byte is up to the browser.
    await expect(button(receiver, /^(Save|Try) again$/)).toBeVisible()
  })
}

// A browser reads a stream while its prompt is open, so the page sees the same as when it is saved.
test.describe('a download that was read whole can be saved again', () => {
  test('from a stream with no stage @slow', async ({ tab, gateway }) => {
    const file = noiseFile(2 * MIB)
    const receiver = await tab(`${gateway.url}?save=stream${(await share(await tab(), file)).hash}`)
    expect((await accept(receiver)).url()).toContain('/download/')
    await expectSame(await saveAgain(receiver), file)
    await expectNoClaim(receiver)
    await inspect(receiver, 'handed')
  })

  test('from a stage that was streamed as a ZIP, until that is discarded @slow', async ({
    tab,
  }) => {
    const folder = tempFolder()
    const files = [noiseFile(LARGE, join(folder, 'large')), noiseFile(10, join(folder, 'small'))]
    const receiver = await tab((await share(await tab(), files)).link)
    const first = await (await accept(receiver)).path()
    const second = await (await saveAgain(receiver)).path()
    expect(await hashOf(second)).toBe(await hashOf(first))
    expect(await hashOf(join(unzipped(second), 'large'))).toBe(await hashOf(files[0]))
    await expectNoClaim(receiver)
    await inspect(receiver, 'spare')
    await receiver.getByTestId('leftover-discard').click()
    await expect(button(receiver, 'Save again')).toHaveCount(0)
  })

  test('but not after a reload, if the stage was never flushed @slow', async ({ tab }) => {
    const file = noiseFile(LARGE)
    const receiver = await tab((await share(await tab(), file)).link)
    await accept(receiver)
    await expectSame(await saveAgain(receiver), file)
    await receiver.reload()
    await expect(receiver.getByTestId('leftover')).toContainText('spare copy')
    await expect(button(receiver, 'Save again')).toHaveCount(0)
  })
})

test('WebKit with no room to stage saves from memory, and can do so again @slow', async ({
  tab,
}) => {
  const file = noiseFile(3 * MIB)
  const receiver = await tab((await share(await tab(), file)).link, { userAgent: WEBKIT })
  await setQuota(receiver, MIB)
  expect((await accept(receiver)).url()).toMatch(/^blob:/)
  await expectNoClaim(receiver)
  await expectSame(await saveAgain(receiver), file)
})

/** Counts, in the page's worker, the bytes that a file had at each flush. */
async function watchFlushes(page: Page) {
  await page.getByTestId('accept').waitFor()
  const [worker] = page.workers()
  await worker.evaluate(() => {
    const { prototype } = (self as any).FileSystemSyncAccessHandle
    const { flush } = prototype
    const sizes = ((self as any).flushed = [])
    prototype.flush = function () {
      sizes.push(this.getSize())
      flush.call(this)
    }
  })
  return () => worker.evaluate<number[]>('self.flushed')
}

test('a stage that is the only copy is flushed as it fills, and saved after a restart @slow', async ({
  tab,
}) => {
  const file = noiseFile(LARGE + 8 * MIB)
  const receiver = await tab((await share(await tab(), file)).link, { userAgent: WEBKIT })
  const flushes = await watchFlushes(receiver)
  await accept(receiver)
  const sizes = await flushes()
  expect(sizes).toContain(LARGE + 8 * MIB)
  expect(sizes.some((size) => size > MIB && size < LARGE)).toBe(true)
  await receiver.reload()
  await expectSame(await saveAgain(receiver), file)
})

test('a stage that the browser has copied is not flushed @slow', async ({ tab }) => {
  const receiver = await tab((await share(await tab(), noiseFile(LARGE))).link)
  const flushes = await watchFlushes(receiver)
  await accept(receiver)
  expect(await flushes()).toEqual([])
})

test('a share’s record is written durably @slow', async ({ tab }) => {
  const page = await tab()
  await expect(page.getByTestId('connection')).toHaveAttribute('data-state', 'online')
  const [worker] = page.workers()
  await worker.evaluate(() => {
    const { put } = IDBObjectStore.prototype
    IDBObjectStore.prototype.put = function (row) {
      Object.assign(self, { durability: this.transaction.durability })
      return put.call(this, row)
    }
  })
  await share(page, noiseFile(1))
  await expect.poll(() => worker.evaluate('self.durability')).toBe('strict')
})
