import { randomBytes } from 'node:crypto'
import { type TestContext, vi } from 'vitest'
import { type Person, startWorld, succeeds } from './world.ts'

/** A world that ends with the test. Tests that run side by side must pass their own context. */
export async function worldFor({ onTestFinished }: TestContext, nodeFlags?: string[]) {
  const world = await startWorld(nodeFlags)
  onTestFinished(async () => void (await world.close()))
  return world
}

export const eventually = <T>(check: () => T) =>
  vi.waitFor(check, { timeout: 60_000, interval: 250 })

/** A transfer from pipe to pipe, of which the first half has arrived. `finish` sends the rest. */
export async function halfway(from: Person, to: Person, command: 'send' | 'cp' = 'send') {
  const halves = [randomBytes(400_000), randomBytes(400_000)]
  const topic = randomBytes(32).toString('hex')
  const sender = from.at.cli([
    ...(command === 'cp' ? ['cp', 'send', '-', topic] : ['send', '-']),
    ...from.flags,
  ])
  sender.child.stdin.write(halves[0])
  const [, invite] = await sender.waitFor(/^(\S+)\n/)
  const verb = command === 'cp' ? ['cp', 'recv'] : ['receive']
  const receiver = to.at.cli([...verb, invite, '-', '--yes', ...to.flags])
  let arrived = 0
  receiver.child.stdout.on('data', (chunk) => (arrived += chunk.length))
  await vi.waitUntil(() => arrived > 100_000 || receiver.child.exitCode !== null, {
    timeout: 60_000,
  })
  return {
    sender,
    receiver,
    /** Resolves with whether the right bytes came out. */
    async finish() {
      sender.child.stdin.end(halves[1])
      const [{ bytes }] = await Promise.all([succeeds(receiver), succeeds(sender)])
      return bytes.equals(Buffer.concat(halves))
    },
  }
}
