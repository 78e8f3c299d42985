import { expect, type Page } from '@playwright/test'
import { appendFileSync, readFileSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { noiseFile, readTree, unzipped, writeTree } from '../../../support/files.ts'
import { ANDROID, expectLoaded, photos, test } from '../../../support/phone.ts'
import { tempFolder } from '../../../support/process.ts'
import { button, fakeFile, inspect } from '../../../support/screens.ts'
import { accept, expectSame, expectState, inviteOf, share } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

const tapAccept = (page: Page) => page.getByTestId('accept').tap()

test('the link works again after Decline, and after Cancel at half', async ({ phone, link }) => {
  const file = noiseFile(4 * MIB)
  const sender = await phone()
  const { hash } = await share(sender, file)
  const path = await link()
  const receiver = await phone(path.url + hash)
  await receiver.getByTestId('decline').tap()
  await expect(sender.getByTestId('still-open')).toBeVisible()
  await inspect(sender, 'slip-sender')
  await inspect(receiver, 'slip-receiver')

  await receiver.getByTestId('reopen').tap()
  await Promise.all([path.holdAt('down', 2 * MIB), tapAccept(receiver)])
  await receiver.getByTestId('cancel').tap()
  path.release()
  await expect(sender.getByTestId('error')).toContainText('cancelled')

  await expectSame(await accept(await phone(path.url + hash)), file)
  await expect(sender.getByTestId('transfer')).toHaveAttribute('data-state', 'done')
  await expect(sender.getByTestId('earlier-tries')).toContainText('broke off: 1')
})

test('the sender lets another browser take the place of one that left, with one tap @slow', async ({
  phone,
  link,
}) => {
  const file = noiseFile(4 * MIB)
  const sender = await phone()
  const { hash, link: address } = await share(sender, file)
  const path = await link()
  const first = await phone(path.url + hash)
  await Promise.all([path.holdAt('down', 2 * MIB), tapAccept(first)])
  const second = await phone(address)
  await expect(second.getByTestId('error')).toContainText('gone to someone else')

  await first.close()
  path.cut()
  await expectState(sender, 'reconnecting')
  await second.getByTestId('reopen').tap()
  await expect(sender.getByTestId('replacing')).toBeVisible()
  await expect(second.getByTestId('accept')).toHaveCount(0)
  await inspect(sender, 'let-in')
  await inspect(second, 'asking-to-be-let-in')
  await button(sender, 'Let them in').tap()
  await expectSame(await accept(second), file)
  await expect(sender.getByTestId('transfer')).toHaveAttribute('data-state', 'done')
})

test('files are added and removed under one link, until someone accepts @slow', async ({
  phone,
  link,
}) => {
  const sender = await phone()
  const [one, two] = await photos(sender, 2)
  const large = fakeFile('large.bin', Buffer.alloc(4 * MIB))
  const invite = await share(sender, [fakeFile('private.txt'), two] as any)
  await expect(sender.getByTestId('for-whom')).toHaveText('This link is for one person.')
  await expect(sender.getByTestId('code-place')).toContainText(new URL(invite.link).host)
  const path = await link()
  const receiver = await phone(path.url + invite.hash)
  await expect(receiver.getByTestId('entry')).toHaveCount(2)

  await button(sender, 'Remove IMG_0002.jpg').tap()
  await sender.getByTestId('undo-remove').tap()
  await button(sender, 'Remove private.txt').tap()
  await sender.getByTestId('add-files').setInputFiles([one, large])
  await expect(receiver.getByTestId('offer-total')).toContainText('3 files')
  await expect(receiver.getByTestId('offer-changed')).toBeVisible()
  await expectLoaded(receiver, 'thumbnail', 2)
  expect(await inviteOf(sender)).toEqual(invite)
  await inspect(sender, 'edited')
  await inspect(receiver, 'offer-changed')

  const midway = path.holdAt('down', 2 * MIB)
  const zip = await accept(receiver, async () => {
    await midway
    await expect(sender.getByTestId('add-files')).toHaveCount(0)
    await expect(sender.getByTestId('remove-file')).toHaveCount(0)
    path.release()
  })
  expect(Object.keys(readTree(unzipped(await zip.path()))).sort()).toEqual(
    [one, two, large].map(({ name }) => name),
  )
})

test('a share that was edited keeps its link over a reload @slow', async ({ phone }) => {
  const folder = writeTree({ 'a.txt': 'a', 'b.txt': 'b' })
  const [a, b] = ['a.txt', 'b.txt'].map((name) => join(folder, name))
  const sender = await phone()
  const invite = await share(sender, a)
  await sender.getByTestId('add-files').setInputFiles(b)
  const receiver = await phone(invite.link)
  await expect(receiver.getByTestId('entry')).toHaveCount(2)
  sender.on('dialog', (dialog) => dialog.accept())
  await sender.reload()
  expect(await share(sender, [b, a])).toEqual(invite)
})

test('the same files are shared again after a delivery, a cancel or an edit @slow', async ({
  phone,
}) => {
  const file = noiseFile(1000)
  const sender = await phone()
  const links = [(await share(sender, file)).link]
  async function again() {
    await sender.getByTestId('share-again').tap()
    links.push((await inviteOf(sender)).link)
  }
  await accept(await phone(links[0]))
  await expect(sender.getByTestId('share-again')).toBeVisible()
  await inspect(sender, 'share-again')
  await again()
  await sender.getByTestId('cancel').tap()
  await again()

  appendFileSync(file, 'more')
  const receiver = await phone(links.at(-1))
  await tapAccept(receiver)
  await expect(sender.getByTestId('error')).toContainText('changed or removed')
  sender.once('filechooser', (chooser) => chooser.setFiles(file))
  await again()
  await receiver.goto(links.at(-1)!)
  await expect(receiver.getByTestId('accept')).toBeVisible()
  await expectSame(await accept(await phone(links.at(-1))), file)
  expect(new Set(links).size).toBe(4)
})

for (const way of ['opfs', 'memory']) {
  test(`a receiver whose sender stops midway is told what is kept (${way}) @slow`, async ({
    phone,
    link,
    gateway,
  }) => {
    const whole = Object.fromEntries([...'abcdefghi'].map((name) => [`${name}.txt`, name]))
    const files = Object.entries(whole).map(([name, text]) => fakeFile(name, text))
    const path = await link()
    const sender = await phone(path.url)
    const { hash } = await share(sender, [
      ...files,
      fakeFile('z.bin', Buffer.alloc(20 * MIB)),
    ] as any)
    const receiver = await phone(`${gateway.url}?save=${way}${hash}`)
    await Promise.all([path.holdAt('up', 2 * MIB), tapAccept(receiver)])
    await sender.getByTestId('cancel').tap()
    path.release()
    await expectState(receiver, 'failed')
    if (way === 'memory')
      return expect(receiver.getByTestId('error')).toContainText('nothing was kept')

    await expect(receiver.getByTestId('error')).toContainText('9 of 10')
    await expect(receiver.getByTestId('save-one')).toHaveCount(9)
    await inspect(receiver, 'sender-stopped')
    const [zip] = await Promise.all([
      receiver.waitForEvent('download'),
      receiver.getByTestId('save-all').tap(),
    ])
    expect(zip.suggestedFilename()).toBe('a and 9 more.part.zip')
    expect(readTree(unzipped(await zip.path()))).toEqual(whole)
  })
}

test.describe('on Android, a file whose time changes though its content does not', () => {
  const touch = (file: string) => utimesSync(file, new Date(), new Date(Date.now() + 60_000))

  test('is sent from a copy @slow', async ({ phone }) => {
    const file = noiseFile(100_000)
    const sender = await phone(undefined, { userAgent: ANDROID })
    const receiver = await phone((await share(sender, file)).link)
    await expectState(receiver, 'offered')
    touch(file)
    await expectSame(await accept(receiver), file)
  })

  test('is asked for again if it was too large to copy, and the transfer goes on @slow', async ({
    phone,
    link,
  }) => {
    const file = noiseFile(65 * MIB, join(tempFolder(), 'film.bin'))
    const sender = await phone(undefined, { userAgent: ANDROID })
    const path = await link()
    const receiver = await phone(path.url + (await share(sender, file)).hash)
    const midway = path.holdAt('down', 20 * MIB)
    const download = await accept(receiver, async () => {
      await midway
      touch(file)
      path.release()
      await expect(sender.getByTestId('file-refused')).toContainText('film.bin')
      await inspect(sender, 'file-refused')
      await sender.getByTestId('choose-again').setInputFiles(fakeFile('film.bin'))
      await expect(sender.getByTestId('file-refused')).toContainText('not the same file')
      await sender.getByTestId('choose-again').setInputFiles(file)
    })
    expect(readFileSync(await download.path()).equals(readFileSync(file))).toBe(true)
    await expect(sender.getByTestId('file-refused')).toHaveCount(0)
  })
})
