import { expect } from '@playwright/test'
import { CHROMIUM_ARGS, findChromium } from '../../../support/browser.ts'
import { noiseFile } from '../../../support/files.ts'
import { button } from '../../../support/screens.ts'
import { share, test } from '../../../support/tabs.ts'

const HOST = 'ferry.lan'

test.use({
  launchOptions: {
    executablePath: findChromium(),
    args: [...CHROMIUM_ARGS, '--no-proxy-server', `--host-resolver-rules=MAP ${HOST} 127.0.0.1`],
  },
})

test('on plain HTTP, copying works and the link’s reach is stated @slow', async ({
  tab,
  gateway,
}) => {
  const page = await tab(`http://${HOST}:${gateway.port}/`)
  expect(await page.evaluate(() => navigator.clipboard)).toBeUndefined()
  const { link, code } = await share(page, noiseFile(1))
  await expect(page.getByTestId('reach')).toContainText('private network')

  const field = page.getByTestId('receive-input')
  for (const [name, text] of [
    ['Copy link', link],
    ['Copy code', code],
  ]) {
    await button(page, name).click()
    await expect(button(page, 'Copied').last()).toBeFocused()
    await field.clear()
    await field.press('ControlOrMeta+v')
    await expect(field).toHaveValue(text)
  }
})
