import { expect, test, vi } from 'vitest'
import { seconds } from '../../../../../gateway/terminal/flags.ts'
import { formatCpSize, formatSize } from '../../../../../gateway/terminal/screen/units.ts'
import { formatSize as onThePage } from '../../../../../web/ui/text/format.ts'

vi.mock('../../../../../web/ui/text/language.ts', () => ({ locale: 'en' }))

test('a size reads as it does on the page', () => {
  const sizes = [0, 1, 999, 1000, 1024, 1150, 999_949, 999_950, 3.4 * 2 ** 20, 2 ** 41, 2 ** 52]
  expect(sizes.map(formatSize)).toEqual(sizes.map((size) => onThePage(size).replace(/bytes?/, 'B')))
})

test('sizes and times', () => {
  expect([0, 1023, 1024, 3.4 * 2 ** 20, 2 ** 41].map(formatCpSize)).toEqual([
    '0 B',
    '1023 B',
    '1.0 KB',
    '3.4 MB',
    '2048.0 GB',
  ])
  expect(['90', '0.5', '10m', '2H', '1 d'].map(seconds)).toEqual([90, 0.5, 600, 7200, 86_400])
  for (const bad of ['', '-1', '1,5', '25d', 'soon']) expect(() => seconds(bad)).toThrow()
})
