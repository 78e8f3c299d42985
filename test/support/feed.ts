import { createHash, randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { MIB } from '../../shared/limits.ts'
import type { Running } from './process.ts'

/** Feeds a `send -` for as long as a test needs, and compares what a `receive -` puts out. */
export function feed(sender: Running, receiver: Running) {
  const hash = createHash('sha256')
  let [written, arrived] = [0, 0]
  receiver.child.stdout.on('data', (chunk) => (arrived += chunk.length))
  const until = async (isDone: () => boolean) => {
    while (!isDone()) {
      if (receiver.child.exitCode !== null) throw new Error(receiver.stderr())
      if (written - arrived < MIB) {
        const bytes = randomBytes(MIB / 2)
        hash.update(bytes)
        sender.child.stdin.write(bytes)
        written += bytes.length
      }
      await sleep(written < 10 * MIB ? 5 : 250)
    }
  }
  return {
    /** Until both sides have said this. */
    untilSaid: (words: string) =>
      until(() => [sender, receiver].every((side) => side.stderr().includes(words))),
    untilArrived: (bytes: number) => until(() => arrived >= bytes),
    /** Resolves with whether both succeeded, and the right bytes came out. */
    async finish() {
      sender.child.stdin.end()
      const [sent, { code, bytes }] = await Promise.all([sender.exited, receiver.exited])
      const right = createHash('sha256').update(bytes).digest().equals(hash.digest())
      return sent.code === 0 && code === 0 && right
    },
  }
}
