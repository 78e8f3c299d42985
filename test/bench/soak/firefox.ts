import { readdirSync, readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDownloaded, launchFirefox } from '../../support/firefox.ts'
import { COMMAND } from '../../support/process.ts'
import { appears, DONE, serve, testId } from '../speed/page.ts'
import { peakMemory, type Trial } from '../speed/trial.ts'
import type { Outcome } from './routes.ts'
import type { Sample } from './samples.ts'

/** A terminal sends, through a gateway, to a page in Firefox. */
export async function toFirefox(trial: Trial, sample: Sample): Promise<Outcome> {
  const gateway = await serve(trial)
  const args = [COMMAND, 'send', sample.path, '--bootstrap', trial.bootstrap]
  const [, fragment] = await trial.node('sending terminal', args).waitFor(/(#\S+)\n/)
  const downloads = trial.folder()
  const browser = await launchFirefox(downloads)
  trial.defer(() => browser.close())
  const tab = await browser.newPage()
  await tab.goto(gateway.url + fragment)
  await appears(tab, testId('accept'))

  const start = performance.now()
  await tab.$eval(testId('accept'), (button: any) => button.click())
  await appears(tab, DONE)
  const name = basename(sample.path) + (sample.isFolder ? '.zip' : '')
  while (!isDownloaded(downloads, name)) await sleep(100)
  const seconds = (performance.now() - start) / 1000
  const main = browser.process()!.pid!
  const peaks = {
    gateway: peakMemory(gateway.pid),
    'receiving Firefox': peakMemory(main),
    'its largest child': Math.max(...descendants(main).map((pid) => peakMemory(pid) || 0)),
  }
  await sample.verify(downloads)
  return { seconds, peaks }
}

function descendants(pid: number): number[] {
  try {
    return readdirSync(`/proc/${pid}/task`)
      .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' '))
      .filter(Boolean)
      .flatMap((child) => [Number(child), ...descendants(Number(child))])
  } catch {
    return []
  }
}
