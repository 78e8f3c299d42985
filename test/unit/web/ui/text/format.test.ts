import { expect, test } from 'vitest'
import { formatDuration, formatPercent, formatSize } from '../../../../../web/ui/text/format.ts'
import { chooseLanguage } from '../../../../../web/ui/text/language.ts'

/** Each string by its path, with functions called on numbers that can be found again. */
test('numbers follow the language, and never round up to the whole', async () => {
  await chooseLanguage(['en'])
  expect([0, 1, 999, 1000, 999_999, 5 * 2 ** 30].map(formatSize)).toEqual([
    '0 bytes',
    '1 byte',
    '999 bytes',
    '1.0 kB',
    '1.0 MB',
    '5.4 GB',
  ])
  expect([0.2, 90, 5400].map((seconds) => formatDuration(seconds))).toEqual([
    '1 sec',
    '2 min',
    '1.5 hr',
  ])
  expect(formatPercent(0.999)).toBe('99%')
  await chooseLanguage(['de'])
  expect(formatSize(1500)).toMatch(/^1,5\skB$/)
})
