import { expect, type Page } from '@playwright/test'
import { basename, join } from 'node:path'
import { MIB } from '../../shared/limits.ts'
import { hashOf, noiseFile, unzipped } from '../support/files.ts'
import { tempFolder } from '../support/process.ts'
import {
  type Age,
  hasRelease,
  hyperferryOf,
  NO_HISTORY,
  releaseFolder,
  startGatewayOf,
} from '../support/release.ts'
import { accept, enter, expectSame, expectState, share, test } from '../support/tabs.ts'

const BIG = 24 * MIB
const PAIRS: [Age, Age][] = [
  ['old', 'new'],
  ['new', 'old'],
]

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true })

test.describe('the release’s page and this one @slow', () => {
  test.describe.configure({ mode: 'parallel' })
  test.skip(!hasRelease, NO_HISTORY)

  const gateways: Record<string, any> = {}
  const started = []
  const serve = async (age: Age, ...args: string[]) => {
    started.push(await startGatewayOf(age, ['--bootstrap', gateways.new.bootstrap, ...args]))
    return started.at(-1)
  }
  function terminal(age: Age, ...args: string[]) {
    const env = { XDG_STATE_HOME: tempFolder() }
    started.push(hyperferryOf(age, [...args, '--bootstrap', gateways.new.bootstrap], { env }))
    return started.at(-1)
  }

  test.beforeAll(async ({ gateway }) => {
    test.setTimeout(600_000)
    releaseFolder()
    gateways.new = gateway
    gateways.old = await serve('old')
  })
  test.afterAll(() => Promise.all(started.splice(0).map((running) => running.kill())))

  for (const [from, to] of PAIRS) {
    test(`${from} sends to ${to} by code, and goes on after a cut`, async ({ tab, link }) => {
      const file = noiseFile(BIG)
      const sender = await tab(gateways[from].url)
      const { code } = await share(sender, file)
      const down = await link(gateways[to].port)
      const receiver = await tab(down.url)
      await enter(receiver, code)
      const half = down.holdAt('down', BIG / 2)
      await expectSame(await accept(receiver, () => half.then(down.cut)), file)
      expect(down.bytes.down).toBeLessThan(1.5 * BIG)
      await expectState(sender, 'done')
    })

    test(`${from} approves ${to}, who came by link`, async ({ tab }) => {
      const file = noiseFile(MIB)
      const sender = await tab(gateways[from].url)
      await button(sender, 'Options').click()
      await sender.getByLabel('Approve each receiver').check()
      const { hash } = await share(sender, file)
      const receiver = await tab(gateways[to].url + hash)
      const phrase = await receiver.getByTestId('check-phrase').innerText()
      await expect(sender.getByTestId('check-phrase')).toHaveText(phrase)
      await button(sender, 'Approve').click()
      await expectSame(await accept(receiver), file)
      await expectState(sender, 'done')
    })

    test(`the ${from} page trades both ways with the ${to} terminal`, async ({ tab }) => {
      const file = noiseFile(MIB)
      const page = await tab(gateways[from].url)
      const { hash } = await share(page, file)
      const folder = tempFolder()
      expect(await terminal(to, 'receive', hash, folder, '--yes').exited).toMatchObject({ code: 0 })
      const sender = terminal(to, 'send', join(folder, basename(file)))
      await enter(page, (await sender.waitFor(/^(\S+)\n/))[1])
      await expectSame(await accept(page), file)
      expect(await sender.exited).toMatchObject({ code: 0 })
    })
  }

  /** Closes a tab of the release, and opens this page at the same address, in the same browser. */
  async function upgrade(page: Page, gateway, meanwhile = async (_page: Page) => {}) {
    const url = page.url()
    const next = await page.context().newPage()
    await page.close()
    await next.goto(new URL('config.json', url).href)
    // Or the release's offline shell would serve its own page once more.
    await next.evaluate(async () => {
      for (const worker of await navigator.serviceWorker.getRegistrations()) {
        await worker.unregister()
      }
      for (const name of await caches.keys()) await caches.delete(name)
    })
    await meanwhile(next)
    await next.goto('about:blank')
    await gateway.kill()
    const { url: served } = await serve('new', '--port', String(gateway.port))
    await next.goto(url)
    const script = await next.locator('script[type=module]').first().getAttribute('src')
    expect(await (await fetch(served)).text()).toContain(script)
    return next
  }

  test('a share that the release stored comes back, and its receiver goes on', async ({
    tab,
    link,
  }) => {
    const file = noiseFile(BIG)
    const gateway = await serve('old')
    const first = await tab(gateway.url)
    const invite = await share(first, file)
    const down = await link(gateways.old.port)
    const receiver = await tab(down.url + invite.hash)
    const half = down.holdAt('down', BIG / 2)
    let sender: Page
    const download = await accept(receiver, async () => {
      await half
      sender = await upgrade(first, gateway)
      down.cut()
      expect(await share(sender, file)).toEqual(invite)
    })
    await expectSame(download, file)
    await expectState(sender, 'done')
  })

  for (const [from, count, state] of [
    ['old', 1, 'sound'],
    ['old', 2, 'damaged'],
    ['new', 1, 'damaged'],
    ['new', 2, 'sound'],
  ] as const) {
    const what = count === 1 ? 'one file' : 'several'
    test(`the release’s ${state} stage of ${what} is resumed, from the ${from} sender`, async ({
      tab,
      link,
    }) => {
      const files = [MIB, BIG]
        .slice(-count)
        .map((size, index) => noiseFile(size, join(tempFolder(), `${index}.bin`)))
      const sender = terminal(from, 'send', ...files)
      const [hash] = await sender.waitFor(/#\S+(?=\n)/)
      const gateway = await serve('old')
      const down = await link(gateway.port)
      const first = await tab(down.url + hash)
      const most = down.holdAt('down', 0.8 * BIG)
      await first.getByTestId('accept').click()
      await most
      const receiver = await upgrade(first, gateway, state === 'damaged' ? damageStage : undefined)
      down.release()
      if (!receiver.url().includes('#')) await enter(receiver, hash)

      const before = down.bytes.down
      const saved = await (await accept(receiver)).path()
      const folder = count > 1 && unzipped(saved)
      for (const file of files) {
        expect(await hashOf(folder ? join(folder, basename(file)) : saved)).toBe(await hashOf(file))
      }
      expect(down.bytes.down - before).toBeLessThan(BIG)
      expect(await sender.exited).toMatchObject({ code: 0 })
    })
  }
})

/** Zeroes 4 KiB in the first file of the only stage. */
async function damageStage(page: Page) {
  const damage = () =>
    page.evaluate(async (position) => {
      const root = await navigator.storage.getDirectory()
      const stages: any = await root.getDirectoryHandle('hyperferry')
      const data = await (await stages.values().next()).value.getFileHandle('data')
      const file = await data.createWritable({ keepExistingData: true })
      await file.write({ type: 'write', position, data: new Uint8Array(4096) })
      await file.close()
    }, MIB / 2)
  // The closed tab takes a moment to let go of its files.
  await expect(damage).toPass()
}
