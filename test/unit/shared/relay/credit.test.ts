import fc from 'fast-check'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { KIB, MIB } from '../../../../shared/limits.ts'
import { STREAM_WINDOW } from '../../../../shared/relay/control.ts'
import { Creditor, MAX_STREAM_WINDOW } from '../../../../shared/relay/credit.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

/** Moves `mib` MiB, one every `ms`. */
function run(mib: number, ms: number, mayWiden?) {
  const grants = []
  const creditor = new Creditor((bytes) => grants.push(bytes / MIB), mayWiden)
  for (let i = 0; i < mib; i++) {
    vi.advanceTimersByTime(ms)
    creditor.moved(MIB)
  }
  return { window: creditor.window / MIB, last: grants.at(-1) }
}

test('a fast stream gets a wider window and fewer grants, and a slow one does not', () => {
  expect(run(64, 10)).toEqual({ window: 16, last: 4 })
  expect(run(64, 40)).toEqual({ window: 8, last: 2 })
  expect(run(64, 100)).toEqual({ window: 4, last: 1 })
})

test('a window is not widened by its first filling, nor without leave', () => {
  expect(run(7, 0).window).toBe(4)
  expect(run(64, 0, (by) => by <= 4 * MIB).window).toBe(8)
  expect(run(64, 0, () => false).window).toBe(4)
})

test('a writer always has between three quarters of the window and all of it', () => {
  const step = fc.record({ bytes: fc.nat(MIB), ms: fc.nat(40), settles: fc.boolean() })
  const property = fc.property(fc.array(step, { size: 'large' }), (steps) => {
    let credit = STREAM_WINDOW
    const creditor = new Creditor((bytes) => (credit += bytes))
    for (const { bytes, ms, settles } of steps) {
      vi.advanceTimersByTime(ms)
      credit -= bytes
      creditor.moved(bytes)
      if (settles) creditor.settle(16 * KIB, 100)
      expect(credit).toBeGreaterThan(0.75 * creditor.window)
      expect(credit).toBeLessThanOrEqual(Math.min(creditor.window, MAX_STREAM_WINDOW))
    }
  })
  fc.assert(property, { seed: 6, numRuns: 50 })
})
