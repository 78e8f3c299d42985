import { expect, test } from 'vitest'
import { MIB } from '../../../../../shared/limits.ts'
import { feed } from '../../../../support/feed.ts'
import { useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()

async function pipe(senderFlags: string[], receiverFlags: string[]) {
  const sender = world.cli(['send', '-', '--json', ...senderFlags])
  const { code } = JSON.parse((await sender.waitFor(/^.*\n/))[0])
  const receiver = world.cli(['receive', code, '-', ...receiverFlags])
  const events = () =>
    sender
      .stdout()
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line))
  return { sender, receiver, events, ...feed(sender, receiver) }
}

test('two terminals move to TCP, and say so @slow', async () => {
  const { sender, receiver, events, untilSaid, finish } = await pipe([], [])
  await untilSaid('moved to a direct path')
  expect(await finish()).toBe(true)
  const moving = events().filter(({ state }) => state === 'transferring')
  expect(moving.slice(0, 2).map(({ path }) => path)).toEqual(['relay', 'direct'])
  expect(events().at(-1)).toMatchObject({ type: 'done', path: moving.at(-1).path })
  expect(sender.stderr() + receiver.stderr()).not.toMatch(/reconnecting|resuming/)
})

test.each(['sender', 'receiver', 'gateway'])(
  'they stay where they are for the %s @slow',
  async (who) => {
    const gateway = who === 'gateway' && world.cli(['serve', '--host', '127.0.0.1', '--port', '0'])
    const behind = gateway
      ? ['--gateway', (await gateway.waitFor(/http:\/\/\S+/))[0]]
      : ['--no-direct']
    const { events, untilArrived, finish } = await (who === 'sender'
      ? pipe(behind, [])
      : pipe([], behind))
    await untilArrived(14 * MIB)
    expect(await finish()).toBe(true)
    expect(new Set(events().flatMap(({ path }) => path ?? []))).toEqual(new Set(['relay']))
  },
)
