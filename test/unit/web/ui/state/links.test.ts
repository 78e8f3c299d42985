import { expect, test } from 'vitest'
import { isLink, isSameShare } from '../../../../../web/ui/state/links.ts'

const OLD = `https://ferry.example/#${'a'.repeat(26)}`
const NEW = `${OLD}-${'b'.repeat(24)}`

test('a link is known with and without its sender’s part, and both lead to one share', () => {
  expect([OLD, NEW, `${NEW}.`, `${OLD}-b`, `see ${NEW}`].map(isLink)).toEqual([
    true,
    true,
    true,
    false,
    false,
  ])
  expect(isSameShare(OLD, NEW.replace('ferry', 'other'))).toBe(true)
  expect(isSameShare(NEW, NEW.replace('#a', '#c'))).toBe(false)
})
