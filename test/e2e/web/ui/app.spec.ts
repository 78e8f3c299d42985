import { expect } from '@playwright/test'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { catalogueOf } from '../../../support/catalogue.ts'
import { noiseFile } from '../../../support/files.ts'
import { ROOT } from '../../../support/process.ts'
import { button, expectFits, PHONE, photograph } from '../../../support/screens.ts'
import { enter, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

for (const [locale, language, size] of [
  ['es-ES', 'es', '1,2 MB'],
  ['de-AT', 'de', '1,2 MB'],
  ['zh-CN', 'zh', '1.2 MB'],
  ['fi-FI', 'en', '1.2 MB'],
]) {
  test(`a browser set to ${locale} gets the page in ${language} @slow`, async ({ tab }) => {
    const t = await catalogueOf(language)
    const page = await tab(undefined, { locale, viewport: PHONE })
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(t.headline)
    await expect(page.locator('html')).toHaveAttribute('lang', new RegExp(`^${language}`))
    await expect(page.getByTestId('connection')).toContainText(t.networks.local)
    await expectFits(page, 'first')
    await photograph(page, `${language}-first`)

    const { link } = await share(page, noiseFile(1_234_000))
    await button(page.getByRole('article'), t.options).click()
    await page.getByLabel(t.several).check()
    await enter(page, link)
    await expect(page.getByTestId('accept')).toHaveText(t.accept)
    await expect(page.getByRole('article').first()).toContainText(size)
    await enter(page, '?')
    await expect(page.getByTestId('error')).toHaveText(t.errors['bad-invite'])
    await expectFits(page, 'busy')
    await photograph(page, `${language}-busy`)
  })
}

test('the manifest makes the page installable, with icons of the stated sizes', async ({ tab }) => {
  const page = await tab()
  const session = await page.context().newCDPSession(page)
  const { errors, data, url } = await session.send('Page.getAppManifest')
  expect(errors).toEqual([])
  const { icons, display } = JSON.parse(data!)
  expect(display).toBe('standalone')
  const bitmaps = icons.filter(({ type }) => type === 'image/png')
  expect(bitmaps.map(({ sizes, purpose = 'any' }) => `${sizes} ${purpose}`)).toEqual([
    '192x192 any',
    '512x512 any',
    '512x512 maskable',
  ])
  for (const { src, sizes } of bitmaps) {
    const png = await (await page.request.get(new URL(src, url).href)).body()
    expect(`${png.readUInt32BE(16)}x${png.readUInt32BE(20)}`).toBe(sizes)
  }
})

test('the first screen needs at most 60 KB and no engine, and all of it 350 KB', async ({
  browser,
  gateway,
}) => {
  const built = join(ROOT, 'dist/web')
  const weigh = (files: string[]) =>
    files.reduce((sum, file) => sum + gzipSync(readFileSync(join(built, file))).length, 0)

  const page = await browser.newPage({ locale: 'de', serviceWorkers: 'block' })
  const fetched = new Set<string>()
  const complaints: string[] = []
  await page.route(/./, (route) => {
    const file = route.request().url().replace(gateway.url, '') || 'index.html'
    if (file.startsWith('assets/engine-')) return
    fetched.add(file)
    return route.continue()
  })
  page.on('console', (message) => complaints.push(message.text()))
  await page.goto(gateway.url, { waitUntil: 'domcontentloaded' })
  await expect(page.getByTestId('receive-input')).toBeVisible()
  expect(complaints.filter((text) => /Content Security Policy/.test(text))).toEqual([])
  await page.close()

  expect(weigh([...fetched])).toBeLessThan(60_000)
  const all = readdirSync(built, { recursive: true, encoding: 'utf8' })
  expect(weigh(all.filter((file) => /\.(?!gz$|br$)\w+$/.test(file)))).toBeLessThan(350_000)
})
