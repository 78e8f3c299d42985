import { expect, test } from 'vitest'
import { describeFailure, neverFired, runSeeds } from '../../../support/faults/soak.ts'

test('360 transfers with faults end as the right bytes or as a fair, clear failure', async () => {
  const results = []
  await runSeeds(1, 360, (result) => results.push(result))
  expect(results).toHaveLength(360)
  expect(results.filter(({ violations }) => violations.length > 0).map(describeFailure)).toEqual([])
  expect(neverFired(results)).toEqual([])
}, 300_000)

test('half a file from before the sender changed it is fetched anew from a keeper', async () => {
  const results = []
  await runSeeds(6687, 1, (result) => results.push(result))
  expect(results).toMatchObject([{ outcome: 'done', violations: [] }])
  expect(results[0].fired).toEqual(expect.arrayContaining(['change-leaver', 'kill-collector']))
})

test('a seed replays, whatever ran before it @slow', async () => {
  const runs = [[], []]
  await runSeeds(1, 20, (result) => (runs[0][result.seed] = result))
  await runSeeds(11, 10, (result) => (runs[1][result.seed] = result))
  expect(runs[1].slice(11)).toEqual(runs[0].slice(11))
})
