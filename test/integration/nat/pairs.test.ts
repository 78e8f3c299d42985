// Every pair of networks connects.
import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { describe, test } from 'vitest'
import { hasLab, hasSlowLine, KINDS } from '../../support/nat/lab.ts'
import { eventually, halfway, worldFor } from '../../support/nat/scene.ts'
import { fetchShare, offer, succeeds, transfer } from '../../support/nat/world.ts'
import { findProgram, tempFolder } from '../../support/process.ts'

const PAIRS = KINDS.flatMap((from) => KINDS.map((to) => [from, to] as const))
const MB = 1_000_000
const PEEROXIDE = findProgram('peeroxide')

describe.skipIf(!hasLab)('across NATs @slow', () => {
  for (const role of ['terminal', 'visitor'] as const) {
    test.for(PAIRS)(`a ${role} behind %s sends to one behind %s`, async (kinds, context) => {
      const world = await worldFor(context)
      const [from, to] = await Promise.all(
        kinds.map(async (it) => world[role](await world.home(it))),
      )
      await transfer(from, to, MB)
      const relayed = await world.relayed('bytes_total')
      if (kinds.every((it) => it === 'random')) context.expect(relayed).toBeGreaterThan(MB)
      if (kinds.includes('no-udp')) context.expect(relayed).toBe(0)
    })
  }

  test.for([
    ['stable', 'random'],
    ['random', 'stable'],
  ] as const)('%s to %s leaves the relay once a hole is punched', async (kinds, context) => {
    const world = await worldFor(context)
    const [from, to] = await Promise.all(
      kinds.map(async (it) => world.terminal(await world.home(it))),
    )
    const { finish } = await halfway(from, to)
    await eventually(async () => context.expect(await world.relayed('peers')).toBe(0))
    const before = await world.relayed('bytes_total')
    context.expect(await finish()).toBe(true)
    context.expect(await world.relayed('bytes_total')).toBe(before)
    context.expect(await world.relayed('connections_total')).toBe(1)
  })

  test('a sender that has answered is dialled until a punch is through, or --timeout', async (context) => {
    const world = await worldFor(context, ['--no-blind-relay'])
    const from = await world.terminal(await world.home('stable'))
    const to = await world.terminal(await world.home('random'))
    const { code, bytes } = await offer(from, 1000, ['--keep-alive'])
    const arrives = async () => (await fetchShare(to, code).saved()).equals(bytes)
    context.expect(await arrives()).toBe(true)
    // After a punch the sender rests for 20 s, which is twice the time that a search is given.
    const hurried = await fetchShare(to, code, ['--timeout', '4']).receiver.exited
    context
      .expect([hurried.code, hurried.stderr])
      .toEqual([1, context.expect.stringContaining('time ran out')])
    context.expect(await arrives()).toBe(true)
  }, 240_000)

  test('cp, whose sender stops listening once it is connected, goes on through the relay', async (context) => {
    const world = await worldFor(context)
    const [from, to] = [await world.home('random'), await world.home('random')]
    const { finish } = await halfway(await world.terminal(from), await world.terminal(to), 'cp')
    context.expect(await finish()).toBe(true)
  })

  test.skipIf(!PEEROXIDE)('peeroxide is not put off by being named a relay', async (context) => {
    const world = await worldFor(context)
    const [from, to] = [await world.home('stable'), await world.home('stable')]
    const [file, saved] = ['sent', 'saved'].map((name) => path.join(tempFolder(), name))
    fs.writeFileSync(file, randomBytes(100_000))
    const [, topic] = await from.cli(['cp', 'send', file, ...world.bootstrap]).waitFor(/^(\S+)\n/)
    const flags = ['--no-default-config', '--no-public', ...world.bootstrap]
    await succeeds(to.start(PEEROXIDE!, [...flags, 'cp', 'recv', topic, saved, '--yes']))
    context.expect(fs.readFileSync(saved).equals(fs.readFileSync(file))).toBe(true)
  })

  test.for([
    ['loses 2% of its packets, 100 ms away', { lossPercent: 2, delayMs: 100 }],
    ['drops packets over 1,280 bytes', { mtu: 1280 }],
  ] as const)(
    'a file crosses a line that %s, directly and by the relay',
    async ([, line], context) => {
      if ('delayMs' in line && !hasSlowLine) context.skip()
      const world = await worldFor(context)
      for (const kind of ['stable', 'random'] as const) {
        const from = await world.terminal(await world.home(kind, line))
        await transfer(from, await world.terminal(await world.home(kind)), 2 * MB)
      }
      context.expect(await world.relayed('bytes_total')).toBeGreaterThan(2 * MB)
    },
  )
})
