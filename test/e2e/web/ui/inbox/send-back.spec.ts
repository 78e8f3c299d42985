import { expect, type Page } from '@playwright/test'
import { MIB } from '../../../../../shared/limits.ts'
import { noiseFile } from '../../../../support/files.ts'
import { startGateway } from '../../../../support/gateway.ts'
import { cardOf, expectCard, meet, pass, take, test } from '../../../../support/inboxes.ts'
import { tempFolder } from '../../../../support/process.ts'
import { button, fakeFile } from '../../../../support/screens.ts'
import { accept, expectSame, inviteOf } from '../../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

const titles = (page: Page) => page.getByRole('article').getByRole('heading')

test('both sides send back files and text over two gateways, and it reads in order @slow', async ({
  tab,
  second,
}) => {
  const [one, other] = [await tab(), await tab(second.url)]
  await meet(one, other)
  await pass(other, 'send-back', one, 'second.txt')
  await pass(one, 'send-back', other, 'third.txt')
  await other.getByTestId('reply-open').click()
  await other.getByTestId('reply-input').fill('Thank you')
  await other.getByTestId('reply-submit').click()
  await one.getByTestId('accept').click()
  await expect(cardOf(one, 'Text').getByTestId('received-text')).toHaveText('Thank you')
  for (const page of [one, other]) {
    await expect(titles(page)).toHaveText(['first.txt', 'second.txt', 'third.txt', 'Text'])
    await expect(page.getByTestId('share-link')).toHaveCount(0)
  }
  await expect(one.getByTestId('direction')).toHaveText(['From them', 'From you', 'From them'])
})

test('what is sent back goes on after its receiver reloads @slow', async ({ tab, link }) => {
  const path = await link()
  const [one, other] = [await tab(), await tab(path.url)]
  await meet(one, other)
  const file = noiseFile(8 * MIB)
  await one.getByTestId('send-back').setInputFiles(file)
  await expect(other.getByTestId('accept')).toBeVisible()
  const held = path.holdAt('down', 3 * MIB)
  await other.getByTestId('accept').click()
  await held
  path.cut()
  await other.reload()
  await expectSame(await accept(other), file)
  await expectCard(one, 'noise.bin', 'done')
})

test('a sender is told when the other page has gone, or takes no more @slow', async ({ tab }) => {
  const [one, other] = [await tab(), await tab()]
  await meet(one, other)
  await other.getByTestId('send-back').setInputFiles(fakeFile('unwanted.txt'))
  await one.getByTestId('decline').click()
  await expect(other.getByTestId('error')).toContainText('declined')
  await one.getByTestId('drop-contact').click()
  await expect(one.getByTestId('send-back')).toHaveCount(0)
  await other.getByTestId('share-again').click()
  await expect(other.getByTestId('awaiting')).toContainText('send a new link')
  await expect(one.getByTestId('accept')).toHaveCount(0)

  other.on('dialog', (dialog) => dialog.accept())
  await other.reload()
  await expect(other.getByTestId('unsent')).toContainText('unwanted.txt')
})

test('each of several receivers is answered alone, and a terminal not at all @slow', async ({
  tab,
  terminal,
}) => {
  const sender = await tab()
  await sender.getByTestId('file-input').setInputFiles(fakeFile('task.txt'))
  const { link } = await inviteOf(sender)
  await sender.getByLabel('Allow several receivers').check()
  const receivers: Page[] = []
  while (receivers.length < 2) {
    receivers.push(await tab(link))
    await take(receivers.at(-1)!, 'task.txt')
  }
  expect(await terminal('receive', link, tempFolder(), '--yes').exited).toMatchObject({ code: 0 })
  await expect(sender.locator('[data-state=done]')).toHaveCount(3)
  await expect(sender.getByTestId('send-back')).toHaveCount(2)

  await sender.getByTestId('send-back').last().setInputFiles(fakeFile('marks.txt'))
  await take(receivers[1], 'marks.txt')
  await expect(cardOf(sender, 'marks.txt').getByTestId('direction')).toHaveText('To Receiver 2')
  await expect(titles(receivers[0])).toHaveText(['task.txt'])
  await button(sender, 'Stop sharing').click()
})

test('after a new token, sending back waits for the next transfer @slow', async ({
  tab,
  gateway,
}) => {
  const joining = ['--bootstrap', gateway.bootstrap!]
  let own = await startGateway(joining)
  try {
    const [one, other] = [await tab(own.url), await tab()]
    await meet(one, other)
    await expect(one.getByTestId('remember-device')).toBeVisible()
    await own.kill()
    own = await startGateway([...joining, '--port', String(own.port), '--token', 'open-sesame'])
    await one.getByTestId('token-input').fill('open-sesame')
    await one.keyboard.press('Enter')
    await expect(one.getByTestId('reply')).toHaveCount(0)
    await meet(one, other, 'anew.txt')
    await pass(one, 'send-back', other, 'more.txt')
  } finally {
    await own.kill()
  }
})
