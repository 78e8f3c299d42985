import { expect, type Page } from '@playwright/test'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { hashOf, noiseFile, readTree, unzipped, writeTree } from '../../../support/files.ts'
import { startGateway } from '../../../support/gateway.ts'
import { startTestnet } from '../../../support/network.ts'
import { expectLoaded, photos, test as base } from '../../../support/phone.ts'
import { hyperferry, tempFolder } from '../../../support/process.ts'
import { button, expectFits, fakeFile, inspect } from '../../../support/screens.ts'
import {
  accept,
  enter,
  expectSame,
  expectState,
  RESUME_BYTES,
  share,
} from '../../../support/tabs.ts'

const test = base.extend<{ serve: typeof startGateway }>({
  // eslint-disable-next-line no-empty-pattern
  async serve({}, use) {
    const started = []
    await use(async (...args) => (started.push(await startGateway(...args)), started.at(-1)))
    await Promise.all(started.map((gateway) => gateway.kill()))
  },
})
test.describe.configure({ mode: 'parallel' })

const withKeeper = (...more: string[]) => ['--keeper', tempFolder(), ...more]

async function leave(page: Page) {
  await page.getByTestId('leave-copy').click()
  await expect(page.getByTestId('left')).toBeVisible()
}

/** Closes the tab, and opens the page again in the same browser. Closing must raise no warning. */
async function reopen(page: Page): Promise<Page> {
  const [context, url] = [page.context(), page.url()]
  const closed = page.waitForEvent('close')
  await page.close({ runBeforeUnload: true })
  await closed
  const again = await context.newPage()
  await again.goto(url)
  return again
}

test('a folder left from a closed browser is collected through another gateway, after its keeper was killed', async ({
  phone,
  serve,
}) => {
  const network = await startTestnet()
  const shelf = tempFolder()
  const joining = ['--bootstrap', network.bootstrap]
  const [home, other] = await Promise.all([serve(['--keeper', shelf, ...joining]), serve(joining)])
  const tree = { 'trip/plans.txt': 'Meet at the pier', 'trip/days/one.txt': 'x'.repeat(MIB) }
  const sender = await phone(home.url)
  const { hash } = await share(sender, join(writeTree(tree), 'trip'), 'folder-input')
  await leave(sender)
  await sender.context().close()

  await home.kill()
  const stored = readdirSync(shelf, { recursive: true, withFileTypes: true }).filter((it) =>
    it.isFile(),
  )
  const all = Buffer.concat(
    stored.map(({ parentPath, name }) => readFileSync(join(parentPath, name))),
  )
  expect([all.length > MIB, /plans|pier|xxxxxxxx/.test(all.toString('latin1'))]).toEqual([
    true,
    false,
  ])
  await serve(['--keeper', shelf, ...joining])

  const receiver = await phone(other.url + hash)
  await expect(receiver.getByTestId('transfer')).toHaveAttribute('data-path', 'keeper')
  expect(readTree(unzipped(await (await accept(receiver)).path()))).toEqual(tree)
  await expect((await phone(other.url + hash)).getByTestId('error')).toContainText('already gone')
  await network.close()
})

test('where there is no keeper, nothing of it shows', async ({ phone }) => {
  const sender = await phone()
  await accept(await phone((await share(sender, fakeFile('a.txt') as any)).link))
  await share(sender, fakeFile('b.txt') as any)
  await expect(sender.getByTestId('leave-form')).toHaveCount(0)
  await expect(sender.getByRole('contentinfo')).not.toContainText('copy')
})

test('photos are left for two, seen before Accept, counted, and revoked later @slow', async ({
  phone,
  serve,
}) => {
  const { url } = await serve(withKeeper())
  const first = await phone(url)
  const chosen = await photos(first, 6)
  const { link } = await share(first, chosen as any)
  await first.getByTestId('leave-count').selectOption('2')
  await first.getByTestId('leave-time').selectOption({ label: '3 days' })
  await inspect(first, 'copy-offered')
  await leave(first)
  await expect(first.getByTestId('code-needs-page')).toBeVisible()
  await expect(first.getByTestId('add-files')).toHaveCount(0)
  await inspect(first, 'copy-left')
  const sender = await reopen(first)
  await expect(sender.getByTestId('cut-off')).toHaveCount(0)
  await expect(sender.getByTestId('parcel')).toContainText('Collected by 0 of 2')

  const receiver = await phone(link)
  await expectLoaded(receiver, 'thumbnail', 6)
  await inspect(receiver, 'copy-offer')
  const saved = readTree(unzipped(await (await accept(receiver)).path()))
  expect(saved).toEqual(
    Object.fromEntries(chosen.map(({ name, buffer }) => [name, buffer.toString('latin1')])),
  )

  await sender.reload()
  await expect(sender.getByTestId('parcel')).toContainText('Collected by 1 of 2')
  await inspect(sender, 'copy-listed')
  await sender.getByTestId('revoke').tap()
  await expect(sender.getByTestId('parcel')).toContainText('Revoked')
  const late = await phone(link)
  await expect(late.getByTestId('error')).toContainText('has revoked this link')
  await inspect(late, 'copy-revoked')
  await sender.getByTestId('forget-parcel').tap()
  await expect(sender.getByTestId('parcel')).toHaveCount(0)
})

test('an upload goes on after a cut and a reload, and is not called safe before its end @slow', async ({
  phone,
  serve,
  link,
}) => {
  const gateway = await serve(withKeeper())
  const path = await link(gateway.port)
  const file = noiseFile(RESUME_BYTES)
  const sender = await phone(path.url)
  const { hash } = await share(sender, file)
  let held = path.holdAt('up', 10 * MIB)
  await sender.getByTestId('leave-copy').tap()
  await held
  await inspect(sender, 'copy-leaving')
  path.cut()
  held = path.holdAt('up', path.bytes.up + 20 * MIB)
  await held
  await expect(sender.getByTestId('left')).toHaveCount(0)

  sender.on('dialog', (dialog) => dialog.accept())
  await sender.reload()
  path.cut()
  await expect(sender.getByTestId('parcel')).toContainText('Choose the same files again')
  const before = path.bytes.up
  expect((await share(sender, file)).hash).toBe(hash)
  await expect(sender.getByTestId('left')).toContainText('safe to close')
  expect(path.bytes.up - before).toBeLessThan(RESUME_BYTES / 2)
  await sender.context().close()
  await expectSame(await accept(await phone(gateway.url + hash)), file)
})

test('a transfer whose sender closes the page midway goes on from the keeper @slow', async ({
  tab,
  serve,
  link,
}) => {
  const gateway = await serve(withKeeper())
  const path = await link(gateway.port)
  const file = noiseFile(RESUME_BYTES)
  const sender = await tab(gateway.url)
  const { code } = await share(sender, file)
  await leave(sender)
  const receiver = await tab(path.url)
  await enter(receiver, code)
  const held = path.holdAt('down', 8 * MIB)
  const download = await accept(receiver, async () => {
    await held
    await expect(receiver.getByTestId('transfer')).toHaveAttribute('data-path', 'relay')
    await sender.context().close()
    path.release()
  })
  await expect(receiver.getByTestId('transfer')).toHaveAttribute('data-path', 'keeper')
  await expectSame(download, file)
  expect(path.bytes.down).toBeLessThan(RESUME_BYTES + 4 * MIB)
})

test('a receiver reloads midway through a terminal’s copy, and a terminal collects a page’s @slow', async ({
  tab,
  serve,
  link,
}) => {
  const gateway = await serve(withKeeper())
  const path = await link(gateway.port)
  const file = noiseFile(RESUME_BYTES)
  const env = { XDG_STATE_HOME: tempFolder() }
  const { stdout } = await hyperferry(['send', file, '--leave', '1h', '--gateway', gateway.url], {
    env,
  }).exited
  const receiver = await tab(path.url + /#\S+/.exec(stdout)[0])
  const held = path.holdAt('down', 24 * MIB)
  await receiver.getByTestId('accept').click()
  await held
  await expect
    .poll(async () => Number(await receiver.getByTestId('transfer').getAttribute('data-bytes')))
    .toBeGreaterThan(16 * MIB)
  receiver.on('dialog', (dialog) => dialog.accept())
  await receiver.reload()
  path.cut()
  await expectSame(await accept(receiver), file)
  expect(path.bytes.down).toBeLessThan(RESUME_BYTES + 16 * MIB)

  const sender = await tab(gateway.url)
  const invite = await share(sender, file)
  await leave(sender)
  await sender.context().close()
  const folder = tempFolder()
  expect((await hyperferry(['receive', invite.link, folder, '--yes'], { env }).exited).code).toBe(0)
  expect(await hashOf(join(folder, 'noise.bin'))).toBe(await hashOf(file))
})

test('limits, approval and the token are told before any upload @slow', async ({
  phone,
  serve,
}) => {
  const limits = [
    '--keeper-max-parcel',
    '1000',
    '--keeper-max-time',
    '2h',
    '--keeper-token',
    'sesame',
  ]
  const { url } = await serve(withKeeper(...limits))
  const page = await phone(url)
  await share(page, [fakeFile('small.txt'), fakeFile('large.txt', 'x'.repeat(2000))] as any)
  await expect(page.getByTestId('leave-form')).toContainText('Up to 1.0 kB')
  await expect(page.getByTestId('leave-barred')).toContainText('Remove some files')
  await button(page, 'Remove large.txt').tap()
  await expect(page.getByTestId('leave-time').getByRole('option')).toHaveText(['1 hour', '2 hours'])

  const card = page.getByRole('article')
  await button(card, 'Options').tap()
  await card.getByLabel('Approve each receiver').check()
  await expect(page.getByTestId('leave-barred')).toContainText('turn approval off')
  await inspect(page, 'copy-barred')
  await card.getByLabel('Approve each receiver').uncheck()

  await page.getByTestId('keeper-token').fill('wrong')
  await page.getByTestId('leave-copy').tap()
  await expect(page.getByTestId('error')).toContainText('the right password')
  await inspect(page, 'copy-token')
  await page.getByTestId('keeper-token').fill('sesame')
  await leave(page)
  await page.getByTestId('revoke').tap()
  await expect(page.getByTestId('parcel')).toContainText('Revoked')
  await page.getByTestId('share-again').tap()
  await page.getByTestId('leave-copy').tap()
  await expect(card.getByTestId('left')).toBeVisible()
})

test('an upload can be stopped, and an open page sees its copy collected @slow', async ({
  phone,
  serve,
  link,
}) => {
  const gateway = await serve(withKeeper())
  const path = await link(gateway.port)
  const sender = await phone(path.url)
  const { hash } = await share(sender, noiseFile(8 * MIB))
  const held = path.holdAt('up', MIB)
  await sender.getByTestId('leave-copy').tap()
  await held
  await sender.getByTestId('stop-leaving').tap()
  path.release()
  await leave(sender)

  path.block(true)
  path.cut()
  await accept(await phone(gateway.url + hash))
  path.block(false)
  path.cut()
  await expectState(sender, 'done')
  await expect(sender.getByTestId('parcel')).toContainText('Collected')
  await inspect(sender, 'copy-collected')
})

test('a revocation that the keeper has not heard is not called done, and is made up for @slow', async ({
  phone,
  serve,
}) => {
  const network = await startTestnet()
  const args = ['keeper', tempFolder(), '--bootstrap', network.bootstrap]
  let keeper = hyperferry(args)
  const [, key] = await keeper.waitFor(/^(\w+)\n/)
  const { url } = await serve(['--keeper-key', key, '--bootstrap', network.bootstrap])
  const sender = await phone(url)
  const { link } = await share(sender, fakeFile('a.txt') as any)
  await leave(sender)
  await keeper.kill()
  await sender.getByTestId('revoke').tap()
  await expect(sender.getByTestId('parcel')).toContainText('The link works until')
  await sender.reload()
  keeper = hyperferry(args)
  await expect(sender.getByTestId('parcel')).toContainText('Revoked', { timeout: 60_000 })
  await expect((await phone(link)).getByTestId('error')).toContainText('revoked')
  await keeper.kill()
  await network.close()
})

for (const locale of ['de', 'es', 'zh-CN']) {
  test(`leaving a copy fits a phone in ${locale} @slow`, async ({ phone, serve }) => {
    const page = await phone((await serve(withKeeper())).url, { locale })
    await share(page, fakeFile('a.txt') as any)
    await expect(page.getByTestId('leave-copy')).not.toHaveText('Leave a copy')
    await expectFits(page, 'offered')
    await leave(page)
    await expectFits(page, 'left')
    const again = await reopen(page)
    await expect(again.getByTestId('parcel')).toBeVisible()
    await expectFits(again, 'listed')
  })
}
