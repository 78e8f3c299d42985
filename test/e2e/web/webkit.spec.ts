import { expect, type Page } from '@playwright/test'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { MIB } from '../../../shared/limits.ts'
import {
  AWKWARD_NAMES,
  hashOf,
  noiseFile,
  readTree,
  unzipped,
  writeTree,
} from '../../support/files.ts'
import { startGateway } from '../../support/gateway.ts'
import { expectLoaded, measure, photos, upright } from '../../support/phone.ts'
import { tempFolder } from '../../support/process.ts'
import { fakeFile, PHONE } from '../../support/screens.ts'
import {
  accept,
  expectSame,
  expectState,
  RESUME_BUDGET,
  RESUME_BYTES,
  share,
  test as base,
} from '../../support/tabs.ts'
import { hasWebKit, withWebKit, type WebKit } from '../../support/webkit/launch.ts'

// eslint-disable-next-line no-empty-pattern
const test = base.extend<{ webkit: WebKit }>({ webkit: ({}, use) => withWebKit(use) })

test.skip(!hasWebKit(), 'WebKitWebDriver, Xvfb or the Python bindings of WebKitGTK are missing')

/** WebKitGTK cannot stage, so left to itself the page saves from memory. */
const ROUTES = [
  { way: 'memory', query: '', from: /^blob:/ },
  { way: 'stream', query: '?save=stream', from: /\/download\// },
]

async function pick(webkit: WebKit, url: string, ...files: string[]) {
  await webkit.goto(url)
  await webkit.type('file-input', files.join('\n'))
  return new URL(await webkit.text('share-link')).hash
}

async function receive(webkit: WebKit, url: string) {
  await webkit.goto(url)
  await webkit.click('accept')
  return webkit.prompt()
}

const done = (webkit: WebKit) => webkit.find('transfer', '[data-state="done"]')

async function expectSaves(download: { save(): Promise<string> }, file: string) {
  expect(await hashOf(await download.save())).toBe(await hashOf(file))
}

async function expectFits(webkit: WebKit) {
  expect(await webkit.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
    PHONE.width,
  )
}

test('WebKit sends to Chromium @slow', async ({ webkit, tab, gateway }) => {
  const file = noiseFile(9 * MIB + 5)
  const receiver = await tab(gateway.url + (await pick(webkit, gateway.url, file)))
  await expectFits(webkit)
  await expectSame(await accept(receiver), file)
  await done(webkit)
})

test('WebKit receives by a code @slow', async ({ webkit, tab, gateway }) => {
  const file = noiseFile(MIB)
  const { code } = await share(await tab(), file)
  await webkit.goto(gateway.url)
  await webkit.type('receive-input', code)
  await webkit.click('receive-submit')
  await webkit.click('accept')
  await expectSaves(await webkit.prompt(), file)
})

test('WebKit goes on sending after a cut socket @slow', async ({ webkit, tab, link, gateway }) => {
  const file = noiseFile(RESUME_BYTES)
  const path = await link()
  const receiver = await tab(gateway.url + (await pick(webkit, path.url, file)))
  const halfway = path.holdAt('up', RESUME_BYTES / 2)
  await expectSame(await accept(receiver, () => halfway.then(path.cut)), file)
  await webkit.find('transfer', '[data-state="done"][data-path="relay"]')
  expect(path.bytes.up).toBeLessThan(RESUME_BUDGET)
})

test('WebKit leaves a copy, and collects one @slow', async ({ webkit }) => {
  const gateway = await startGateway(['--keeper', tempFolder()])
  try {
    const file = noiseFile(9 * MIB + 5)
    const hash = await pick(webkit, gateway.url, file)
    await webkit.click('leave-copy')
    await webkit.find('left')
    await expectFits(webkit)
    await expectSaves(await receive(webkit, gateway.url + hash), file)
    await webkit.find('transfer', '[data-state="done"][data-path="keeper"]')
  } finally {
    await gateway.kill()
  }
})

for (const { way, query, from } of ROUTES) {
  test.describe(`by ${way}, WebKit`, () => {
    test('receives by a link @slow', async ({ webkit, tab, gateway }) => {
      const file = noiseFile(9 * MIB + 5)
      const sender = await tab()
      const download = await receive(webkit, gateway.url + query + (await share(sender, file)).hash)
      expect(download.url).toMatch(from)
      await expectSaves(download, file)
      await done(webkit)
      await expectState(sender, 'done')
      await expectFits(webkit)
    })

    test('saves several files as a ZIP, and one alone @slow', async ({ webkit, tab, gateway }) => {
      const tree = { 'first.txt': 'tide'.repeat(MIB), '報告.txt': 'ebb', nothing: '' }
      const folder = writeTree(tree)
      const { hash } = await share(
        await tab(),
        Object.keys(tree).map((name) => join(folder, name)),
      )
      const archive = await receive(webkit, gateway.url + query + hash)
      expect(archive.name).toMatch(/\.zip$/)
      expect(readTree(unzipped(await archive.save()))).toEqual(tree)

      await webkit.click('save-one', '[aria-label*="報告.txt"]')
      const one = await webkit.prompt()
      expect(one.name).toBe('報告.txt')
      await expectSaves(one, join(folder, '報告.txt'))
    })

    test('goes on receiving after a cut socket @slow', async ({ webkit, tab, link }) => {
      const file = noiseFile(RESUME_BYTES)
      const path = await link()
      const { hash } = await share(await tab(), file)
      const [download] = await Promise.all([
        receive(webkit, path.url + query + hash),
        path.holdAt('down', RESUME_BYTES / 2).then(path.cut),
      ])
      await expectSaves(download, file)
      expect(path.bytes.down).toBeLessThan(RESUME_BUDGET)
    })

    test('saves again after a cancelled prompt @slow', async ({ webkit, tab, gateway }) => {
      const file = noiseFile(3 * MIB)
      const { hash } = await share(await tab(), file)
      const download = await receive(webkit, gateway.url + query + hash)
      await done(webkit)
      await download.cancel()
      const said = await webkit.text('transfer')
      expect(said).toContain('Handed to your browser’s downloads')
      expect(said).not.toMatch(/saved/i)
      expect(await webkit.text('save-one')).toContain('Save again')
      await webkit.click('save-one')
      await expectSaves(await webkit.prompt(), file)
    })

    test('suggests the name that the page shows @slow', async ({ webkit, tab, gateway }) => {
      const sender = await tab()
      for (const name of AWKWARD_NAMES) {
        const { hash } = await share(sender, fakeFile(name) as any)
        const download = await receive(webkit, gateway.url + query + hash)
        await download.save()
        expect.soft(await webkit.text('outcome', ' bdi'), name).toBe(download.name)
        await expect(sender.getByTestId('share-link')).toHaveCount(0)
      }
    })
  })
}

test('WebKit tries again after a stream’s prompt is cancelled midway @slow', async ({
  webkit,
  tab,
  link,
}) => {
  const file = noiseFile(24 * MIB)
  const path = await link()
  const sender = await tab()
  const { hash } = await share(sender, file)
  const [download] = await Promise.all([
    receive(webkit, `${path.url}?save=stream${hash}`),
    path.holdAt('down', 12 * MIB),
  ])
  await download.cancel()
  path.release()
  const said = await webkit.text('transfer', '[data-state="failed"]')
  expect(said).toContain('the download was stopped')
  expect(said).not.toMatch(/Saved|Handed|[Ff]ree some space/)
  await expect(sender.getByTestId('transfer')).toContainText('The receiver could not save the data')

  expect(await webkit.text('transfer', ' button.primary')).toContain('Try again')
  await webkit.click('transfer', ' button.primary')
  await webkit.click('accept')
  await expectSaves(await webkit.prompt(), file)
  await done(webkit)
  await expectState(sender, 'done')
})

const THUMBNAILS = [
  { width: 256, height: 192, top: 'other' },
  { width: 192, height: 256, top: 'red' },
]

/** The paths of a photo that lies, and of one that its EXIF data stands up. */
async function twoPhotos(painter: Page) {
  const [lying, standing] = await photos(painter, 2)
  const folder = tempFolder()
  return [lying, upright(standing)].map(({ name, buffer }) => {
    writeFileSync(join(folder, name), buffer)
    return join(folder, name)
  })
}

test('WebKit makes thumbnails the right way up @slow', async ({ webkit, tab, gateway }) => {
  const receiver = await tab()
  await receiver.goto(
    gateway.url + (await pick(webkit, gateway.url, ...(await twoPhotos(receiver)))),
  )
  await expectLoaded(receiver, 'thumbnail', 2)
  const images = await receiver.getByTestId('thumbnail').all()
  expect(await Promise.all(images.map((image) => image.evaluate(measure)))).toEqual(THUMBNAILS)
})

test('WebKit shows the thumbnails of an offer @slow', async ({ webkit, tab }) => {
  const sender = await tab()
  await webkit.goto((await share(sender, await twoPhotos(sender))).link)
  const loaded = () =>
    webkit.evaluate(() =>
      [...document.querySelectorAll<HTMLImageElement>('[data-testid="thumbnail"]')].filter(
        (image) => image.complete && image.naturalWidth > 0,
      ),
    )
  await expect.poll(loaded).toHaveLength(2)
  const measured = (await loaded()).map((image) => webkit.evaluate(measure, image))
  expect(await Promise.all(measured)).toEqual(THUMBNAILS)
  await expectFits(webkit)
})
