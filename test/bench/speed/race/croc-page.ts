/** croc's own page, from tab to tab, timed as Hyperferry's is: from accepting to a whole download. */
import { startChromium } from '../chromium.ts'
import { appears, open } from '../page.ts'
import type { Result, Trial } from '../trial.ts'
import { CROC_PORTS, startCrocRelay } from './terminals.ts'
import { startServer } from './tools.ts'

const PORT = 8080
const HOST = `127.0.0.1:${PORT}`
const SEND = '.send-panel .primary-button:enabled'
/** Of the offer's three buttons, the one that needs no folder picker. */
const DOWNLOAD = '.receive-panel .button-pair.three button:nth-child(2)'

export async function crocPage(trial: Trial): Promise<Result> {
  await startCrocRelay(trial)
  const args = ['serve', '--relay', '127.0.0.1', '--ports', CROC_PORTS.join(), HOST]
  await startServer(trial, 'croc', args, [PORT])
  const chromium = await startChromium(trial)

  const sender = await chromium.tab('sending tab')
  await open(sender, `http://${HOST}/`, '.send-panel')
  await (await sender.$('input[type=file]'))!.uploadFile(await trial.sample())
  await sender.locator(SEND).click()
  await sender.waitForSelector('::-p-text(Waiting for recipient)', { timeout: 0 })
  const code = await sender.$eval('input#send-code', (input) => input.value)

  const receiver = await chromium.tab('receiving tab')
  await open(receiver, `http://${HOST}/?code=${code}`, DOWNLOAD)
  const result = await trial.clock(async () => {
    const done = appears(receiver, '.receive-panel .status-message.done')
    await Promise.all([chromium.downloaded(), done, receiver.click(DOWNLOAD)])
  })
  await trial.verify(chromium.downloads)
  return result
}
