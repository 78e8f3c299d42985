import { chromium, expect } from '@playwright/test'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { encode } from 'uqr'
import { CHROMIUM_ARGS, findChromium } from '../../../support/browser.ts'
import { noiseFile } from '../../../support/files.ts'
import { test, TOUCH } from '../../../support/phone.ts'
import { tempFolder } from '../../../support/process.ts'
import { button, inspect } from '../../../support/screens.ts'
import { accept, enter, expectSame, expectState, inviteOf, share } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

for (const locale of ['en', 'de', 'es', 'zh']) {
  test(`the first screen has no jargon, and keeps the scripts’ switches apart (${locale})`, async ({
    phone,
  }) => {
    const page = await phone(undefined, { locale })
    await expect(page.getByTestId('connection')).toHaveAttribute('data-state', 'online')
    expect(await page.locator('body').innerText()).not.toMatch(
      /topic|DHT|gateway|\bthema|\btema\b|pasarela|主题|网关/i,
    )
    await expect(page.getByTestId('receive-submit')).toBeInViewport({ ratio: 1 })
    for (const id of ['open-mode', 'receive-open']) {
      await page.getByRole('contentinfo').getByTestId(id).tap()
      await expect(page.getByTestId(id)).toBeChecked()
    }
  })
}

test('Back from Lookup returns to the first screen, with the share alive @slow', async ({
  phone,
}) => {
  const file = noiseFile(100)
  const page = await phone()
  const invite = await share(page, file)
  await page.getByTestId('nav-lookup').tap()
  await expect(page.getByTestId('lookup-input')).toBeVisible()
  await page.goBack()
  expect(await inviteOf(page)).toEqual(invite)
  await page.goForward()
  await page.getByTestId('nav-home').tap()
  await expectSame(await accept(await phone(invite.link)), file)
})

test('a link that was rewritten opens, and is said to be exposed @slow', async ({
  phone,
  gateway,
}) => {
  const sender = await phone()
  const { link, hash } = await share(sender, noiseFile(100))
  const escaped = hash.replace('#', '%23')
  const page = await phone(gateway.url + escaped)
  const opened = async () => {
    await expectState(page, 'offered')
    await expect(page.getByTestId('exposed')).toContainText('a server has seen')
  }
  await opened()
  expect(page.url()).toBe(link)
  await inspect(page, 'exposed')
  await page.getByTestId('decline').tap()

  await page.goto(`${gateway.url}?from=chat${escaped}`)
  await opened()
  await page.getByTestId('decline').tap()
  await enter(page, `https://filter.example/?url=${encodeURIComponent(link)}&data=05`)
  await opened()
})

/** A camera's file, of one frame that shows `text` as a QR code. */
function cameraShowing(text: string) {
  const { data, size } = encode(text, { border: 6 })
  const side = 8 * size
  const light = Buffer.from(
    Array.from({ length: side * side }, (_, at) =>
      data[Math.floor(at / side) >> 3][(at % side) >> 3] ? 40 : 210,
    ),
  )
  const head = `YUV4MPEG2 W${side} H${side} F10:1 Ip A1:1 C420jpeg\nFRAME\n`
  const file = join(tempFolder(), 'camera.y4m')
  writeFileSync(
    file,
    Buffer.concat([Buffer.from(head), light, Buffer.alloc(light.length / 2, 128)]),
  )
  return file
}

for (const shown of ['a link', 'something else']) {
  test(`the scanner loads on demand, reads ${shown}, and lets go of the camera @slow`, async ({
    phone,
    gateway,
  }) => {
    const { link } = await share(await phone(), noiseFile(100))
    const camera = cameraShowing(shown === 'a link' ? link : 'https://menu.example/')
    const fake = [
      '--use-fake-device-for-media-stream',
      `--use-file-for-fake-video-capture=${camera}`,
    ]
    const browser = await chromium.launch({
      executablePath: findChromium(),
      args: [...CHROMIUM_ARGS, ...fake],
    })
    try {
      const context = await browser.newContext({
        ...TOUCH,
        locale: 'en',
        permissions: ['camera'],
        serviceWorkers: 'block',
      })
      const page = await context.newPage()
      const fetched: string[] = []
      page.on('request', (request) => fetched.push(request.url()))
      await page.addInitScript(() => {
        const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices)
        navigator.mediaDevices.getUserMedia = async (wanted) =>
          ((window as any).camera = await open(wanted))
      })
      await page.goto(gateway.url)
      await expect(page.getByTestId('connection')).toHaveAttribute('data-state', 'online')
      expect(fetched.join()).not.toContain('Scanner')
      await page.getByTestId('scan').tap()
      if (shown === 'a link') await expectState(page, 'offered')
      else {
        await expect(page.getByTestId('error')).toContainText('not a Hyperferry link')
        await inspect(page, 'scanner')
        await button(page, 'Close').tap()
      }
      expect(fetched.join()).toContain('Scanner')
      await expect.poll(() => page.evaluate(() => (window as any).camera.active)).toBe(false)
    } finally {
      await browser.close()
    }
  })
}

test('with no camera, the scanner says what to do instead @slow', async ({ phone }) => {
  const page = await phone()
  await page.getByTestId('scan').tap()
  await expect(page.getByTestId('error')).toContainText('type the four words')
  await inspect(page, 'no-camera')
})

test('a config.json is read as editors save it, or is named @slow', async ({ phone }) => {
  const page = await phone(undefined, { serviceWorkers: 'block' })
  const text = '{\r\n  // For links\r\n  "publicUrl": "https://files.example/",\r\n}\r\n'
  let body = Buffer.from(`\ufeff${text}`, 'utf16le')
  await page.route('**/config.json', (route) => route.fulfill({ body }))
  await page.reload()
  expect((await share(page, noiseFile(1))).link).toMatch(/^https:\/\/files\.example\/#/)
  await page.getByTestId('cancel').tap()

  body = Buffer.from("{ gateway: 'https://files.example/' }")
  await page.reload()
  await expect(page.getByTestId('error')).toContainText('config.json')
  await inspect(page, 'bad-config')
})
