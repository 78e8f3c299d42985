/** Drives the product's page by its test ids. Nothing here polls while the clock runs. */
import type { ElementHandle, Page } from 'puppeteer-core'
import { whenServing } from '../../support/gateway.ts'
import { COMMAND } from '../../support/process.ts'
import type { Chromium } from './chromium.ts'
import type { Trial } from './trial.ts'

export const testId = (id: string) => `[data-testid="${id}"]`
export const DONE = `${testId('transfer')}[data-state="done"]`
const FAILED = `${testId('transfer')}[data-state="failed"]`

export const serve = (trial: Trial, role = 'gateway', ...more: string[]) =>
  whenServing(
    trial.node(role, [COMMAND, 'serve', '--port', '0', '--bootstrap', trial.bootstrap, ...more]),
  )

/** Resolves when an element is there, with the milliseconds since the navigation started. */
export function appears(tab: Page, selector: string): Promise<number> {
  return tab.evaluate(watch(selector)) as Promise<number>
}

/** Opens an address, and watches for an element from before the page's first script. */
export async function open(tab: Page, url: string, selector: string): Promise<number> {
  await tab.evaluateOnNewDocument(`window.arrival = ${watch(selector)}`)
  await tab.goto(url)
  return tab.evaluate('arrival') as Promise<number>
}

const watch = (selector: string) => `new Promise((resolve, reject) => {
  const look = () => {
    const failed = document.querySelector('${FAILED}')
    if (failed) reject(new Error(failed.innerText))
    else if (document.querySelector('${selector}')) resolve(performance.now())
    else return
    observer.disconnect()
  }
  const observer = new MutationObserver(look)
  observer.observe(document, { subtree: true, childList: true, attributeFilter: ['data-state'] })
  look()
})`

/** Shares the trial's file from a new tab. `fragment` is the link from its `#` on. */
export async function shareFromTab(trial: Trial, chromium: Chromium, url: string) {
  const tab = await chromium.tab('sending tab')
  await open(tab, url, testId('file-input'))
  const input = (await tab.$(testId('file-input'))) as ElementHandle<HTMLInputElement>
  await input.uploadFile(await trial.sample())
  await appears(tab, testId('share-link'))
  const link = await tab.$eval(testId('share-link'), (node: any) => node.value ?? node.textContent)
  return { tab, fragment: new URL(link.trim()).hash }
}

/** Returns a way to read the main thread's longest task since now: 0 if none was over 50 ms. */
export async function watchLongTasks(tab: Page): Promise<() => Promise<number>> {
  await tab.evaluate(`
    window.longestTask = 0
    new PerformanceObserver((list) => {
      for (const { duration } of list.getEntries()) longestTask = Math.max(longestTask, duration)
    }).observe({ type: 'longtask' })`)
  return () => tab.evaluate('longestTask') as Promise<number>
}
