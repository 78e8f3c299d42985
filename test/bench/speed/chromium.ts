import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import puppeteer, { type CDPSession, type Page } from 'puppeteer-core'
import { CHROMIUM_ARGS, findChromium } from '../../support/browser.ts'
import type { Trial } from './trial.ts'

export type Chromium = Awaited<ReturnType<typeof startChromium>>

const PROCESSES = {
  browser: 'browser',
  GPU: 'GPU',
  'network.mojom.NetworkService': 'network service',
  'storage.mojom.StorageService': 'storage service',
}

/** A new browser with a profile on disk: that of an incognito window keeps its files in memory. */
export async function startChromium(trial: Trial, args: string[] = []) {
  const executablePath = findChromium()
  if (!executablePath) throw new Error('No Chromium was found. `npm test` installs one.')
  const downloads = trial.folder()
  const browser = await puppeteer.launch({
    executablePath,
    userDataDir: trial.folder(),
    // Inspecting every WebSocket frame would cost more than the transfer.
    networkEnabled: false,
    protocolTimeout: 0,
    handleSIGINT: false,
    ignoreDefaultArgs: ['--disable-dev-shm-usage'],
    args: [
      ...CHROMIUM_ARGS,
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ...args,
    ],
  })
  trial.defer(() => browser.close())
  const session = await browser.target().createCDPSession()
  await session.send('Browser.setDownloadBehavior', {
    behavior: 'allow',
    downloadPath: downloads,
    eventsEnabled: true,
  })

  const roles = new Map<number, string>()
  const tabs = new Map<string, Page>()
  const workers = () =>
    trial.profiles
      ? [...tabs].flatMap(([role, tab]) => tab.workers().map((w) => ({ role, w })))
      : []

  trial.gauges.push({
    async start() {
      await settle(session)
      if (trial.countsCpu)
        for (const [role, tab] of tabs) roles.set(await pidOf(tab, session), role)
      for (const { w } of workers()) {
        await w.client.send('Profiler.enable')
        await w.client.send('Profiler.start')
      }
    },
    async stop() {
      for (const { role, w } of workers()) {
        const { profile } = await w.client.send('Profiler.stop')
        writeFileSync(join(trial.profiles!, `${role}.cpuprofile`), JSON.stringify(profile))
      }
    },
    async cpu() {
      const seconds = {}
      for (const { id, type, cpuTime } of await processes(session)) {
        const role = roles.get(id) ?? PROCESSES[type] ?? 'rest of Chromium'
        seconds[role] = (seconds[role] ?? 0) + cpuTime
      }
      return seconds
    },
  })

  return {
    browser,
    downloads,
    settle: () => settle(session),
    /** Each tab has a window of its own, so that none is in the background. */
    async tab(role: string): Promise<Page> {
      const tab = await browser.newPage({ type: 'window' })
      tab.on('pageerror', (error) => console.error(`In the ${role}:`, error))
      tabs.set(role, tab)
      tab.on('close', () => tabs.delete(role))
      return tab
    },
    /** Resolves when the next download is whole, and has its final name. */
    downloaded: () =>
      new Promise<void>((resolve, reject) =>
        session.on('Browser.downloadProgress', ({ state }) => {
          if (state === 'completed') resolve()
          if (state === 'canceled') reject(new Error('The download was cancelled.'))
        }),
      ),
  }
}

const processes = async (session: CDPSession) =>
  (await session.send('SystemInfo.getProcessInfo')).processInfo

/** A new browser is busy with itself for a while. Waits until it is not, for five seconds at most. */
async function settle(session: CDPSession): Promise<void> {
  const total = async () => (await processes(session)).reduce((sum, p) => sum + p.cpuTime, 0)
  for (let tries = 0, before = await total(); tries < 20; tries++) {
    await sleep(250)
    const now = await total()
    if (now - before < 0.04) return
    before = now
  }
}

/** The protocol does not say which renderer a tab has, so keep the tab busy and see which works. */
async function pidOf(tab: Page, session: CDPSession): Promise<number> {
  const before = new Map((await processes(session)).map(({ id, cpuTime }) => [id, cpuTime]))
  await tab.evaluate('for (const end = Date.now() + 500; Date.now() < end; );')
  const used = ({ id, cpuTime }) => cpuTime - (before.get(id) ?? cpuTime)
  const renderers = (await processes(session)).filter(({ type }) => type === 'renderer')
  return renderers.sort((a, b) => used(b) - used(a))[0].id
}
