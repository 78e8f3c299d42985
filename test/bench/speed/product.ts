/** The shipped build, from a file on disk to a verified file on disk. */
import { watch } from 'node:fs'
import type { Page } from 'puppeteer-core'
import { deferred } from '../../../shared/async.ts'
import { COMMAND } from '../../support/process.ts'
import { startChromium, type Chromium } from './chromium.ts'
import { behindLink } from './link.ts'
import { appears, DONE, open, serve, shareFromTab, testId, watchLongTasks } from './page.ts'
import { FILE_NAME, peakMemory, type Result, type Trial } from './trial.ts'

export async function browsers(trial: Trial): Promise<Result> {
  const gateway = await serve(trial)
  const result = await betweenTabs(trial, gateway.url, gateway.url)
  return { ...result, extra: { ...result.extra, gatewayMemory: peakMemory(gateway.pid) } }
}

/** Two tabs of one browser share a service worker, which runs in the sender's process. These do not. */
export async function twoBrowsers(trial: Trial): Promise<Result> {
  const gateway = await serve(trial)
  return betweenTabs(trial, gateway.url, gateway.url, await startChromium(trial))
}

export async function twoGateways(trial: Trial): Promise<Result> {
  const [from, to] = await Promise.all([serve(trial, 'sending gateway'), serve(trial)])
  return betweenTabs(trial, from.url, to.url)
}

export async function slowLink(trial: Trial): Promise<Result> {
  const gateway = await serve(trial)
  return betweenTabs(trial, gateway.url, await behindLink(trial, gateway.port))
}

export async function terminalToBrowser(trial: Trial): Promise<Result> {
  const gateway = await serve(trial)
  const fragment = await shareFromTerminal(trial)
  return receiveInTab(trial, await startChromium(trial), gateway.url + fragment)
}

export async function terminals(trial: Trial): Promise<Result> {
  return receiveInTerminal(trial, await shareFromTerminal(trial, '--no-direct'))
}

export async function terminalsOverTcp(trial: Trial): Promise<Result> {
  return receiveInTerminal(trial, await shareFromTerminal(trial))
}

/** The clock runs from the first partial file, which follows acceptance, to the final name. */
export async function receiveInTerminal(trial: Trial, fragment: string): Promise<Result> {
  const folder = trial.folder()
  const [begun, named] = [deferred<number>(), deferred<number>()]
  const watcher = watch(folder, (_, name) => {
    begun.resolve(performance.now())
    if (name !== FILE_NAME) return
    named.resolve(performance.now())
    watcher.close()
  })
  trial.defer(() => watcher.close())
  const exited = terminal(trial, 'receiving', 'receive', fragment, folder, '--yes').exited
  const succeeded = exited.then(({ code, stderr }) => {
    if (code !== 0) throw new Error(stderr)
  })
  await Promise.race([begun.promise, succeeded])
  const result = await trial.clock(async () => {
    await Promise.race([named.promise, succeeded])
    return ((await named.promise) - (await begun.promise)) / 1000
  })
  await succeeded
  await trial.verify(folder)
  return result
}

export const terminal = (trial: Trial, side: string, ...args: string[]) =>
  trial.node(`${side} terminal`, [COMMAND, ...args, '--bootstrap', trial.bootstrap])

async function shareFromTerminal(trial: Trial, ...flags: string[]): Promise<string> {
  const sender = terminal(trial, 'sending', 'send', await trial.sample(), ...flags)
  return (await sender.waitFor(/(#\S+)\n/))[1]
}

async function betweenTabs(
  trial: Trial,
  from: string,
  to: string,
  other?: Chromium,
): Promise<Result> {
  const chromium = await startChromium(trial)
  const { tab, fragment } = await shareFromTab(trial, chromium, from)
  return receiveInTab(trial, other ?? chromium, to + fragment, tab)
}

/** The clock runs from the click on Accept until the page says done and the download is whole. */
export async function receiveInTab(trial: Trial, chromium: Chromium, link: string, sender?: Page) {
  const tab = await chromium.tab('receiving tab')
  await open(tab, link, testId('accept'))
  const tabs = sender ? [sender, tab] : [tab]
  let readers: (() => Promise<number>)[] = []
  trial.gauges.push({
    start: async () => void (readers = await Promise.all(tabs.map(watchLongTasks))),
    cpu: async () => ({}),
  })
  const result = await trial.clock(async () => {
    await Promise.all([chromium.downloaded(), appears(tab, DONE), tab.click(testId('accept'))])
  })
  if (sender) await appears(sender, DONE)
  const longestTask = Math.max(...(await Promise.all(readers.map((read) => read()))))
  await trial.verify(chromium.downloads)
  return { ...result, extra: { longestTask } }
}
