import { setTimeout as sleep } from 'node:timers/promises'
import type { ElementHandle, Page } from 'puppeteer-core'
import { COMMAND, type Running } from '../../support/process.ts'
import { startChromium, type Chromium } from '../speed/chromium.ts'
import { appears, DONE, open, serve, testId, watchLongTasks } from '../speed/page.ts'
import { peakMemory, type Trial } from '../speed/trial.ts'
import type { Sample } from './samples.ts'

export interface Outcome {
  /** From accepting, or from starting a receiving terminal, until all is saved. */
  seconds: number
  /** Peak resident MiB, by process. */
  peaks: Record<string, number>
  /** Milliseconds, by tab. */
  longTasks?: Record<string, number>
}

/** `query` goes into the receiver's address. */
export async function betweenPages(trial: Trial, sample: Sample, query = ''): Promise<Outcome> {
  const gateway = await serve(trial)
  const [from, to] = [await startChromium(trial), await startChromium(trial)]
  const fromPeaks = await watchPeaks(trial, 'sending', from)
  const toPeaks = await watchPeaks(trial, 'receiving', to)
  const sender = await from.tab('sending tab')
  const picker = testId(sample.isFolder ? 'folder-input' : 'file-input')
  await open(sender, gateway.url, picker)
  await ((await sender.$(picker)) as ElementHandle<HTMLInputElement>).uploadFile(sample.path)
  await appears(sender, testId('share-link'))
  const link = await sender.$eval(testId('share-link'), (at: any) => at.value ?? at.textContent)

  const receiver = await to.tab('receiving tab')
  await open(receiver, link.trim().replace('#', `${query}#`), testId('accept'))
  const watches = await Promise.all([sender, receiver].map(watchLongTasks))
  const seconds = await save(to, receiver)
  await appears(sender, DONE)
  const [sending, receiving] = await Promise.all(watches.map((read) => read()))
  const peaks = {
    gateway: peakMemory(gateway.pid),
    ...(await fromPeaks()),
    ...(await toPeaks()),
  }
  await sample.verify(to.downloads)
  return { seconds, peaks, longTasks: { sending, receiving } }
}

export async function betweenTerminals(trial: Trial, sample: Sample): Promise<Outcome> {
  const peaks = {}
  const folder = trial.folder()
  const sender = terminal(trial, peaks, 'sending', 'send', sample.path)
  const [, fragment] = await sender.waitFor(/(#\S+)\n/)
  const start = performance.now()
  await succeeds(terminal(trial, peaks, 'receiving', 'receive', fragment, folder, '--yes'))
  const seconds = (performance.now() - start) / 1000
  await succeeds(sender)
  await sample.verify(folder)
  return { seconds, peaks }
}

/** A page leaves a copy with its gateway's keeper, and another browser collects it. */
export async function parcelInPages(trial: Trial, sample: Sample): Promise<Outcome> {
  const gateway = await serve(trial, 'gateway', '--keeper', trial.folder())
  const [from, to] = [await startChromium(trial), await startChromium(trial)]
  const fromPeaks = await watchPeaks(trial, 'sending', from)
  const toPeaks = await watchPeaks(trial, 'receiving', to)
  const sender = await from.tab('sending tab')
  await open(sender, gateway.url, testId('file-input'))
  await ((await sender.$(testId('file-input'))) as ElementHandle<HTMLInputElement>).uploadFile(
    sample.path,
  )
  await appears(sender, testId('leave-copy'))
  await Promise.all([appears(sender, testId('left')), sender.click(testId('leave-copy'))])
  const link = await sender.$eval(testId('share-link'), (at) => at.textContent)
  const sending = { ...(await fromPeaks()) }
  await sender.close()

  const receiver = await to.tab('receiving tab')
  await open(receiver, link.trim(), testId('accept'))
  const seconds = await save(to, receiver)
  const peaks = { 'gateway and keeper': peakMemory(gateway.pid), ...sending, ...(await toPeaks()) }
  await sample.verify(to.downloads)
  return { seconds, peaks }
}

export async function parcelInTerminals(trial: Trial, sample: Sample): Promise<Outcome> {
  const peaks = {}
  const folder = trial.folder()
  const keeper = trial.node('keeper', [
    COMMAND,
    'keeper',
    trial.folder(),
    '--bootstrap',
    trial.bootstrap,
  ])
  await keeper.waitFor(/\n/)
  const sender = terminal(trial, peaks, 'sending', 'send', sample.path, '--leave', '1h')
  const [, fragment] = await sender.waitFor(/(#\S+)\n/)
  await succeeds(sender)
  const start = performance.now()
  await succeeds(terminal(trial, peaks, 'receiving', 'receive', fragment, folder, '--yes'))
  const seconds = (performance.now() - start) / 1000
  await sample.verify(folder)
  return { seconds, peaks: { keeper: peakMemory(keeper.pid), ...peaks } }
}

export async function cpToPage(
  trial: Trial,
  sample: Sample,
  waitSeconds: number,
): Promise<Outcome> {
  const peaks = {}
  const gateway = await serve(trial)
  const chromium = await startChromium(trial)
  const pagePeaks = await watchPeaks(trial, 'receiving', chromium)
  const sender = terminal(trial, peaks, 'sending', 'cp', 'send', sample.path)
  const [topic] = await sender.waitFor(/[0-9a-f]{64}/)
  const receiver = await chromium.tab('receiving tab')
  await open(receiver, `${gateway.url}#open=${topic}`, testId('accept'))
  await sleep(waitSeconds * 1000)
  const seconds = await save(chromium, receiver)
  await succeeds(sender)
  Object.assign(peaks, { gateway: peakMemory(gateway.pid) }, await pagePeaks())
  await sample.verify(chromium.downloads)
  return { seconds, peaks }
}

async function save(chromium: Chromium, tab: Page): Promise<number> {
  const start = performance.now()
  await Promise.all([chromium.downloaded(), appears(tab, DONE), tab.click(testId('accept'))])
  return (performance.now() - start) / 1000
}

/** A terminal exits by itself, so its peak is read while it runs. */
function terminal(trial: Trial, peaks: Outcome['peaks'], side: string, ...args: string[]): Running {
  const role = `${side} terminal`
  const running = trial.node(role, [COMMAND, ...args, '--bootstrap', trial.bootstrap])
  const timer = setInterval(() => (peaks[role] = peakMemory(running.pid) || peaks[role]), 50)
  void running.exited.then(() => clearInterval(timer))
  return running
}

async function succeeds({ exited }: Running): Promise<void> {
  const { code, stderr } = await exited
  if (code !== 0) throw new Error(stderr)
}

/**
 * Chromium resets its processes' recorded peaks now and then, so they are read all along, and once
 * more by the function that is returned. Of several renderers, the tab's is the largest.
 */
async function watchPeaks(trial: Trial, side: string, { browser }: Chromium) {
  const session = await browser.target().createCDPSession()
  const peaks: Outcome['peaks'] = {}
  async function read() {
    for (const { id, type } of (await session.send('SystemInfo.getProcessInfo')).processInfo) {
      if (!/renderer|browser|Network|Storage/.test(type)) continue
      const role = `${side} ${type.split('.').at(-1)}`
      peaks[role] = Math.max(peaks[role] ?? 0, peakMemory(id) || 0)
    }
    return peaks
  }
  const timer = setInterval(() => read().catch(() => {}), 500)
  trial.defer(() => clearInterval(timer))
  return read
}
