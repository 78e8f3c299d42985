import { expect, test } from 'vitest'
import { describeFailure, neverFired, runSeed } from '../../support/faults/soak.ts'

test('200 transfers with faults end as the right bytes or as a fair, clear failure', async () => {
  const results = []
  for (let seed = 1; seed <= 200; seed++) results.push(await runSeed(seed))
  expect(results.filter(({ violations }) => violations.length > 0).map(describeFailure)).toEqual([])
  expect(neverFired(results)).toEqual([])
  for (const result of results.slice(0, 5)) expect(await runSeed(result.seed)).toEqual(result)
}, 300_000)
