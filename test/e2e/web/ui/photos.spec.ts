import { expect, type Page } from '@playwright/test'
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { MAX_THUMBNAILS } from '../../../../shared/media.ts'
import { noiseFile, readTree, unzipped } from '../../../support/files.ts'
import {
  ANDROID,
  expectLoaded,
  IPHONE,
  measure,
  photos,
  shareSheet,
  test,
  upright,
  video,
} from '../../../support/phone.ts'
import { hyperferry, tempFolder } from '../../../support/process.ts'
import { button, fakeFile, inspect } from '../../../support/screens.ts'
import { accept, expectState, inviteOf, share } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

const sheets = (page: Page) => page.evaluate(() => (window as any).sheets)
const asShared = ({ name, mimeType, buffer }) => ({
  name,
  type: mimeType,
  hash: createHash('sha256').update(buffer).digest('hex'),
})

async function downloadBy(page: Page, tap: () => Promise<void>) {
  const [download] = await Promise.all([page.waitForEvent('download'), tap()])
  return download
}

/** The description of the page's only stage. Null while it is being written. */
const stagedAbout = (page: Page) =>
  page
    .evaluate(async () => {
      const stages: any = await (
        await navigator.storage.getDirectory()
      ).getDirectoryHandle('hyperferry')
      const about = await (await stages.values().next()).value.getFileHandle('about.json')
      return JSON.parse(await (await about.getFile()).text())
    })
    .catch(() => null)

test('thirty photos are seen on both sides, and go to the gallery with one tap @slow', async ({
  phone,
}) => {
  const sender = await phone(undefined, { before: shareSheet })
  const chosen = await photos(sender, 30)
  const { link } = await share(sender, chosen as any)
  await expectLoaded(sender, 'thumbnail', 30)
  await expect(button(sender, 'Copy link')).toBeInViewport({ ratio: 1 })
  await expect(sender.getByTestId('come-back')).toBeInViewport({ ratio: 1 })
  await inspect(sender, 'photos-shared')

  const receiver = await phone(link, { userAgent: IPHONE, before: shareSheet })
  const downloads: string[] = []
  receiver.on('download', (download) => downloads.push(download.suggestedFilename()))
  await expectLoaded(receiver, 'thumbnail', 30)
  await expect(receiver.getByTestId('accept')).toBeInViewport({ ratio: 1 })
  await button(receiver, 'IMG_0002.jpg').tap()
  await expect(receiver.getByTestId('offer-total')).toContainText('29 files')
  await inspect(receiver, 'photos-offer')
  await receiver.getByTestId('accept').tap()
  await expectState(sender, 'done')

  const taken = chosen.toSpliced(1, 1)
  await expectLoaded(receiver, 'received-picture', 29)
  await expect(receiver.getByTestId('outcome')).toContainText('Not saved to your device yet')
  await expect(receiver.locator('.primary')).toHaveText(['Save to gallery'])
  await expect(receiver.getByTestId('save-gallery')).toBeInViewport({ ratio: 1 })
  await inspect(receiver, 'photos-received')
  await receiver.getByTestId('save-gallery').tap()
  await expect.poll(() => sheets(receiver)).toEqual([taken.map(asShared)])
  await expect(receiver.getByTestId('outcome')).toContainText('Look in your gallery')
  expect(downloads).toEqual([])

  await expect.poll(() => stagedAbout(receiver)).toMatchObject({ unsaved: false })

  // A phone may throw the tab away at any time.
  await receiver.reload()
  await expectLoaded(receiver, 'received-picture', 29)
  await expect(receiver.getByTestId('leftover')).toContainText('A spare copy')
  const zip = await downloadBy(receiver, () => button(receiver, 'Save again').tap())
  expect(zip.suggestedFilename()).toMatch(/^29 photos \d{4}-\d\d-\d\d\.zip$/)
  expect(readTree(unzipped(await zip.path()))).toEqual(
    Object.fromEntries(taken.map(({ name, buffer }) => [name, buffer.toString('latin1')])),
  )
})

test('photos that are not saved yet outlast opening their link again @slow', async ({ phone }) => {
  const sender = await phone()
  const { link } = await share(sender, (await photos(sender, 2)) as any)
  await sender.getByRole('article').getByLabel('Allow several receivers').tap()
  const receiver = await phone(link, { before: shareSheet })
  await receiver.getByTestId('accept').tap()
  await expectState(receiver, 'done')
  await receiver.goto('about:blank')
  await receiver.goto(link)
  await receiver.getByTestId('decline').tap()
  await expectState(receiver, 'failed')
  await receiver.reload()
  await expectLoaded(receiver, 'received-picture', 2)
  await expect(receiver.getByTestId('save-gallery')).toBeInViewport({ ratio: 1 })
  await inspect(receiver, 'photos-left')
  const asked = receiver.waitForEvent('dialog').then((it) => it.dismiss().then(() => it.message()))
  await receiver.getByTestId('leftover-discard').tap()
  expect(await asked).toContain('not saved this yet')
  expect(await stagedAbout(receiver)).toMatchObject({ unsaved: true })
})

test('Android’s share sheet gets ten at a tap, and a refusal leaves the download @slow', async ({
  phone,
}) => {
  const sender = await phone()
  const chosen = await photos(sender, 12)
  const { link } = await share(sender, chosen as any)
  const receiver = await phone(link, { userAgent: ANDROID, before: shareSheet })
  await receiver.getByTestId('accept').tap()
  await button(receiver, 'Save to gallery (1 to 10 of 12)').tap()
  await button(receiver, 'Save to gallery (11 to 12 of 12)').tap()
  const all = chosen.map(asShared)
  await expect.poll(() => sheets(receiver)).toEqual([all.slice(0, 10), all.slice(10)])

  await receiver.evaluate(() => {
    navigator.share = () => Promise.reject(new DOMException('', 'NotAllowedError'))
  })
  await receiver.getByTestId('save-gallery').tap()
  await expect(receiver.getByTestId('error')).toContainText('Download them instead')
  await inspect(receiver, 'gallery-refused')
  const zip = await downloadBy(receiver, () => button(receiver, 'Download all as one ZIP').tap())
  expect(Object.keys(readTree(unzipped(await zip.path())))).toHaveLength(12)
})

test('thumbnails are the right way up, and each file can be viewed, played or saved alone', async ({
  phone,
}) => {
  const sender = await phone()
  const [lying, standing] = await photos(sender, 2)
  const files = [
    lying,
    upright(standing),
    fakeFile('broken.jpg', 'not a photo'),
    fakeFile('notes.txt', 'High tide\rat noon'),
    await video(sender),
  ]
  const receiver = await phone((await share(sender, files as any)).link)
  for (const page of [sender, receiver]) {
    await expectLoaded(page, 'thumbnail', 3)
    const thumbnails = await page.getByTestId('thumbnail').all()
    expect(await Promise.all(thumbnails.map((image) => image.evaluate(measure)))).toEqual([
      { width: 256, height: 192, top: 'other' },
      { width: 192, height: 256, top: 'red' },
      { width: 256, height: 144, top: 'blue' },
    ])
  }
  await inspect(receiver, 'mixed-offer')

  // With no share sheet, Accept ends as one download.
  expect((await accept(receiver)).suggestedFilename()).toBe('IMG_0001 and 4 more.zip')
  await expect(receiver.getByTestId('save-one')).toHaveCount(5)
  await expect(receiver.getByTestId('save-gallery')).toHaveCount(0)
  await inspect(receiver, 'mixed-received')
  for (const { name, buffer } of files) {
    const one = await downloadBy(receiver, () => button(receiver, `Download ${name}`).tap())
    expect([one.suggestedFilename(), readFileSync(await one.path())]).toEqual([name, buffer])
  }

  const dialog = receiver.getByRole('dialog')
  await button(receiver, 'IMG_0002.jpg').tap()
  await expectLoaded(receiver, 'preview-image', 1)
  await inspect(receiver, 'viewer')
  await button(dialog, 'Close').tap()
  await button(receiver, 'waves.webm').tap()
  await dialog.getByTestId('preview-video').evaluate((player: HTMLVideoElement) => player.play())
  await button(dialog, 'Close').tap()
  await button(receiver, 'View notes.txt').tap()
  expect(await dialog.getByTestId('received-text').textContent()).toBe('High tide\nat noon')
  await button(dialog, 'Close').tap()
  await button(receiver, 'broken.jpg').tap()
  await expect(dialog).toContainText('cannot show this file')
})

for (const way of ['opfs', 'stream', 'memory']) {
  test(`one file of a large transfer by ${way} is saved alone @slow`, async ({
    phone,
    gateway,
  }) => {
    const folder = tempFolder()
    const files = [
      noiseFile(33 * MIB, join(folder, 'a.bin')),
      noiseFile(999, join(folder, 'b.bin')),
    ]
    const { hash } = await share(await phone(), files)
    const receiver = await phone(`${gateway.url}?save=${way}${hash}`)
    await accept(receiver)
    const one = await downloadBy(receiver, () => button(receiver, 'Download b.bin').tap())
    expect(readFileSync(await one.path())).toEqual(readFileSync(files[1]))
  })
}

test('with 1,000 photos, neither the link nor Accept waits for a thumbnail @slow', async ({
  phone,
}) => {
  const sender = await phone(undefined, {
    before: () => {
      const decode = createImageBitmap
      const allowed = new Promise((resolve) => ((window as any).allowDecoding = resolve))
      ;(window as any).createImageBitmap = (blob) => allowed.then(() => decode(blob))
    },
  })
  const folder = tempFolder()
  const some = await photos(sender, 10)
  for (let n = 0; n < 1000; n++) writeFileSync(join(folder, `${n}.jpg`), some[n % 10].buffer)
  await sender.getByTestId('folder-input').setInputFiles(folder)
  const receiver = await phone((await inviteOf(sender)).link)
  const button = receiver.getByTestId('accept')
  await expect(button).toBeEnabled()
  await expect(sender.getByTestId('thumbnail')).toHaveCount(0)
  const place = await button.boundingBox()

  await sender.evaluate(() => (window as any).allowDecoding())
  for (const page of [sender, receiver]) await expectLoaded(page, 'thumbnail', MAX_THUMBNAILS)
  expect(await button.boundingBox()).toEqual(place)
  const zip = await accept(receiver)
  expect(Object.keys(readTree(unzipped(await zip.path())))).toHaveLength(1000)
})

test('a sender who makes no thumbnails leaves no empty grid @slow', async ({ phone, gateway }) => {
  const receiver = await phone()
  const folder = tempFolder()
  for (const { name, buffer } of await photos(receiver, 2))
    writeFileSync(join(folder, name), buffer)
  const sender = hyperferry(['send', folder, '--bootstrap', gateway.bootstrap!])
  await receiver.goto(gateway.url + (await sender.waitFor(/#[\w-]+(?=\n)/))[0])
  await expectState(receiver, 'offered')
  await expect(receiver.getByLabel('Photos and videos')).toHaveCount(0)
  await accept(receiver)
  await expectLoaded(receiver, 'received-picture', 2)
})
