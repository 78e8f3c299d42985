import { expect, test } from 'vitest'
import { seconds } from '../../../../../gateway/terminal/flags.ts'
import { formatSize } from '../../../../../gateway/terminal/screen/units.ts'

test('sizes and times', () => {
  expect([0, 1023, 1024, 3.4 * 2 ** 20, 2 ** 41].map(formatSize)).toEqual([
    '0 B',
    '1023 B',
    '1.0 KB',
    '3.4 MB',
    '2048.0 GB',
  ])
  expect(['90', '0.5', '10m', '2H', '1 d'].map(seconds)).toEqual([90, 0.5, 600, 7200, 86_400])
  for (const bad of ['', '-1', '1,5', '25d', 'soon']) expect(() => seconds(bad)).toThrow()
})
