/** The fault soak: seeded transfers through the real protocol and sinks, in virtual time. */
import { loadHasher } from '../../../shared/hash/blake3.ts'
import { inVirtualTime } from './clock.ts'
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

export async function runSeed(seed: number): Promise<Result> {
  await loadHasher()
  const dice = diceOf(seed)
  const story = drawStory(dice)
  const transfer = new Transfer(story, dice)
  const { violations } = transfer
  const crashed = (error) => violations.add(`threw: ${error?.stack ?? error}`)
  const { random } = Math
  // Back-offs are spread at random.
  Math.random = dice.fraction
  process.on('unhandledRejection', crashed)
  try {
    if (!(await inVirtualTime(() => transfer.run(), HANG_MS))) violations.add('hung')
  } catch (error) {
    crashed(error)
  } finally {
    process.off('unhandledRejection', crashed)
    Math.random = random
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

/** One at a time, since each has the process's clock and file system calls to itself. */
export async function* runSeeds(first: number, count: number): AsyncGenerator<Result> {
  for (let seed = first; seed < first + count; seed++) yield await runSeed(seed)
}

export function neverFired(results: Result[]): string[] {
  return KINDS.filter((kind) => !results.some(({ fired }) => fired.includes(kind)))
}

export function describeFailure({ seed, setting, fired, violations }: Result): string {
  return `Seed ${seed} (${setting}; ${fired.join(', ') || 'no fault'}): ${violations.join('; ')}`
}
