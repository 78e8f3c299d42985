/** Runs each seed that its parent sends, and answers with the result. */
import { runSeed } from '../../support/faults/soak.ts'

process.on('message', async (seed: number) => process.send!(await runSeed(seed)))
process.on('disconnect', () => process.exit())
process.send!('ready')
