import { expect, type Locator, type Page } from '@playwright/test'
import { MIB } from '../../../../shared/limits.ts'
import { noiseFile } from '../../../support/files.ts'
import { button, inspect } from '../../../support/screens.ts'
import { enter, expectSame, expectState, inviteOf, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

/** Presses Tab until `target` has the focus, which must be visible at each stop on the way. */
async function tabTo(page: Page, target: Locator) {
  for (let presses = 0; presses < 20; presses++) {
    await page.keyboard.press('Tab')
    const [arrived, outline] = await target.evaluate((element) => {
      const focused = document.activeElement!
      const drawn = focused.closest('.button') ?? focused
      return [element === focused, getComputedStyle(drawn).outlineStyle]
    })
    expect(outline).toBe('solid')
    if (arrived) return
  }
  throw new Error('Tab never reached it.')
}

test('the keyboard alone sends and receives, and progress is spoken @slow', async ({
  tab,
  link,
}) => {
  const file = noiseFile(8 * MIB)
  const sender = await tab()
  const choosing = sender.waitForEvent('filechooser')
  await tabTo(sender, sender.getByTestId('file-input'))
  await sender.keyboard.press('Enter')
  await (await choosing).setFiles(file)
  await expect(sender.getByRole('heading', { name: 'noise.bin' })).toBeFocused()
  const { code } = await inviteOf(sender)

  const path = await link()
  const receiver = await tab(path.url)
  await tabTo(receiver, receiver.getByTestId('receive-input'))
  await receiver.keyboard.type(code)
  await receiver.keyboard.press('Enter')
  const heading = receiver.getByRole('heading', { name: 'noise.bin' })
  await expect(heading).toBeFocused()
  await tabTo(receiver, receiver.getByTestId('accept'))

  const midway = path.holdAt('down', 5.5 * MIB)
  const download = receiver.waitForEvent('download')
  await receiver.keyboard.press('Enter')
  await midway
  const spoken = receiver.locator('[aria-live=polite] p').last()
  await expect(spoken).toHaveText('noise.bin: Receiving, 50%')
  await expect(receiver.getByRole('progressbar')).toHaveAttribute('aria-valuenow', /^[56]\d$/)
  await expect(heading).toBeFocused()
  path.release()
  await expect(spoken).toHaveText('noise.bin: Received')
  await expectSame(await download, file)

  await tabTo(receiver, button(receiver, 'Dismiss'))
  await receiver.keyboard.press('Enter')
  await expect(receiver.getByTestId('file-input')).toBeFocused()
})

test('words complete as they are typed, and a typo is put right in one tap @slow', async ({
  tab,
}) => {
  const page = await tab()
  const field = page.getByTestId('receive-input')
  await field.pressSequentially('harb')
  await expect(page.getByRole('option')).toHaveText(['harbor'])
  await field.press('ArrowDown')
  await field.press('Enter')
  await field.pressSequentially('oc')
  await expect(page.getByRole('option')).toHaveText(['occur', 'ocean', 'october'])
  await inspect(page, 'completion')
  await page.getByRole('option', { name: 'ocean' }).click()
  await expect(field).toHaveValue('harbor-ocean-')

  const { code } = await share(await tab(), noiseFile(1))
  const words = code.split('-')
  const longest = words.toSorted((a, b) => b.length - a.length)[0]
  await enter(page, words.with(words.indexOf(longest), `${longest}qq`).join(' '))
  await expect(page.getByTestId('error')).toContainText(`Did you mean “${longest}”?`)
  await expect(page.getByTestId('transfer')).toHaveCount(0)
  await inspect(page, 'typo')
  await button(page, `Use “${longest}”`).click()
  await expectState(page, 'offered')
  await expect(page.getByTestId('error')).toHaveCount(0)
})

test('nothing moves for someone who asks for reduced motion @slow', async ({ tab, link }) => {
  const path = await link()
  const page = await tab(path.url, { reducedMotion: 'no-preference' })
  await expect(page.getByTestId('connection')).toHaveAttribute('data-state', 'online')
  await page.evaluate(() => navigator.serviceWorker.ready)
  await page.waitForLoadState('networkidle')
  // With no gateway, the share spins for as long as it is looked at.
  path.close()
  await page.getByTestId('file-input').setInputFiles(noiseFile(1))
  await expect(page.getByTestId('transfer').getByTestId('spinner')).toBeVisible()
  const moving = () => page.evaluate(() => document.getAnimations().length)
  expect(await moving()).toBeGreaterThan(0)
  await page.emulateMedia({ reducedMotion: 'reduce' })
  expect(await moving()).toBe(0)
})
