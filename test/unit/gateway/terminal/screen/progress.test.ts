import { expect, test } from 'vitest'
import { progressLine } from '../../../../../gateway/terminal/screen/progress.ts'

test('progress is a bar that fits, or a spinner', () => {
  const progress = { bytes: 2 ** 20, total: 2 ** 22, bytesPerSecond: 2048, secondsLeft: 1536 }
  expect(progressLine(progress, 63)).toBe('██░░░░░░  25%  1.0 MB / 4.2 MB  2.0 kB/s  25m 36s left')
  expect(progressLine(progress, 40)).toMatch(/^ 25%/)
  expect(progressLine({ ...progress, total: null }, 80, 0)).toBe('⠋ 1.0 MB  2.0 kB/s')
})
