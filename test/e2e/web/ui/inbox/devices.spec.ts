import { expect, type Page } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { randomBytes, toHex } from '../../../../../shared/bytes.ts'
import { keyPair } from '../../../../../shared/keys.ts'
import { readTree, writeTree } from '../../../../support/files.ts'
import {
  besides,
  cardOf,
  downloaded,
  expectCard,
  expectPresent,
  meet,
  pair,
  pass,
  putRows,
  take,
  test,
} from '../../../../support/inboxes.ts'
import { ANDROID, hiddenWithNotifications } from '../../../../support/phone.ts'
import { ROOT, tempFolder } from '../../../../support/process.ts'
import { fakeFile } from '../../../../support/screens.ts'
import { enter } from '../../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

async function forget(page: Page) {
  await page.getByTestId('device-options').click()
  await page.getByTestId('forget-device').click()
  await page.getByTestId('forget-device-confirm').click()
  await expect(page.getByTestId('device')).toHaveCount(0)
}

test('two pages remember each other over two gateways, and after reloads @slow', async ({
  tab,
  phone,
  second,
}) => {
  const [laptop, mobile] = [await tab(), await phone(second.url, { userAgent: ANDROID })]
  await meet(laptop, mobile)
  await laptop.getByTestId('remember-device').click()
  await expect(mobile.getByTestId('pairing')).toContainText('would like to remember')
  await expect(laptop.getByTestId('device')).toHaveCount(0)
  await mobile.getByTestId('remember-device').click()
  await expect(laptop.getByTestId('device')).toContainText('Chrome on Android')
  await laptop.getByTestId('device-options').click()
  await laptop.getByTestId('device-name').fill('  My <i>phone</i> ')
  await laptop.getByTestId('device-name').press('Enter')
  await expect(laptop.getByTestId('pairing')).toContainText('“My <i>phone</i>”')

  await mobile.goto('about:blank')
  await laptop.reload()
  await expect(laptop.getByTestId('device')).toContainText('My <i>phone</i>')
  await expectPresent(laptop, false)
  await laptop.getByTestId('device-input').setInputFiles(fakeFile('waits.txt'))
  await expect(laptop.getByTestId('awaiting')).toContainText('not there right now')
  await mobile.goto(second.url)
  await take(mobile, 'waits.txt')
  await expectPresent(laptop)
  await pass(mobile, 'device-input', laptop, 'back.txt')
  await expect(cardOf(laptop, 'back.txt').getByTestId('direction')).toHaveText(
    'From My <i>phone</i>',
  )
  await pass(laptop, 'send-back', mobile, 'again.txt')
  await mobile.close()
  await expectPresent(laptop, false)
})

test('a drop on a device, or its button on a share, asks a hidden tab by notification @slow', async ({
  tab,
}) => {
  const [one, other] = [await tab(), await tab(undefined, { before: hiddenWithNotifications })]
  await pair(one, other)
  await other.getByTestId('notify').click()
  await other.evaluate(() => void Object.assign(window, { isHidden: true }))

  const file = join(writeTree({ 'dropped.txt': 'dropped.txt' }), 'dropped.txt')
  await one.getByTestId('device').scrollIntoViewIfNeeded()
  const { x, y } = (await one.getByTestId('device').boundingBox())!
  const session = await one.context().newCDPSession(one)
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    const data = { items: [], files: [file], dragOperationsMask: 1 }
    await session.send('Input.dispatchDragEvent', { type, x: x + 20, y: y + 20, data })
  }
  await expect
    .poll(() => other.evaluate('shown'))
    .toEqual([expect.stringMatching(/^Offered to you: From .*: dropped.txt$/)])
  await take(other, 'dropped.txt')

  await one.getByTestId('file-input').setInputFiles(fakeFile('shared.txt'))
  await one.getByTestId('send-to-device').click()
  await take(other, 'shared.txt')
  await expect(one.getByTestId('share-link')).toHaveCount(0)
})

test('accepting unasked is one side’s choice, and pairing again makes no second device @slow', async ({
  tab,
}) => {
  const [one, other] = [await tab(), await tab()]
  await pair(one, other)
  await other.getByTestId('device-options').click()
  await other.getByTestId('device-unasked').check()
  await expect((await besides(other)).getByTestId('device')).toBeVisible()
  await other.reload()
  await expectPresent(other)
  const send = () => one.getByTestId('device-input').setInputFiles(fakeFile('unasked.txt'))
  expect(await downloaded(other, send)).toBe('unasked.txt')
  await pass(other, 'device-input', one, 'asked.txt')

  await meet(one, other, 'anew.txt')
  for (const page of [one, other]) await page.getByTestId('remember-device').click()
  for (const page of [one, other]) {
    await expect(page.getByTestId('pairing').first()).toContainText('Remembered as')
    await expect(page.getByTestId('device')).toHaveCount(1)
  }
})

test('forgetting ends an offer at once, from any tab, and the other side is told @slow', async ({
  tab,
}) => {
  const [one, other] = [await tab(), await tab()]
  await pair(one, other)
  const latest = await besides(other)
  await expectPresent(latest)
  await one.getByTestId('device-input').setInputFiles(fakeFile('late.txt'))
  await expectCard(latest, 'late.txt', 'offered')
  await expect(cardOf(other, 'late.txt')).toHaveCount(0)
  await expectPresent(other)

  await forget(other)
  await expectCard(latest, 'late.txt', 'failed')
  await expectCard(one, 'late.txt', 'failed')
  await expect(one.getByTestId('forgotten-by')).toBeVisible()
  for (const page of [one, latest]) await expect(page.getByTestId('device')).toHaveCount(0)
})

test('a device that was forgotten while away cannot ring @slow', async ({ tab, gateway }) => {
  const [one, other] = [await tab(), await tab()]
  await pair(one, other)
  await one.goto('about:blank')
  await expectPresent(other, false)
  await other.reload()
  await forget(other)
  await one.goto(gateway.url)
  await one.getByTestId('device-input').setInputFiles(fakeFile('unwanted.txt'))
  await expect(one.getByTestId('awaiting')).toContainText('not there')
  await expectPresent(one, false)
  await expect(other.getByRole('article')).toHaveCount(0)
})

test('forgetting also ends sending back, until the two meet again by a link @slow', async ({
  tab,
}) => {
  const [one, other] = [await tab(), await tab()]
  await pair(one, other)
  await other.getByTestId('send-back').setInputFiles(fakeFile('late.txt'))
  await expectCard(one, 'late.txt', 'offered')
  await forget(one)
  await expect(one.locator('main :focus')).toHaveCount(1)
  await expectCard(one, 'late.txt', 'failed')
  for (const page of [one, other]) await expect(page.getByTestId('send-back')).toHaveCount(0)

  await meet(one, other, 'anew.txt')
  for (const page of [one, other]) await page.getByTestId('remember-device').click()
  for (const page of [one, other]) await expectPresent(page)
  await pass(other, 'send-back', one, 'welcome.txt')
})

test('a tab that comes back asks nothing for a device that was forgotten meanwhile @slow', async ({
  tab,
  gateway,
}) => {
  const [one, other] = [await tab(), await tab()]
  await pair(one, other)
  await one.getByTestId('device-input').setInputFiles(fakeFile('late.txt'))
  await expectCard(other, 'late.txt', 'offered')
  await other.goto(`${gateway.url}config.json`)
  await other.evaluate(
    () =>
      new Promise(
        (resolve) => (indexedDB.deleteDatabase('hyperferry-devices').onsuccess = resolve),
      ),
  )
  await other.goto(gateway.url)
  await expectCard(one, 'late.txt', 'failed')
  await expect(other.getByRole('article')).toHaveCount(0)
})

test('no tab shows a device as there while the gateway is out of reach @slow', async ({
  tab,
  link,
}) => {
  const path = await link()
  const [one, other] = [await tab(path.url), await tab()]
  await pair(one, other)
  const latest = await besides(one)
  for (const page of [latest, one]) await expectPresent(page)
  path.block(true)
  path.cut()
  for (const page of [latest, one]) await expectPresent(page, false)
})

test('a page pairs with a terminal, and each sends to the other @slow', async ({
  tab,
  terminal,
  second,
}) => {
  const page = await tab(second.url, { userAgent: ANDROID })
  const pairing = terminal('pair', '--name', 'Home server')
  await enter(page, (await pairing.waitFor(/^(\S+)\n/))[1])
  await page.getByTestId('remember-device').click()
  expect(await pairing.exited).toMatchObject({ code: 0 })
  await expect(page.getByTestId('device')).toContainText('Home server')
  await expect(page.getByTestId('send-back')).toHaveCount(0)

  const file = join(writeTree({ 'up.txt': 'up' }), 'up.txt')
  const sending = terminal('send', file, '--to', 'chrome on android')
  await take(page, 'up.txt', 'up')
  expect(await sending.exited).toMatchObject({ code: 0 })

  const folder = tempFolder()
  terminal('listen', folder, '--yes')
  await expectPresent(page)
  await page.getByTestId('device-input').setInputFiles(fakeFile('down.txt'))
  await expectCard(page, 'down.txt', 'done')
  expect(readTree(folder)).toEqual({ 'down.txt': 'down.txt' })
})

test('twenty devices of version 1 are all there, within a gateway’s limits @slow', async ({
  tab,
}) => {
  const stored = JSON.parse(readFileSync(join(ROOT, 'test/vectors/device-1.json'), 'utf8'))
  const pages = [await tab(), await tab()]
  const seeds = Array.from({ length: 20 }, () => [randomBytes(32), randomBytes(32)])
  for (const [side, page] of pages.entries()) {
    const rows = seeds.map((pair, n) => ({
      ...{ ...stored, id: toHex(randomBytes(16)), name: `Device ${n}`, unasked: false },
      ...{ seed: toHex(pair[side]), peer: toHex(keyPair(pair[1 - side]).publicKey), pairedAt: n },
    }))
    await putRows(page, 'devices', rows)
    await page.reload()
  }
  for (const page of pages) await expect(page.locator('[data-present=true]')).toHaveCount(20)
  await pages[0].getByTestId('device-input').last().setInputFiles(fakeFile('last.txt'))
  await take(pages[1], 'last.txt')
  await expect(pages[1].getByTestId('direction')).toHaveText('From Device 19')
  await meet(pages[0], pages[1])
})
