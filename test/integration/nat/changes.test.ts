// A network that changes under a running program.
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, test } from 'vitest'
import { hasLab } from '../../support/nat/lab.ts'
import { eventually, halfway, worldFor } from '../../support/nat/scene.ts'
import { fetchShare, offer } from '../../support/nat/world.ts'

/** HyperDHT alone takes about five minutes. The benchmark has the true times. */
const PATIENCE = ['--timeout', '45']

describe.skipIf(!hasLab).concurrent('behind a router @slow', () => {
  test.for([
    ['terminal', 'stable'],
    ['terminal', 'random'],
    ['visitor', 'stable'],
    ['visitor', 'no-udp'],
  ] as const)(
    'with a new address, the share of a %s behind %s is found',
    async ([role, kind], context) => {
      const world = await worldFor(context)
      const home = await world.home(kind)
      const { code, bytes } = await offer(await world[role](home), 1000)
      const to = await world.terminal(await world.home('random'))
      home.readdress()
      context.expect((await fetchShare(to, code, PATIENCE).saved()).equals(bytes)).toBe(true)
    },
  )

  test.for([
    ['terminal', 'sender'],
    ['terminal', 'receiver'],
    ['visitor', 'sender'],
  ] as const)(
    'a %s’s transfer goes on when the %s gets a new address',
    async ([role, who], context) => {
      const world = await worldFor(context)
      const homes = { sender: await world.home('stable'), receiver: await world.home('stable') }
      const { finish } = await halfway(
        await world[role](homes.sender),
        await world[role](homes.receiver),
      )
      homes[who].readdress()
      context.expect(await finish()).toBe(true)
    },
  )

  test('a share is found after its machine has slept, and woken at another address', async (context) => {
    const world = await worldFor(context)
    const home = await world.home('stable')
    const { sender, code, bytes } = await offer(await world.terminal(home), 1000)
    const to = await world.terminal(await world.home('stable'))
    sender.child.kill('SIGSTOP')
    home.readdress()
    await sleep(16_000)
    sender.child.kill('SIGCONT')
    context.expect((await fetchShare(to, code, PATIENCE).saved()).equals(bytes)).toBe(true)
  })

  test('a share says when UDP has died, and is found when it is back', async (context) => {
    const world = await worldFor(context)
    const home = await world.home('random')
    const { sender, code, bytes } = await offer(await world.terminal(home), 1000)
    home.blockUdp(true)
    await sender.waitFor(/offline, and trying again/, 'stderr')
    home.readdress()
    await sleep(10_000)
    home.blockUdp(false)
    const to = await world.terminal(await world.home('stable'))
    context.expect((await fetchShare(to, code, PATIENCE).saved()).equals(bytes)).toBe(true)
    context.expect(sender.stderr()).toContain('online again')
  })

  test('a gateway is not ready without UDP, though its table is still full', async (context) => {
    const world = await worldFor(context)
    const home = await world.home('stable')
    const { url } = await world.gateway(home)
    const status = async () => (await home.get(`${url}readyz`)).status
    context.expect(await status()).toBe(200)
    home.blockUdp(true)
    // HyperDHT first checks on its nodes after 40 s, and then on two at a time.
    await context.expect.poll(status, { timeout: 30_000, interval: 1000 }).toBe(503)
    home.blockUdp(false)
    await eventually(async () => context.expect(await status()).toBe(200))
  })

  test('a gateway notices that its port has been opened, and becomes a relay', async (context) => {
    const world = await worldFor(context)
    const home = await world.home('stable')
    const flags = ['--udp-port', '40000', '--metrics-port', '0', '--blind-relay']
    const [, metrics] = await (await world.gateway(home, flags)).waitFor(/Metrics: (\S+)/)
    const figures = async () => (await home.get(metrics)).body
    context.expect(await figures()).toContain('hyperferry_blind_relay_ready 0')
    home.forward(40_000)
    await eventually(async () =>
      context.expect(await figures()).toContain('hyperferry_blind_relay_ready 1'),
    )
  })
})
