import { expect, type Page } from '@playwright/test'
import { appendFileSync, rmSync } from 'node:fs'
import { MAX_WINDOW, MIB } from '../../../../shared/limits.ts'
import { noiseFile } from '../../../support/files.ts'
import { startGateway } from '../../../support/gateway.ts'
import {
  accept,
  enter,
  expectSame,
  expectState,
  share,
  stagedBytes,
  test,
} from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

const expectError = (page: Page, text: RegExp) =>
  expect(page.getByTestId('error').first()).toContainText(text)

test('a wrong code and an unknown word are named, and the right code still works', async ({
  tab,
}) => {
  const file = noiseFile(100)
  const { code } = await share(await tab(), file)
  const [a, b, c, d] = code.split('-')
  const receiver = await tab()
  await enter(receiver, [a, b, c, 'elephnt'].join('-'))
  await expectError(receiver, /elephant/)

  const guesser = await tab()
  await enter(guesser, [a, b, c, d === 'zoo' ? 'zebra' : 'zoo'].join('-'))
  await expectError(guesser, /code is wrong/i)

  await enter(receiver, code)
  await expectSame(await accept(receiver), file)
})

test('a link that nobody shares under says so @slow', async ({ tab, gateway }) => {
  const receiver = await tab(`${gateway.url}#${'a'.repeat(26)}`)
  await expect(receiver.getByTestId('sender-away')).toContainText('not open right now')
  await expectState(receiver, 'waiting')
})

test('a declined offer is shown to the sender @slow', async ({ tab }) => {
  const sender = await tab()
  const receiver = await tab((await share(sender, noiseFile(100))).link)
  await receiver.getByTestId('decline').click()
  await expectError(sender, /declined/i)
})

test('a gateway that is down is named @slow', async ({ tab }) => {
  const gateway = await startGateway()
  const sender = await tab(gateway.url)
  const { code } = await share(sender, noiseFile(100))
  const receiver = await tab(gateway.url)
  await receiver.evaluate(() => navigator.serviceWorker.ready)
  await gateway.kill()
  await enter(receiver, code)
  await expectError(receiver, /gateway/i)
})

test('a sender who leaves is named, and no part of the file is saved @slow', async ({
  tab,
  link,
}) => {
  const path = await link()
  const sender = await tab(path.url)
  const { hash } = await share(sender, noiseFile(8 * MIB))
  const receiver = await tab((await link()).url + hash)
  const downloads: unknown[] = []
  receiver.on('download', (download) => downloads.push(download))
  await Promise.all([path.holdAt('up', 2 * MIB), receiver.getByTestId('accept').click()])
  await sender.close()
  path.cut()
  await expectError(receiver, /sender has gone/i)
  expect(downloads).toEqual([])
})

test('the sender’s bar follows a slow receiver, whose cancel frees the storage @slow', async ({
  tab,
  link,
}) => {
  const path = await link()
  const sender = await tab()
  const receiver = await tab(path.url + (await share(sender, noiseFile(8 * MIB))).hash)
  await Promise.all([path.holdAt('down', 2 * MIB), receiver.getByTestId('accept').click()])
  await expect.poll(() => stagedBytes(receiver)).toBeGreaterThan(MIB)
  const shown = async (page: Page) =>
    Number(await page.getByTestId('transfer').getAttribute('data-bytes'))
  await expect.poll(() => shown(sender)).toBeGreaterThan(0)
  expect(await shown(sender)).toBeLessThanOrEqual(path.bytes.down)
  await receiver.getByTestId('cancel').click()
  await expectError(sender, /cancelled/i)
  await expect.poll(() => stagedBytes(receiver).catch(() => NaN)).toBe(0)
})

for (const [change, apply] of [
  ['edited', (file: string) => appendFileSync(file, 'more')],
  ['deleted', rmSync],
] as const) {
  test(`a file that is ${change} midway fails on both sides @slow`, async ({ tab, link }) => {
    const file = noiseFile(MAX_WINDOW + 12 * MIB)
    const path = await link()
    const sender = await tab()
    const receiver = await tab(path.url + (await share(sender, file)).hash)
    await Promise.all([path.holdAt('down', MIB), receiver.getByTestId('accept').click()])
    apply(file)
    path.release()
    for (const page of [sender, receiver]) await expectError(page, /changed or removed/i)
    await expectState(receiver, 'failed')
    expect(await stagedBytes(receiver)).toBe(0)
  })
}
