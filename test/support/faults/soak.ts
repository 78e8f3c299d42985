/** The fault soak: seeded transfers through the real protocol and sinks, in virtual time. */
import { loadHasher } from '../../../shared/hash/blake3.ts'
import { inVirtualTime } from './clock.ts'
import { fixRandomness } from './randomness.ts'
import { diceOf, drawStory, KINDS } from './story.ts'
import { Transfer } from './transfer.ts'

const HANG_MS = 3_600_000

export interface Result {
  seed: number
  /** Its sink, invite and rules. */
  setting: string
  fired: string[]
  outcome: string
  violations: string[]
}

/** One at a time, since a run has the process's clock and file system calls to itself. */
export async function runSeed(seed: number): Promise<Result> {
  await loadHasher()
  const dice = diceOf(seed)
  const story = drawStory(dice)
  const restore = fixRandomness(dice)
  const transfer = new Transfer(story, dice)
  const { violations } = transfer
  const crashed = (error) => violations.add(`threw: ${error?.stack ?? error}`)
  process.on('unhandledRejection', crashed)
  try {
    if (!(await inVirtualTime(() => transfer.run(), HANG_MS))) violations.add('hung')
  } catch (error) {
    crashed(error)
  } finally {
    process.off('unhandledRejection', crashed)
    restore()
    transfer.store.close()
  }
  const { sink, invite, approve, stream } = story
  return {
    seed,
    setting: [sink, invite, approve && 'approval', stream && 'stream'].filter(Boolean).join(', '),
    fired: transfer.faults.fired,
    outcome: transfer.outcome,
    violations: [...violations],
  }
}

export function neverFired(results: Result[]): string[] {
  return KINDS.filter((kind) => !results.some(({ fired }) => fired.includes(kind)))
}

export function describeFailure({ seed, setting, fired, violations }: Result): string {
  return `Seed ${seed} (${setting}; ${fired.join(', ') || 'no fault'}): ${violations.join('; ')}`
}
