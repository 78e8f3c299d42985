// Pages behind slow lines in the NAT lab.
import { type Browser, chromium, expect, type Page, test as base } from '@playwright/test'
import { KIB, MIB } from '../../../../shared/limits.ts'
import { noiseFile } from '../../../support/files.ts'
import { chromiumAt, hasStun, startStun } from '../../../support/nat/browser.ts'
import { hasLab, type Home } from '../../../support/nat/lab.ts'
import { startWorld, type World } from '../../../support/nat/world.ts'
import { accept, expectSame, expectState, share } from '../../../support/tabs.ts'

const SIZE = 48 * MIB
const SLOW = 512 * KIB

const test = base.extend<{ world: World; pageAt(home: Home, url: string): Promise<Page> }>({
  // eslint-disable-next-line no-empty-pattern
  async world({}, use) {
    const world = await startWorld()
    await use(world)
    await world.close()
  },
  async pageAt({ world: _world }, use) {
    const browsers = new Map<Home, Browser>()
    const errors: Error[] = []
    await use(async (home, url) => {
      if (!browsers.has(home)) browsers.set(home, await chromium.launch(chromiumAt(home)))
      const context = await browsers.get(home).newContext({ locale: 'en' })
      context.on('weberror', (error) => errors.push(error.error()))
      await context.addInitScript(watch)
      const page = await context.newPage()
      await page.goto(url)
      return page
    })
    for (const browser of browsers.values()) await browser.close()
    expect(errors).toEqual([])
  },
})

test.skip(!hasLab, 'This needs root on Linux, with iproute2, nftables and conntrack.')

/** Notes each state and path that is shown, each peer connection, and what a data channel is given. */
function watch() {
  const seen = ((window as any).seen = { shown: [], peers: 0, zeros: 0, bytes: 0 })
  new MutationObserver(() => {
    const { state, path } =
      document.querySelector<HTMLElement>('[data-testid=transfer]')?.dataset ?? {}
    const text = `${state} ${path}`
    const begun = seen.shown.length > 0 || state === 'transferring'
    if (begun && seen.shown.at(-1) !== text) seen.shown.push(text)
  }).observe(document, { subtree: true, attributes: true })
  window.RTCPeerConnection = new Proxy(RTCPeerConnection, {
    construct: (Real, args) => (seen.peers++, new Real(...args)),
  })
  const { send } = RTCDataChannel.prototype
  RTCDataChannel.prototype.send = function (data) {
    if (data.length >= 1024 && data.subarray(100, 132).every((byte) => byte === 0)) seen.zeros++
    seen.bytes += data.length
    return send.call(this, data)
  }
}

const seenOn = (page: Page) => page.evaluate('seen') as Promise<any>
const expectPath = (page: Page, path: string) =>
  expect(page.getByTestId('transfer')).toHaveAttribute('data-path', path, { timeout: 90_000 })

/** A file that is offered and not yet accepted. From then on, the sender's line is slow. */
async function offered({ world, pageAt }, from: Home, to: Home, flags: string[] = []) {
  const { url } = await world.gateway(world.internet, flags)
  const file = noiseFile(SIZE)
  const sender: Page = await pageAt(from, url)
  const receiver: Page = await pageAt(to, (await share(sender, file)).link)
  await expectState(receiver, 'offered')
  from.narrow(SLOW)
  return { file, sender, receiver, pages: [sender, receiver] }
}

async function showDetails(page: Page) {
  await page.getByTestId('transfer').getByText('Details').click()
  return page.getByTestId('allow-direct')
}

test('two pages in one home go direct, and only ciphertext crosses the main thread @slow', async ({
  world,
  pageAt,
}) => {
  const home = await world.home('stable')
  const { file, sender, receiver, pages } = await offered({ world, pageAt }, home, home)
  await expectSame(await accept(receiver), file)
  await expectState(sender, 'done')
  for (const page of pages) {
    const { shown } = await seenOn(page)
    expect(shown.slice(0, 2)).toEqual(['transferring relay', 'transferring direct'])
    expect(shown.join()).not.toContain('reconnecting')
  }
  expect(home.sent()).toBeLessThan(SIZE)
  // Before it is encrypted, the filler that measures the path is all zeros.
  const { bytes, zeros } = await seenOn(sender)
  expect([bytes > MIB, zeros]).toEqual([true, 0])
  await showDetails(receiver)
  await expect(receiver.getByText('Straight between the two devices')).toBeVisible()
})

test('they fall back without a word when the direct path goes silent @slow', async ({
  world,
  pageAt,
}) => {
  const home = await world.home('stable')
  const { file, sender, receiver, pages } = await offered({ world, pageAt }, home, home)
  home.sh(`nft 'add table inet cut
    add chain inet cut out { type filter hook output priority 0; }
    add rule inet cut out meta l4proto udp quota over 36 mbytes drop'`)
  const download = await accept(receiver, async () => {
    await expectPath(receiver, 'direct')
    home.narrow()
  })
  await expectSame(download, file)
  await expectState(sender, 'done')
  for (const page of pages) {
    // If Chromium's channel stalls by itself before the cut, a second one may follow.
    expect((await seenOn(page)).shown.join()).toMatch(
      /^(transferring relay,transferring direct,){1,2}transferring relay,done relay$|^(transferring relay,transferring direct,){2}done direct$/,
    )
  }
})

test('the switch ends a direct path at once, and is remembered @slow', async ({
  world,
  pageAt,
}) => {
  const home = await world.home('stable')
  const { file, sender, receiver } = await offered({ world, pageAt }, home, home)
  // Slow enough for the switch to come first, and still the faster path.
  home.sh(`tc qdisc add dev lo root tbf rate ${4 * SLOW}bps burst 128k latency 50ms`)
  const allowed = await showDetails(sender)
  const download = await accept(receiver, async () => {
    await expectPath(sender, 'direct')
    await allowed.uncheck()
    home.narrow()
  })
  await expectSame(download, file)
  const { shown } = await seenOn(receiver)
  expect(shown.slice(1)).toEqual(['transferring direct', 'transferring relay', 'done relay'])

  await expectState(sender, 'done')
  await sender.reload()
  await receiver.goto('about:blank')
  await receiver.goto((await share(sender, noiseFile(8 * MIB))).link)
  await accept(receiver)
  await expect(await showDetails(sender)).not.toBeChecked()
  expect((await seenOn(sender)).peers).toBe(0)
})

test('two homes go direct through their NATs with --stun @slow', async ({ world, pageAt }) => {
  test.skip(!hasStun, 'This needs coturn.')
  const [from, to] = [await world.home('stable'), await world.home('stable')]
  const flags = ['--stun', await startStun(world), '--max-bandwidth', '512KiB']
  const { file, receiver } = await offered({ world, pageAt }, from, to, flags)
  from.narrow()
  await expectSame(await accept(receiver), file)
  expect((await seenOn(receiver)).shown).toContain('transferring direct')
})

test('and stay on the relay without it @slow', async ({ world, pageAt }) => {
  const [from, to] = [await world.home('stable'), await world.home('stable')]
  const { file, receiver } = await offered({ world, pageAt }, from, to)
  from.narrow(8 * SLOW)
  await expectSame(await accept(receiver), file)
  expect((await seenOn(receiver)).shown).toEqual(['transferring relay', 'done relay'])
})
