import { expect, it, onTestFinished, vi } from 'vitest'
import { Tracker } from '../../../../shared/transfer/tracker.ts'

it('reports speed and time left from the bytes of this run, and stops at the end', () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const tracker = new Tracker(0)
  tracker.stored(5000, 10_000)
  tracker.enter('transferring', { peer: 'ab' })
  tracker.stored(6000)
  vi.advanceTimersByTime(1000)
  expect(tracker.status.progress).toEqual({
    bytes: 6000,
    total: 10_000,
    bytesPerSecond: 1000,
    secondsLeft: 4,
  })

  vi.advanceTimersByTime(5000)
  expect(tracker.status.progress).toMatchObject({ bytesPerSecond: 0, secondsLeft: null })

  tracker.fail({ code: 'cancelled' })
  tracker.enter('done')
  expect(tracker.status).toMatchObject({
    state: 'failed',
    peer: 'ab',
    error: { code: 'cancelled' },
  })
  expect(vi.getTimerCount()).toBe(0)
})
