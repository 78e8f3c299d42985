import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { chromium } from 'playwright'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { CHROMIUM_ARGS, findChromium } from '../support/browser.ts'
import { expectPage, freshCheckout, NEWCOMER, succeed } from '../support/checkout.ts'
import { whenServing } from '../support/gateway.ts'
import { handOver } from '../support/handover.ts'
import { run } from '../support/process.ts'

let cwd
beforeAll(() => void (cwd = freshCheckout()))

function npm(...args) {
  const running = run('npm', [...args, '--', '--port', '0'], { cwd, env: NEWCOMER })
  onTestFinished(() => running.stop())
  return running
}

test('npm start alone installs, builds and serves, and hands SIGTERM to the gateway', async () => {
  const gateway = await whenServing(npm('start'))
  expect(/https?:\S+/.exec(gateway.stdout())[0]).toBe(gateway.url)
  expect(gateway.stdout()).toContain('Keeper:  sealed copies are kept in .parcels')
  await expectPage(gateway.url)
  await handOver({ url: gateway.url })
  const { code, stderr } = await gateway.stop()
  expect(stderr).toContain('"msg":"stopped"')
  expect(code).toBe(0)
  expect(await succeed('git', ['status', '--porcelain'], { cwd })).toBe('')
})

test('a later npm start builds only what has changed', async () => {
  await succeed('npm', ['run', 'build'], { cwd })
  appendFileSync(join(cwd, 'gateway/server/command.ts'), '// changed\n')
  const gateway = await whenServing(npm('start'))
  expect(gateway.stderr().match(/^(Installing|Building) .*/gm)).toEqual(['Building the command'])
})

test('npm run dev shows an edit without a reload, in a page that can share', async () => {
  const [url] = await npm('run', 'dev').waitFor(/http:\S+/)
  const browser = await chromium.launch({ executablePath: findChromium(), args: CHROMIUM_ARGS })
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  page.setDefaultTimeout(120_000)
  await page.goto(url)
  await page.getByTestId('file-input').setInputFiles(join(cwd, 'LICENSE'))
  await page.getByTestId('share-code').waitFor()

  await page.evaluate(() => (window.sameDocument = true))
  appendFileSync(join(cwd, 'web/ui/App.svelte'), '<p>Freshly edited</p>\n')
  await page.getByText('Freshly edited').waitFor()
  expect(await page.evaluate(() => window.sameDocument)).toBe(true)
})
