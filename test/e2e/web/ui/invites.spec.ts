import { expect } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { noiseFile } from '../../../support/files.ts'
import { ROOT } from '../../../support/process.ts'
import { button, fakeFile, inspect } from '../../../support/screens.ts'
import { accept, enter, expectState, inviteOf, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

test('a link goes to the share sheet, and says that localhost reaches nobody @slow', async ({
  tab,
}) => {
  const page = await tab(undefined, {
    before: () => void (navigator.share = async (data) => void Object.assign(window, { data })),
  })
  const { link } = await share(page, noiseFile(1))
  await button(page, 'Share…').click()
  expect(await page.evaluate('data')).toEqual({ url: link })
  await expect(page.getByTestId('reach')).toContainText('only on this device')
})

test('the sender hears of wrong codes, and three leave only the link @slow', async ({ tab }) => {
  const [sender, guesser] = [await tab(), await tab()]
  const { code, link } = await share(sender, noiseFile(1))
  const guess = code.replace(/\w+$/, (word) => (word === 'zoo' ? 'zone' : 'zoo'))
  for (const times of ['1 time.', '2 times.']) {
    await enter(guesser, guess)
    await expect(sender.getByTestId('wrong-tries')).toContainText(times)
    await expect(guesser.getByTestId('receive-input')).toHaveValue(guess)
  }
  await enter(guesser, guess)
  await expect(sender.getByTestId('error')).toContainText('closed after three wrong tries')
  await expectState(sender, 'waiting')
  await inspect(sender, 'code-closed')

  await expectState(guesser, 'failed')
  await enter(guesser, link)
  await expect(guesser.getByTestId('transfer')).toHaveAttribute('data-state', 'offered')
})

test('an unfinished receive outlasts a reload, and a finished one does not @slow', async ({
  tab,
}) => {
  const sender = await tab()
  const { code } = await share(sender, noiseFile(1))
  const page = await tab()
  await enter(page, code)
  await expectState(page, 'offered')
  await page.reload()
  await accept(page)
  await expect(sender.getByTestId('transfer')).toHaveAttribute('data-state', 'done')

  const { hash } = await share(sender, noiseFile(2))
  await page.evaluate((to) => (location.hash = to), hash)
  await expect(page.getByTestId('transfer')).toHaveCount(2)
  await page.reload()
  await expect(page.getByTestId('transfer')).toHaveCount(1)
  await accept(page)

  await page.reload()
  await expect(page.getByTestId('connection')).toHaveAttribute('data-state', 'online')
  await expect(page.getByTestId('transfer')).toHaveCount(0)
})

test('a drop anywhere shares, and a pasted link to another gateway is tried here @slow', async ({
  tab,
}) => {
  const sender = await tab()
  const dataTransfer = await sender.evaluateHandle(() => {
    const data = new DataTransfer()
    data.items.add(new File(['dropped'], 'dropped.txt'))
    return data
  })
  await sender.locator('footer').dispatchEvent('dragenter', { dataTransfer })
  await expect(sender.getByText('Drop to share')).toBeVisible()
  await inspect(sender, 'drop')
  await sender.locator('footer').dispatchEvent('drop', { dataTransfer })
  const { hash } = await inviteOf(sender)

  const receiver = await tab()
  await receiver.getByTestId('receive-input').waitFor()
  await receiver.evaluate((text) => {
    const clipboardData = new DataTransfer()
    clipboardData.setData('text/plain', text)
    document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }))
  }, `https://elsewhere.invalid/${hash}`)
  await expect(receiver.getByRole('heading', { name: 'dropped.txt' })).toBeVisible()
  await expectState(receiver, 'offered')
})

test('images and text are previewed, and markup is never run @slow', async ({ tab }) => {
  const [sender, receiver] = [await tab(), await tab()]
  const newest = receiver.getByRole('article').first()
  async function carry(name: string, content: string | Buffer) {
    await sender.getByTestId('file-input').setInputFiles(fakeFile(name, content))
    await enter(receiver, (await inviteOf(sender)).link)
    await accept(receiver)
    await expectState(sender, 'done')
  }

  const svg = '<svg xmlns="http://www.w3.org/2000/svg" onload="document.title=1"/>'
  await carry('disguised.png', svg)
  await expect(newest.locator('img')).toHaveCount(0)
  await carry('drawing.svg', svg)
  await expect(newest.getByTestId('received-text')).toHaveText(svg)
  await expect(newest.locator('img, iframe, object, [onload]')).toHaveCount(0)

  await carry('ferry.png', readFileSync(join(ROOT, 'web/public/icon-192.png')))
  await expect(newest.getByTestId('preview-image')).toHaveJSProperty('naturalWidth', 192)

  await sender.getByTestId('text-open').click()
  await sender.getByTestId('text-input').fill('Pier 4 at nine.\n<b>Bring</b> \u202ea coat.')
  await sender.getByTestId('text-submit').click()
  await enter(receiver, (await inviteOf(sender)).code)
  await receiver.getByTestId('accept').click()
  await expect(newest.getByTestId('received-text')).toHaveJSProperty(
    'textContent',
    'Pier 4 at nine.\n<b>Bring</b> \\u202ea coat.',
  )
  await inspect(receiver, 'previews')
})
