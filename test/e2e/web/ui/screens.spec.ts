import { expect } from '@playwright/test'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { noiseFile, writeTree } from '../../../support/files.ts'
import { hyperferry, tempFolder } from '../../../support/process.ts'
import { button, fakeFile, inspect, photograph } from '../../../support/screens.ts'
import { enter, expectState, inviteOf, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

test('each screen of a transfer passes axe and fits a phone @slow', async ({ tab, link }) => {
  const sender = await tab()
  await expect(sender.getByTestId('connection')).toHaveAttribute('data-state', 'online')
  await inspect(sender, 'first')

  const file = noiseFile(12 * MIB, join(tempFolder(), 'Harbour at dawn.mov'))
  const { hash } = await share(sender, file)
  await expect(sender.getByTestId('share-qr')).toBeVisible()
  await inspect(sender, 'share')

  const path = await link()
  const receiver = await tab(path.url + hash)
  await expectState(receiver, 'offered')
  await inspect(receiver, 'offer')

  // Watched from the start, since the speed is no longer shown once the link has been held a while.
  const figures = receiver.waitForFunction(() =>
    /\d+%\s*[\d.]+ .B of 12.6 MB\s*[\d.]+ .B\/s\s*· .+ left/.test(document.body.innerText),
  )
  const midway = path.holdAt('down', 7 * MIB)
  await receiver.getByTestId('accept').click()
  await midway
  await expect(receiver).toHaveTitle(/^[45]\d% · Hyperferry$/)
  await expect(sender).toHaveTitle(/^[1-5]\d% · Hyperferry$/)
  await figures
  await inspect(receiver, 'receiving')

  receiver.on('dialog', (dialog) => dialog.accept())
  await receiver.evaluate(() => {
    for (const key of Object.keys(sessionStorage)) {
      if (key.includes('/receives')) sessionStorage.removeItem(key)
    }
  })
  await receiver.goto(path.url)
  path.release()
  await expect(receiver.getByTestId('leftover')).toContainText('Harbour at dawn.mov')
  await inspect(receiver, 'leftover')
  await expect(sender.getByTestId('error')).toContainText('receiver has gone away')
  await expectState(sender, 'reconnecting')
  await photograph(sender, 'reconnecting')

  await button(receiver, 'Resume').click()
  await expect(receiver.getByTestId('accept')).toHaveText('Resume')
  await photograph(receiver, 'resume')
  await receiver.getByTestId('accept').click()

  await expectState(sender, 'done')
  await button(sender, 'Details').click()
  await expect(sender.getByTestId('transfer')).toContainText(
    /Peer key\s*[\da-f]{64}\s*Path\s*Through the gateway\s*Gateway\s*http.+Network\s*Local network\s*File hash.+[\da-f]{64}/,
  )
  await inspect(sender, 'delivered')
})

test('long and hostile names stay text, and break no layout @slow', async ({ tab }) => {
  const sender = await tab()
  const long = `${'W'.repeat(251)}.txt`
  const hostile = ['<img src=x onerror=alert(1)>', 'gpj.\u202eexe', '\x1b[31mred', 'CON', 'a|b:c']
  await sender.getByTestId('file-input').setInputFiles(fakeFile(long))
  await inviteOf(sender)
  await inspect(sender, 'long-name')
  await sender.getByTestId('cancel').click()
  await expectState(sender, 'failed')
  await expect(sender.getByTestId('error')).toHaveCount(0)

  const files = [long, '報告 2026.txt', ...hostile].map((name) => fakeFile(name))
  await sender.getByTestId('file-input').setInputFiles(files)
  const receiver = await tab((await inviteOf(sender)).link)
  const offer = receiver.getByTestId('transfer')
  await expect(receiver.getByTestId('entry')).toHaveCount(files.length)
  await expect(offer).toContainText('Renamed from <img src=x onerror=alert(1)>')
  await expect(offer).toContainText('gpj.\\u202eexe')
  await expect(offer).toContainText('\\x1b[31mred')
  await expect(receiver.locator('img')).toHaveCount(0)
  await inspect(receiver, 'hostile-names')

  await receiver.getByTestId('decline').click()
  await expect(sender.getByTestId('error')).toContainText('declined')
  await inspect(sender, 'declined')
})

test('an offer is a tree whose ticks make the total, drawn a page at a time @slow', async ({
  tab,
  gateway,
}) => {
  const root = writeTree({
    'Trip/notes.txt': 'x'.repeat(500),
    'Trip/Day 1/ferry.jpg': 'x'.repeat(20_000),
    'Trip/Day 1/gulls.jpg': 'x'.repeat(30_000),
    'Trip/Day 2/lighthouse.jpg': 'x'.repeat(40_000),
  })
  const sender = await tab()
  const { hash } = await share(sender, join(root, 'Trip'), 'folder-input')
  const receiver = await tab(`${gateway.url}?save=memory${hash}`)
  await expect(receiver.getByTestId('size-limit')).toContainText('can save up to')
  const total = receiver.getByTestId('offer-total')
  await expect(total).toHaveText('4 files · 90.5 kB')
  await receiver.getByRole('checkbox', { name: 'Day 1' }).uncheck()
  await expect(total).toHaveText('2 files · 40.5 kB')
  await inspect(receiver, 'folder')
  await receiver.getByRole('checkbox', { name: 'Everything' }).check()
  await receiver.getByRole('checkbox', { name: 'Everything' }).uncheck()
  await expect(receiver.getByTestId('accept')).toBeDisabled()

  await receiver.getByTestId('decline').click()
  await expectState(sender, 'failed')
  const many = Array.from({ length: 500 }, (_, index) => fakeFile(`${index}.txt`, 'x'))
  await enter(receiver, (await share(await tab(), many)).code)
  await expect(total).toHaveText('500 files · 500 bytes')
  await expect(receiver.getByTestId('entry')).toHaveCount(40)
  await button(receiver, 'Show more (460 items left)').click()
  await expect(receiver.getByTestId('entry')).toHaveCount(80)
})

test('an open topic is a choice, with its warning and its command @slow', async ({
  tab,
  gateway,
}) => {
  const page = await tab()
  await page.getByTestId('open-mode').check()
  await page.getByTestId('open-topic').fill(`it's $(here)`)
  await page.getByTestId('text-open').click()
  await button(page, 'Options').click()
  await inspect(page, 'open-form')
  await page.getByTestId('file-input').setInputFiles([fakeFile('a'), fakeFile('b')])
  await expect(page.getByTestId('error')).toContainText('one file at a time')

  await page.getByTestId('file-input').setInputFiles(fakeFile('minutes.txt'))
  const { code, link } = await inviteOf(page)
  expect(link).toBe(`${gateway.url}#open=${code}`)
  await expect(page.getByRole('article')).toContainText('Anyone who sees the topic')
  await expect(page.getByTestId('command')).toHaveText(
    `hyperferry cp recv 'it'\\''s $(here)' --gateway ${gateway.url}`,
  )
  await inspect(page, 'open-share')

  const receiver = await tab()
  await receiver.getByTestId('receive-open').check()
  await enter(receiver, 'nobody here')
  await expect(receiver.getByTestId('command')).toContainText(`cp send FILE 'nobody here'`)
  await enter(receiver, `it's $(here)`)
  await expect(receiver.getByRole('article').first()).toContainText(/minutes.txt.*Anyone who sees/s)
})

test('a stream of unknown size shows a spinner and a count @slow', async ({ tab, gateway }) => {
  const sender = hyperferry(['send', '-', '--bootstrap', gateway.bootstrap!])
  sender.child.stdin.write(Buffer.alloc(2 * MIB))
  const [, code] = await sender.waitFor(/^(.+)\n/)
  const page = await tab()
  await enter(page, code)
  await page.getByTestId('accept').click()
  await expect(page).toHaveTitle(/^[\d.]+ MB · Hyperferry$/)
  await expect(page.getByTestId('spinner')).toBeVisible()
  await expect(page.getByTestId('transfer')).not.toContainText('%')
  await inspect(page, 'unknown-size')
  sender.child.stdin.end()
  await expectState(page, 'done')
})

test('the lookup view tells peers, nobody and failure apart @slow', async ({ tab, link }) => {
  const path = await link()
  const page = await tab(path.url)
  await page.getByTestId('nav-lookup').click()
  await page.getByTestId('lookup-input').fill('tide tables')
  await page.getByTestId('lookup-submit').click()
  await expect(page.getByTestId('lookup-status')).toHaveText('Nobody has announced this topic.')

  await page.getByTestId('announce-topic').fill('tide tables')
  for (const data of ['', '<b>High</b> at noon']) {
    await page.getByTestId('announce-data').fill(data)
    await page.getByTestId('announce-submit').click()
    await expect(page.getByTestId('announcement').first()).toContainText('Announced')
  }
  await page.getByTestId('lookup-with-data').check()
  await page.getByTestId('lookup-submit').click()
  const peers = page.getByTestId('lookup-peer')
  await expect(peers.filter({ hasText: /<b>High<\/b> at noon\s*seq\s*\d+/ })).toHaveCount(1)
  await expect(peers.filter({ hasText: 'Not stored' })).toHaveCount(1)
  await inspect(page, 'lookup')

  path.close()
  await expect(page.getByTestId('connection')).toHaveAttribute('data-state', 'offline')
  await page.getByTestId('lookup-submit').click()
  await expect(page.getByTestId('lookup-status')).toContainText('The lookup failed')
  await expect(page.getByTestId('error')).toContainText('cannot be reached')
})
