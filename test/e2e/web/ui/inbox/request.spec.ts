import { expect } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ASKING } from '../../../../../shared/inbox/deliveries.ts'
import { readTree, writeTree } from '../../../../support/files.ts'
import {
  besides,
  cardOf,
  downloaded,
  expectCard,
  pass,
  putRows,
  requestLink,
  take,
  test,
} from '../../../../support/inboxes.ts'
import { ROOT, tempFolder } from '../../../../support/process.ts'
import { fakeFile } from '../../../../support/screens.ts'
import { enter } from '../../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

test('a request link shows its note and one chooser, and choosing sends', async ({ tab }) => {
  const asker = await tab()
  const { link } = await requestLink(asker)
  await asker.getByTestId('request-note').fill('<b>Your scan</b>, please')
  const sender = await tab(link)
  await expect(sender.getByTestId('asker-note')).toHaveText('<b>Your scan</b>, please')
  await expect(sender.locator('input, textarea')).toHaveCount(1)
  await sender.evaluate(() => {
    const clipboardData = new DataTransfer()
    clipboardData.setData('text/plain', 'a password')
    document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }))
  })
  await pass(sender, 'file-input', asker, 'scan.txt')
  await expect(sender.getByRole('article')).toHaveCount(1)
})

test('many send equal names over two gateways, and see nothing of each other @slow', async ({
  tab,
  gateway,
  second,
}) => {
  const asker = await tab()
  const { hash } = await requestLink(asker)
  const senders = [await tab(gateway.url + hash), await tab(second.url)]
  await enter(senders[1], second.url + hash)
  await expect(senders[1].getByTestId('receive-input')).toHaveCount(0)
  for (const [n, sender] of senders.entries()) {
    await sender.getByTestId('file-input').setInputFiles(fakeFile('essay.txt', `by ${n}`))
  }
  await expect(asker.getByTestId('accept')).toHaveCount(2)
  const saved: string[] = []
  while (saved.length < 2) {
    saved.push(await downloaded(asker, () => asker.getByTestId('accept').first().click()))
  }
  expect(saved.sort()).toEqual(['by 0', 'by 1'])
  for (const sender of senders) {
    await expectCard(sender, 'essay.txt', 'done')
    await expect(sender.getByRole('article')).toHaveCount(1)
  }
})

test('a sender waits for an absent asker, and is told of a decline and of the end @slow', async ({
  tab,
  gateway,
}) => {
  const asker = await tab()
  const { link } = await requestLink(asker)
  await asker.goto('about:blank')
  const sender = await tab(link)
  await expect(sender.getByTestId('awaiting')).toContainText('does not have their page open')
  await sender.getByTestId('file-input').setInputFiles(fakeFile('late.txt'))
  await expect(cardOf(sender, 'late.txt').getByTestId('awaiting')).toBeVisible()

  await asker.goto(gateway.url)
  await expect(asker.getByTestId('request-link')).toHaveText(link)
  await asker.getByTestId('decline').click()
  await expect(sender.getByTestId('error')).toContainText('declined')
  await sender.getByTestId('share-again').click()
  await take(asker, 'late.txt')

  await asker.getByTestId('close-request').click()
  await asker.getByTestId('close-request-confirm').click()
  await expect(asker.getByTestId('request')).toHaveCount(0)
  await expect(asker.locator('main :focus')).toHaveCount(1)
  await sender.reload()
  await expect(sender.getByTestId('error')).toContainText('has been closed')
  await expect(sender.getByTestId('file-input')).toHaveCount(0)
  await sender.getByTestId('leave-request').click()
  await expect(sender.getByTestId('receive-input')).toBeVisible()
  expect(sender.url()).toBe(gateway.url)
})

test('a link that is cut off says so, and a second tap makes no second link @slow', async ({
  tab,
}) => {
  const asker = await tab()
  const { link } = await requestLink(asker)
  await asker.getByTestId('request-files').dblclick()
  const sender = await tab(link.slice(0, -5))
  await expect(sender.getByTestId('error')).toContainText('cut off')
  await asker.reload()
  await expect(asker.getByTestId('request-link')).toHaveText([link])
})

test('a new offer does not take the place of one that awaits an answer @slow', async ({ tab }) => {
  const asker = await tab()
  const sender = await tab((await requestLink(asker)).link)
  for (const name of ['read.txt', 'other.txt']) {
    await sender.getByTestId('file-input').setInputFiles(fakeFile(name))
    await expectCard(asker, name, 'offered')
  }
  const titles = asker.getByRole('article').getByRole('heading')
  await expect(titles).toHaveText(['read.txt', 'other.txt'])
  await expect(titles.first()).toBeFocused()
})

test('a flood of offers makes only a few questions at once @slow', async ({ tab }) => {
  const asker = await tab()
  const sender = await tab((await requestLink(asker)).link)
  const count = ASKING.unanswered + 2
  for (let n = 0; n < count; n++) {
    await sender.getByTestId('file-input').setInputFiles(fakeFile(`${n}.txt`))
    await expect(sender.getByRole('article')).toHaveCount(n + 1)
  }
  await expect(sender.getByTestId('awaiting').getByText('other offers')).toHaveCount(2)
  await expect(asker.getByTestId('accept')).toHaveCount(ASKING.unanswered)
  await asker.getByTestId('decline').first().click()
  await expect(sender.getByTestId('awaiting')).toHaveCount(1)
  await expect(asker.getByTestId('accept')).toHaveCount(ASKING.unanswered)
})

test('several tabs give one question, and another takes over from one that closes @slow', async ({
  tab,
}) => {
  const first = await tab()
  const { link } = await requestLink(first)
  const last = await besides(first)
  await expect(last.getByTestId('request-link')).toHaveText(link)
  const sender = await tab(link)
  await pass(sender, 'file-input', last, 'one.txt')
  await expect(first.getByRole('article')).toHaveCount(0)
  await last.close()
  await pass(sender, 'file-input', first, 'two.txt')
})

test('a terminal sends to a page’s request, and a page to a terminal’s @slow', async ({
  tab,
  terminal,
  second,
}) => {
  const page = await tab(second.url)
  const sending = terminal(
    'send',
    join(writeTree({ 'up.txt': 'up' }), 'up.txt'),
    '--to',
    (await requestLink(page)).link,
  )
  await take(page, 'up.txt', 'up')
  expect(await sending.exited).toMatchObject({ code: 0 })

  const folder = tempFolder()
  const asking = terminal('request', folder, '--yes', '--note', 'The logs')
  const [hash] = await asking.waitFor(/#to=\S+(?=\n)/)
  await page.goto(second.url + hash)
  await expect(page.getByTestId('asker-note')).toHaveText('The logs')
  await page.getByTestId('file-input').setInputFiles(fakeFile('down.txt'))
  await expectCard(page, 'down.txt', 'done')
  expect(await asking.exited).toMatchObject({ code: 0 })
  expect(readTree(folder)).toEqual({ 'down.txt': 'down.txt' })
})

test('a request that was stored in version 1 is open @slow', async ({ tab }) => {
  const stored = JSON.parse(readFileSync(join(ROOT, 'test/vectors/request-1.json'), 'utf8'))
  const asker = await tab()
  await putRows(asker, 'requests', [stored])
  await asker.reload()
  await expect(asker.getByTestId('request-note')).toHaveValue(stored.note)
  const sender = await tab((await asker.getByTestId('request-link').textContent())!)
  await expect(sender.getByTestId('asker-note')).toHaveText(stored.note)
})

test('where nothing can be stored, asking says so, and makes no link @slow', async ({ tab }) => {
  const page = await tab()
  await expect(page.getByTestId('connection')).toHaveAttribute('data-state', 'online')
  await page.workers()[0].evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('', 'SecurityError')
    }
  })
  await page.getByTestId('request-files').click()
  await expect(page.getByTestId('error')).toContainText('Allow site data')
  await expect(page.getByTestId('request-link')).toHaveCount(0)
})
