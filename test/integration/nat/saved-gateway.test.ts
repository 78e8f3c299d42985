// What a saved gateway is for, and what is said where there is no way at all.
import { describe, test } from 'vitest'
import { hasLab } from '../../support/nat/lab.ts'
import { halfway, worldFor } from '../../support/nat/scene.ts'
import { fetchShare, offer, transfer } from '../../support/nat/world.ts'

const MB = 1_000_000

describe.skipIf(!hasLab)('with no blind relay @slow', () => {
  const NO_RELAY = ['--no-blind-relay']

  test.for(['terminal', 'visitor'] as const)(
    'a %s is told which step failed',
    async (role, context) => {
      const world = await worldFor(context, NO_RELAY)
      const { code } = await offer(await world[role](await world.home('random')), 1000)
      const to = await world[role](await world.home('random'))
      const { code: exit, stderr } = await fetchShare(to, code).receiver.exited
      context.expect(exit).toBe(1)
      context.expect(stderr).toMatch(/It answers, but the two networks.*config gateway/)
    },
  )

  test('an office is told that UDP is blocked, and what to save', async (context) => {
    const world = await worldFor(context, NO_RELAY)
    const office = await world.home('no-udp')
    const { code, stderr } = await office.cli(['send', '--text', 'x', ...world.bootstrap]).exited
    context.expect(code).toBe(1)
    context.expect(stderr).toMatch(/UDP is blocked.*config gateway/)
  })

  test.for(['sender', 'receiver'] as const)(
    'two carriers connect by the %s’s saved gateway',
    async (who, context) => {
      const world = await worldFor(context, NO_RELAY)
      const homes = { sender: await world.home('random'), receiver: await world.home('random') }
      await world.saveGateway(homes[who])
      await transfer(await world.terminal(homes.sender), await world.terminal(homes.receiver), MB)
      context
        .expect(
          (await world.gatewayFigure('received_bytes_total')) +
            (await world.gatewayFigure('sent_bytes_total')),
        )
        .toBeGreaterThan(MB)
    },
  )

  test('a saved gateway carries nothing while the DHT can', async (context) => {
    const world = await worldFor(context, NO_RELAY)
    const homes = [await world.home('stable'), await world.home('stable')]
    for (const home of homes) await world.saveGateway(home)
    await transfer(await world.terminal(homes[0]), await world.terminal(homes[1]), MB)
    context.expect(await world.gatewayFigure('received_bytes_total')).toBeLessThan(MB / 10)
  })

  test('a transfer moves to the saved gateway when UDP dies under it', async (context) => {
    const world = await worldFor(context, NO_RELAY)
    const [from, to] = [await world.home('stable'), await world.home('stable')]
    await world.saveGateway(from)
    const { finish } = await halfway(await world.terminal(from), await world.terminal(to))
    from.blockUdp(true)
    context.expect(await finish()).toBe(true)
  })

  test('with no flag and no way to the public DHT, the saved gateway is enough', async (context) => {
    const world = await worldFor(context, NO_RELAY)
    const [from, to] = [await world.home('no-udp'), await world.home('no-udp')]
    await world.saveGateway(from)
    const { link, bytes } = await offer({ at: from, flags: [] }, 1000)
    context.expect(link).toContain(`${(await world.publicGateway()).url}#`)
    context.expect((await fetchShare({ at: to, flags: [] }, link).saved()).equals(bytes)).toBe(true)
  })
})
