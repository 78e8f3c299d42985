// Redraws docs/screenshot.png from the built product: `npm run build && npx tsx test/screenshot.ts`.
import { join } from 'node:path'
import { chromium, type Page } from 'playwright'
import { MIB } from '../shared/limits.ts'
import { CHROMIUM_ARGS, findChromium } from './support/browser.ts'
import { noiseFile } from './support/files.ts'
import { startGateway } from './support/gateway.ts'
import { startLink } from './support/link.ts'
import { ROOT, tempFolder } from './support/process.ts'

const HEIGHT = 700

const gateway = await startGateway(['--public-url', 'https://ferry.example/'])
const link = await startLink(gateway.port)
const browser = await chromium.launch({ executablePath: findChromium(), args: CHROMIUM_ARGS })

async function open(url: string, width: number, colorScheme: 'light' | 'dark') {
  const viewport = { width, height: HEIGHT }
  const page = await browser.newPage({ viewport, colorScheme, locale: 'en' })
  await page.goto(url)
  await page.locator('[data-testid=connection][data-state=online]').waitFor()
  return page
}

async function picture(page: Page) {
  const png = await page.screenshot({ animations: 'disabled' })
  return `<img src="data:image/png;base64,${png.toString('base64')}">`
}

const file = noiseFile(48 * MIB, join(tempFolder(), 'Harbour plans.pdf'))
const first = await picture(await open(gateway.url, 360, 'light'))
const sender = await open(gateway.url, 720, 'light')
await sender.getByTestId('file-input').setInputFiles(file)
const { hash } = new URL(await sender.getByTestId('share-link').innerText())
const receiver = await open(link.url + hash, 360, 'dark')
const midway = link.holdAt('down', 31 * MIB)
await receiver.getByTestId('accept').click()
await midway
await sender.waitForFunction(() => parseInt(document.title) >= 55)
const pictures = [first, await picture(sender), await picture(receiver)]

const sheet = await browser.newPage({ viewport: { width: 1536, height: HEIGHT + 48 } })
await sheet.setContent(`<style>
  body { display: flex; gap: 24px; margin: 24px; background: #b5dad7 }
  img { border-radius: 18px }
</style>${pictures.join('')}`)
await sheet.screenshot({ path: join(ROOT, 'docs/screenshot.png') })

await browser.close()
link.close()
await gateway.kill()
