import { describeFailure, neverFired, type Result, runSeeds } from '../../support/faults/soak.ts'
import { KINDS } from '../../support/faults/story.ts'

/** With fewer runs, as when one seed is replayed, a kind of fault may well not be drawn. */
const RUNS_FOR_EVERY_KIND = 360

/** Runs the fault soak and prints its counts. True if it passed. */
export async function soakFaults(seed: number, runs: number): Promise<boolean> {
  const began = Date.now()
  const results: Result[] = []
  await runSeeds(seed, runs, (result) => {
    if (result.violations.length > 0) console.log(describeFailure(result))
    if (results.push(result) % 500 === 0) console.error(`${results.length} of ${runs}`)
  })

  console.log('\n| Fault | Runs | Right bytes | Clear failure | Broken |')
  console.log('| --- | --: | --: | --: | --: |')
  for (const kind of KINDS) {
    row(
      kind,
      results.filter(({ fired }) => fired.includes(kind)),
    )
  }
  row('All runs', results)
  console.log('\n| Outcome | Runs |\n| --- | --: |')
  const outcomes = results.map(({ outcome, violations: [first] }) =>
    first ? `BROKEN: ${first.split('\n')[0]}` : outcome,
  )
  for (const outcome of [...new Set(outcomes)].sort()) {
    console.log(`| ${outcome} | ${outcomes.filter((it) => it === outcome).length} |`)
  }

  const missing = runs < RUNS_FOR_EVERY_KIND ? [] : neverFired(results)
  if (missing.length > 0) console.log(`\nNever fired: ${missing.join(', ')}`)
  const broken = results.filter(({ violations }) => violations.length > 0)
  const seconds = Math.round((Date.now() - began) / 1000)
  console.log(`\n${runs} transfers from seed ${seed} in ${seconds} s: ${broken.length} broken.`)
  if (broken[0]) console.log(`To replay: npm run soak -- faults --runs 1 --seed ${broken[0].seed}`)
  return broken.length === 0 && missing.length === 0
}

function row(label: string, results: Result[]) {
  const sound = results.filter(({ violations }) => violations.length === 0)
  const failed = sound.filter(({ outcome }) => outcome.startsWith('failed')).length
  const counts = [results.length, sound.length - failed, failed, results.length - sound.length]
  console.log(`| ${label} | ${counts.join(' | ')} |`)
}
