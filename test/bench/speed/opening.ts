/** What it costs to arrive: the time from a link to its offer, and the bytes of the page. */
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { ROOT } from '../../support/process.ts'
import { startChromium, type Chromium } from './chromium.ts'
import { behindLink, ROUND_TRIP_MS } from './link.ts'
import { open, serve, shareFromTab, testId } from './page.ts'
import type { Result, Trial } from './trial.ts'

const PAGE = join(ROOT, 'dist/web')
/** Round trips are counted by how much later the offer comes when each takes this much longer. */
const STRETCH_MS = 900

export async function opening(trial: Trial): Promise<Result> {
  const gateway = await serve(trial)
  const chromium = await startChromium(trial)

  // Each link is a new origin, so nothing is cached and no service worker is installed.
  async function timeToOffer(roundTripMs: number): Promise<number> {
    const sender = await shareFromTab(trial, chromium, gateway.url)
    const link = (await behindLink(trial, gateway.port, roundTripMs)) + sender.fragment
    const tab = await chromium.tab('receiving tab')
    await chromium.settle()
    const ms = await open(tab, link, testId('accept'))
    await Promise.all([tab.close(), sender.tab.close()])
    return ms
  }

  const firstScreen = await firstScreenFiles(chromium, await behindLink(trial, gateway.port))
  const ms = await timeToOffer(ROUND_TRIP_MS)
  const roundTrips = ((await timeToOffer(ROUND_TRIP_MS + STRETCH_MS)) - ms) / STRETCH_MS
  const all = readdirSync(PAGE, { recursive: true, encoding: 'utf8' }).filter(
    (name) => !/\.(gz|br)$/.test(name) && statSync(join(PAGE, name)).isFile(),
  )
  const extra = { roundTrips, firstScreen: kilobytes(firstScreen), wholePage: kilobytes(all) }
  return { bytes: 0, seconds: ms / 1000, extra }
}

/** The document, and what it had fetched when the file input appeared. Nothing waits on a prefetch. */
async function firstScreenFiles(chromium: Chromium, url: string): Promise<string[]> {
  const tab = await chromium.tab('first tab')
  const shownAt = await open(tab, url, testId('file-input'))
  const fetched = await tab.evaluate(
    (until) =>
      (performance.getEntriesByType('resource') as PerformanceResourceTiming[])
        .filter(({ responseEnd }) => responseEnd <= until)
        .filter(
          ({ name }) => !document.querySelector(`[rel=prefetch][href$="${name.split('/').pop()}"]`),
        )
        .map(({ name }) => new URL(name).pathname),
    shownAt,
  )
  await tab.close()
  return ['index.html', ...new Set(fetched)]
}

/** Gzipped, as on plain HTTP, where browsers do not ask for Brotli. */
const kilobytes = (names: string[]): number =>
  names.reduce(
    (sum, name) => sum + gzipSync(readFileSync(join(PAGE, name)), { level: 9 }).length,
    0,
  ) / 1000
