// TCP between terminals, wherever one can reach the other.
import { describe, test } from 'vitest'
import { MIB } from '../../../shared/limits.ts'
import { feed } from '../../support/feed.ts'
import { hasLab, type Machine } from '../../support/nat/lab.ts'
import { eventually, worldFor } from '../../support/nat/scene.ts'
import type { World } from '../../support/nat/world.ts'
import { inviteOf } from '../../support/terminal.ts'

const MOVED = 'moved to a direct path'

async function pipe({ bootstrap }: World, from: Machine, to: Machine) {
  const sender = from.cli(['send', '-', ...bootstrap])
  const receiver = to.cli(['receive', await inviteOf(sender), '-', ...bootstrap])
  return { ...feed(sender, receiver), said: () => sender.stderr() + receiver.stderr() }
}

const listening = (at: Machine) => at.sh('ss -Hltn')

describe.skipIf(!hasLab)('a direct path @slow', () => {
  test('leads from a home to a server, and leaves no port open', async (context) => {
    const world = await worldFor(context)
    const home = await world.home('stable')
    const { untilSaid, finish } = await pipe(world, home, world.internet)
    await untilSaid(MOVED)
    context.expect(listening(home)).toBe('')
    context.expect(await finish()).toBe(true)
  })

  test('leads from a server to a home, and is left without a word when it stalls', async (context) => {
    const world = await worldFor(context)
    const home = await world.home('random')
    const { untilSaid, finish, said } = await pipe(world, world.internet, home)
    await untilSaid(MOVED)
    home.sh(`nft 'add table inet cut
      add chain inet cut in { type filter hook input priority 0; }
      add rule inet cut in meta l4proto tcp drop'`)
    await untilSaid('back on the first path')
    context.expect(await finish()).toBe(true)
    context.expect(said()).not.toMatch(/reconnecting|error|left/)
  })

  test('is not missed between two homes', async (context) => {
    const world = await worldFor(context)
    const [from, to] = [await world.home('stable'), await world.home('stable')]
    const { untilArrived, finish, said } = await pipe(world, from, to)
    context.expect(listening(from)).toBe('')
    await untilArrived(10 * MIB)
    await eventually(() => context.expect(listening(from)).not.toBe(''))
    context.expect(await finish()).toBe(true)
    context.expect(said()).not.toMatch(/path|reconnecting/)
  })
})
