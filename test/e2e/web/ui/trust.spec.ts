import { expect } from '@playwright/test'
import { appendFileSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { noiseFile, writeTree } from '../../../support/files.ts'
import { button, inspect } from '../../../support/screens.ts'
import { accept, enter, expectState, share, stagedBytes, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

test('hidden paths and programs are shown before Accept, behind any number of decoys @slow', async ({
  tab,
}) => {
  const tree = { 'r/src/z/.git/hooks/pre-commit': 'x', 'r/src/z/setup.exe': 'x' }
  for (let i = 0; i < 50; i++) tree[`r/${i}.txt`] = 'x'
  for (let i = 0; i < 7; i++) tree[`r/.decoy${i}`] = 'x'
  for (let i = 0; i < 3; i++) tree[`r/.cache/${i}`] = 'x'
  const { link } = await share(await tab(), join(writeTree(tree), 'r'), 'folder-input')
  const receiver = await tab(link)
  const hidden = receiver.getByTestId('hidden-entries')
  await expect(hidden).toContainText('9 hidden items')
  await expect(hidden).toContainText('r/.cache/ (3 items)')
  await expect(hidden.getByRole('listitem')).toHaveCount(5)
  await expect(receiver.getByTestId('executable-entries')).toContainText('r/src/z/setup.exe')
  await inspect(receiver, 'unusual')
  await button(hidden, 'Show more (4 items left)').click()
  await expect(hidden).toContainText('r/src/z/.git/hooks/pre-commit')
})

for (const size of [0, 100, MIB, 9 * MIB]) {
  test(`a file that is longer than its stated ${size} bytes is refused @slow`, async ({ tab }) => {
    const file = noiseFile(size)
    // Chromium notices a change by the time alone, and reads nothing of a file that it takes for empty.
    const keepTime = () => size > 0 && utimesSync(file, 1e9, 1e9)
    keepTime()
    const receiver = await tab((await share(await tab(), file)).link)
    await receiver.getByTestId('accept').waitFor()
    appendFileSync(file, 'more')
    keepTime()
    await receiver.getByTestId('accept').click()
    await expectState(receiver, /done|failed/)
    expect(await receiver.getByTestId('error').allTextContents()).toEqual([
      expect.stringMatching(/changed or removed/),
    ])
  })
}

test('a sender on an open topic does not claim delivery @slow', async ({ tab }) => {
  const sender = await tab()
  await sender.getByTestId('open-mode').check()
  await accept(await tab((await share(sender, noiseFile(10))).link))
  await expectState(sender, 'done')
  await expect(sender.getByTestId('transfer')).toContainText(/Sent.*no receipt/s)
  await expect(sender).toHaveTitle(/^Sent/)
  await inspect(sender, 'open-sent')
})

test('files that are shared again under looser rules get a new link, and the sender is told @slow', async ({
  tab,
}) => {
  const file = noiseFile(1)
  const sender = await tab()
  const { hash } = await share(sender, file)
  expect(hash).toMatch(/^#[a-z2-7]{26}-[a-z2-7]{24}$/)
  await expect(sender.getByTestId('earlier')).toHaveCount(0)
  await sender.reload()
  await button(sender, 'Options').click()
  await sender.getByLabel('Allow several receivers').check()
  expect((await share(sender, file)).hash).not.toBe(hash)
  await expect(sender.getByTestId('earlier')).toContainText('are new')
})

test('a receive by code believes only the sender of its partial, in a tab that remembers nothing @slow', async ({
  tab,
  link,
}) => {
  const path = await link()
  const sender = await tab()
  const { code } = await share(sender, noiseFile(8 * MIB))
  const page = await tab(path.url)
  await enter(page, code)
  await Promise.all([path.holdAt('down', 4 * MIB), page.getByTestId('accept').click()])
  await expect.poll(() => stagedBytes(page)).toBeGreaterThan(2 * MIB)
  const pinned = () =>
    page.evaluate(() => JSON.parse(sessionStorage['hyperferry/1/receives/'])[0]?.memo?.sender)
  const key = await pinned()
  expect(key).toMatch(/^[\da-f]{64}$/)

  // With the sender gone, the key can come only from the journal.
  await page.goto(`${path.url}icon.svg`)
  await sender.reload()
  path.cut()
  await page.evaluate(() => sessionStorage.clear())
  await page.goto(path.url)
  await enter(page, code)
  await expect.poll(pinned).toBe(key)
})
