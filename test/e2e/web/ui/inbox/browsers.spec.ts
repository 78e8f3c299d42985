import { expect, type Page } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { CHROMIUM_ARGS, findChromium, findFirefox } from '../../../../support/browser.ts'
import { writeTree } from '../../../../support/files.ts'
import { isDownloaded, launchFirefox } from '../../../../support/firefox.ts'
import { besides, expectPresent, requestLink, take, test } from '../../../../support/inboxes.ts'
import { tempFolder } from '../../../../support/process.ts'
import { fakeFile } from '../../../../support/screens.ts'
import { hasWebKit, withWebKit } from '../../../../support/webkit/launch.ts'

const HOST = 'ferry.test'

test.use({
  launchOptions: {
    executablePath: findChromium(),
    args: [...CHROMIUM_ARGS, '--no-proxy-server', `--host-resolver-rules=MAP ${HOST} 127.0.0.1`],
  },
})

interface Guest {
  goto(url: string): Promise<unknown>
  choose(testid: string, file: string): Promise<unknown>
  click(testid: string): Promise<unknown>
  /** Accepts the offer, and gives the saved file's path. */
  take(name: string): Promise<string>
}

/** A guest answers a request, is sent something back, is remembered, and is reached after a reload. */
async function tour(host: Page, guest: Guest, url: string) {
  await guest.goto(url + (await requestLink(host)).hash)
  await guest.choose('file-input', join(writeTree({ 'one.txt': 'one.txt' }), 'one.txt'))
  await take(host, 'one.txt')
  await host.getByTestId('remember-device').click()
  await guest.click('remember-device')
  await expectPresent(host)
  await host.getByTestId('send-back').setInputFiles(fakeFile('two.txt'))
  expect(readFileSync(await guest.take('two.txt'), 'utf8')).toBe('two.txt')
  await guest.goto(url)
  await host.getByTestId('device-input').setInputFiles(fakeFile('three.txt'))
  expect(readFileSync(await guest.take('three.txt'), 'utf8')).toBe('three.txt')
}

test('WebKit takes part in requests, replies and devices @slow', async ({ tab, gateway }) => {
  test.skip(!hasWebKit(), 'WebKitWebDriver, Xvfb or the Python bindings of WebKitGTK are missing')
  await withWebKit(async (webkit) => {
    const take = async () => (await webkit.click('accept'), (await webkit.prompt()).save())
    await tour(await tab(), { ...webkit, choose: webkit.type, take }, gateway.url)
  })
})

test('Firefox takes part in requests, replies and devices @slow', async ({ tab, gateway }) => {
  test.skip(!findFirefox(), 'Firefox is not on PATH')
  const downloads = tempFolder()
  const firefox = await launchFirefox(downloads)
  try {
    const page = await firefox.newPage()
    const find = (id: string): Promise<any> =>
      page.waitForSelector(`[data-testid="${id}"]`, { timeout: 90_000 })
    const click = async (id: string) => (await find(id)).evaluate((node) => node.click())
    const guest: Guest = {
      click,
      goto: (url) => page.goto(url),
      choose: async (id, file) => (await find(id)).uploadFile(file),
      async take(name) {
        await click('accept')
        await expect.poll(() => isDownloaded(downloads, name)).toBe(true)
        return join(downloads, name)
      },
    }
    await tour(await tab(), guest, gateway.url)
  } finally {
    await firefox.close()
  }
})

test('on plain HTTP, which has no Web Locks, two tabs still give one question @slow', async ({
  tab,
  gateway,
}) => {
  const first = await tab(`http://${HOST}:${gateway.port}/`)
  const { hash } = await requestLink(first)
  const last = await besides(first)
  await expect(last.getByTestId('request-link')).toBeVisible()
  const sender = await tab(gateway.url + hash)
  await sender.getByTestId('file-input').setInputFiles(fakeFile('plain.txt'))
  await take(last, 'plain.txt')
  await expect(first.getByRole('article')).toHaveCount(0)
})
