/** Runs each seed that its parent sends. A run has the process's clock and file calls to itself. */
import { loadHasher } from '../../../shared/hash/blake3.ts'
import { inVirtualTime } from './clock.ts'
import { rememberCurveResults } from './curves.ts'
import { fixRandomness } from './randomness.ts'
import type { Result } from './soak.ts'
import { diceOf, drawStory, withDirectPath } from './story.ts'

const HANG_MS = 3_000_000

await rememberCurveResults()
await loadHasher()
const { Transfer } = await import('./transfer.ts')
const { ParcelRun } = await import('./parcel.ts')

async function runSeed(seed: number): Promise<Result> {
  const dice = diceOf(seed)
  const plain = drawStory(dice)
  const story = seed % 6 === 1 ? withDirectPath(plain, dice) : plain
  const restore = fixRandomness(dice)
  const left = seed % 3 === 0
  const transfer = left ? new ParcelRun(story, dice, seed) : new Transfer(story, dice)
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
  const { sink, invite, approve, stream, direct } = story
  return {
    seed,
    setting: [sink, left ? 'parcel' : invite, !left && approve && 'approval', stream && 'stream']
      .concat(direct && 'direct path')
      .filter(Boolean)
      .join(', '),
    fired: transfer.faults.fired,
    outcome: transfer.outcome,
    violations: [...violations],
  }
}

process.on('message', async (seed: number) => process.send!(await runSeed(seed)))
process.on('disconnect', () => process.exit())
process.send!('ready')
