import { expect } from '@playwright/test'
import { MIB, MIN_WINDOW } from '../../../../shared/limits.ts'
import { noiseFile } from '../../../support/files.ts'
import { button, fakeFile, inspect } from '../../../support/screens.ts'
import { accept, enter, expectSame, expectState, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

test('one tab holds several shares and receives at once @slow', async ({ tab }) => {
  const [one, other] = [await tab(), await tab()]
  const back = await share(other, noiseFile(1))
  for (const name of ['a.bin', 'b.bin']) {
    await one.getByTestId('file-input').setInputFiles(fakeFile(name))
    const card = one.getByRole('article').filter({ hasText: name })
    await enter(other, await card.getByTestId('share-code').innerText())
  }
  await enter(one, back.link)
  await expect(one.locator('[data-testid=transfer][data-state=offered]')).toHaveCount(3)
  for (const page of [one, other, other]) await page.getByTestId('accept').first().click()
  for (const page of [one, other]) {
    await expect(page.locator('[data-testid=transfer][data-state=done]')).toHaveCount(3)
  }
})

test('a slow receiver holds up no other and can be stopped, up to a count @slow', async ({
  tab,
  link,
}) => {
  const file = noiseFile(MIN_WINDOW + 4 * MIB)
  const sender = await tab()
  const invite = await share(sender, file)
  const card = sender.getByRole('article')
  await button(card, 'Options').click()
  await card.getByLabel('Allow several receivers').check()
  await card.getByLabel('Download limit').fill('2')
  await sender.keyboard.press('Tab')

  const path = await link()
  const slow = await tab(path.url + invite.hash)
  const stuck = path.holdAt('down', 2 * MIB)
  await slow.getByTestId('accept').click()
  await stuck
  await expectSame(await accept(await tab(invite.link)), file)
  const rows = sender.getByTestId('transfer')
  await expect(rows).toContainText([/Receiver 1.*Sending/s, /Receiver 2.*Delivered/s])

  const late = await tab(invite.link)
  await expect(late.getByTestId('error')).toContainText('already gone to someone else')
  await inspect(sender, 'several')

  await button(rows.first(), 'Stop').click()
  path.release()
  await expect(slow.getByTestId('error')).toContainText('cancelled')
  await enter(late, invite.code)
  await accept(late)
  await expect(sender.getByTestId('share-link')).toHaveCount(0)
})

test('approval outlasts a reload, and shows one phrase on both screens and nothing else @slow', async ({
  tab,
}) => {
  const sender = await tab()
  await button(sender, 'Options').click()
  await sender.getByLabel('Approve each receiver').check()
  const file = noiseFile(1)
  const { link } = await share(sender, file)

  sender.on('dialog', (dialog) => dialog.accept())
  await sender.reload()
  await expect(sender.getByTestId('cut-off')).toContainText('noise.bin')
  await share(sender, file)
  await button(sender.getByRole('article'), 'Options').click()
  await expect(sender.getByLabel('Approve each receiver')).toBeChecked()

  const refused = await tab(link)
  await button(sender, 'Refuse').click()
  await expect(refused.getByTestId('error')).toContainText('did not approve')

  const receiver = await tab(link)
  const phrase = await receiver.getByTestId('check-phrase').innerText()
  await expect(sender.getByTestId('check-phrase')).toHaveText(phrase)
  await expect(receiver.getByRole('main')).not.toContainText('noise.bin')
  await inspect(sender, 'approval')
  await button(sender, 'Approve').click()
  await accept(receiver)
})

test('a share expires @slow', async ({ tab }) => {
  const sender = await tab()
  const receiver = await tab((await share(sender, noiseFile(1))).link)
  await expectState(receiver, 'offered')
  const card = sender.getByRole('article')
  await button(card, 'Options').click()
  await card.getByLabel('Expires').selectOption('1 hour')
  await expect(sender.getByTestId('share-term')).toContainText('Expires')

  // The page works out the deadline, and the worker, whose clock is left alone, keeps it.
  await sender.evaluate(() => {
    const now = Date.now
    Date.now = () => now() - 59_500
  })
  await card.getByLabel('Expires').selectOption('1 minute')
  for (const page of [sender, receiver]) {
    await expect(page.getByTestId('error')).toContainText('expired')
  }
  await expectState(sender, 'failed')
})
