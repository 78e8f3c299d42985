/** The fault soak: seeded transfers through the real protocol and sinks, in virtual time. */
import { fork } from 'node:child_process'
import { availableParallelism } from 'node:os'
import { ROOT } from '../process.ts'
import { KINDS } from './story.ts'

const STUCK_MS = 120_000

export interface Result {
  seed: number
  /** Its sink, invite and rules. */
  setting: string
  fired: string[]
  outcome: string
  violations: string[]
}

/** One process for each core. A process that dies, or spins, takes the soak down and names its seed. */
export async function runSeeds(first: number, runs: number, onResult: (result: Result) => void) {
  let next = first
  const work = () =>
    new Promise<void>((resolve, reject) => {
      const execArgv = ['--import', 'tsx', '--max-semi-space-size=64']
      const worker = fork(new URL('worker.ts', import.meta.url), { execArgv, cwd: ROOT })
      const watchdog = setTimeout(() => worker.kill('SIGKILL'), STUCK_MS)
      let seed: number | undefined
      worker.on('exit', () => {
        clearTimeout(watchdog)
        reject(new Error(`Seed ${seed} crashed or hung its process.`))
      })
      worker.on('message', (result: Result | 'ready') => {
        watchdog.refresh()
        if (result !== 'ready') onResult(result)
        if (next < first + runs) return void worker.send((seed = next++))
        resolve()
        worker.disconnect()
      })
    })
  await Promise.all(Array.from({ length: Math.min(runs, availableParallelism()) }, work))
}

export function neverFired(results: Result[]): string[] {
  return KINDS.filter((kind) => !results.some(({ fired }) => fired.includes(kind)))
}

export function describeFailure({ seed, setting, fired, violations }: Result): string {
  return `Seed ${seed} (${setting}; ${fired.join(', ') || 'no fault'}): ${violations.join('; ')}`
}
