import { expect, test } from 'vitest'
import { describeRows, rowsOf } from '../../../../../gateway/terminal/screen/listing.ts'
import {
  chooseByNumbers,
  chooseByPatterns,
} from '../../../../../gateway/terminal/screen/choose-files.ts'

const entriesOf = (...names): any[] =>
  names.map((name) => ({
    kind: name.endsWith('/') ? 'folder' : 'file',
    path: name.split('/').filter(Boolean),
    size: name.endsWith('/') ? 0 : 1024,
  }))

test('a long list is folded into folders, which can be picked whole', () => {
  const entries = entriesOf(
    'p/',
    'p/empty/',
    'p/one',
    ...Array.from({ length: 40 }, (_, n) => `p/many/${n}`),
  )
  const rows = rowsOf(entries, [...entries.keys()])
  expect(describeRows(entries, rows)).toEqual([
    '    1        0 B  p/empty/ (empty)',
    '    2     1.0 kB  p/one',
    '    3    41.0 kB  p/many/ (40 files)',
  ])
  expect(chooseByNumbers(entries, rows, '1 – 2,')).toEqual([0, 1, 2])
  expect(chooseByNumbers(entries, rows, '3')).toHaveLength(41)
  for (const bad of ['0', '4', '2-1', '1x']) expect(chooseByNumbers(entries, rows, bad)).toBeNull()
})

test('--only matches whole names at any depth', () => {
  const entries = entriesOf(
    'p/a.jpg',
    'p/a.jpg.txt',
    'p/sub/b.jpg',
    'p/cafe\u0301',
    `p/${'a'.repeat(1000)}`,
  )
  expect(chooseByPatterns(entries, ['*.jpg'])).toEqual([0, 2])
  expect(chooseByPatterns(entries, ['./p/s?b/', 'caf\u00e9'])).toEqual([2, 3])
  expect(() => chooseByPatterns(entries, ['*a*a*a*a*a*a*b'])).toThrow(
    /nothing in the share matches/,
  )
})
