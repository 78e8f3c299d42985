import { expect } from '@playwright/test'
import { truncateSync } from 'node:fs'
import { MIB } from '../../../../shared/limits.ts'
import { CHROMIUM_ARGS, findChromium } from '../../../support/browser.ts'
import { noiseFile } from '../../../support/files.ts'
import { startGateway } from '../../../support/gateway.ts'
import { tempFolder } from '../../../support/process.ts'
import { accept, expectSame, share, test } from '../../../support/tabs.ts'

const HOST = 'ferry.test'

test.use({
  launchOptions: {
    executablePath: findChromium(),
    args: [...CHROMIUM_ARGS, '--no-proxy-server', `--host-resolver-rules=MAP ${HOST} 127.0.0.1`],
  },
})

test('on plain HTTP, a reloaded sender keeps its invite, and the file arrives @slow', async ({
  tab,
  gateway,
}) => {
  const file = noiseFile(3 * MIB)
  const sender = await tab(`http://${HOST}:${gateway.port}/`)
  expect(await sender.evaluate(() => isSecureContext)).toBe(false)
  const invite = await share(sender, file)

  const beside = await sender.context().newPage()
  await beside.goto(sender.url())
  expect((await share(beside, file)).code).not.toBe(invite.code)

  await sender.reload()
  expect(await share(sender, file)).toEqual(invite)
  await expectSame(await accept(await tab(`http://${HOST}:${gateway.port}/${invite.hash}`)), file)
})

test('on plain HTTP, the size limit is stated before the transfer starts @slow', async ({
  tab,
  gateway,
}) => {
  const file = noiseFile(0)
  truncateSync(file, 300 * MIB)
  const { hash } = await share(await tab(), file)
  const receiver = await tab(`http://${HOST}:${gateway.port}/${hash}`)
  await expect(receiver.getByTestId('accept')).toBeDisabled()
  await expect(receiver.getByTestId('transfer')).toContainText(/256|268/)
})

test('on plain HTTP, which has no WebCrypto, a copy is left for a page that has it @slow', async ({
  tab,
}) => {
  const gateway = await startGateway(['--keeper', tempFolder()])
  try {
    const file = noiseFile(3 * MIB + 1)
    const plain = `http://${HOST}:${gateway.port}/`
    const sender = await tab(plain)
    const { hash } = await share(sender, file)
    await sender.getByTestId('leave-count').selectOption('2')
    await sender.getByTestId('leave-copy').click()
    await expect(sender.getByTestId('left')).toBeVisible()
    await sender.close()
    for (const url of [gateway.url, plain])
      await expectSame(await accept(await tab(url + hash)), file)
  } finally {
    await gateway.kill()
  }
})
