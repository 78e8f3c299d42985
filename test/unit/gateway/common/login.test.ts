import { expect, test } from 'vitest'
import { maskLogins, withLoginOf } from '../../../../gateway/common/login.ts'

test.for([
  ['https://me:pw@host/', 'https://***@host/'],
  ['https://key@host/', 'https://***@host/'],
  ["argument 'https://me:p/w#@x@host' is invalid", "argument 'https://***@host' is invalid"],
  ["argument 'https://me:it's=@host' is invalid", "argument 'https://***@host' is invalid"],
  ['--gatway=me:pw@host', '--gatway=***@host'],
  ['https://host:8080/files/', 'https://host:8080/files/'],
  ['me@example.org', 'me@example.org'],
])('%s is shown as %s', ([text, shown]) => {
  expect(maskLogins(text)).toBe(shown)
})

test('a link’s login goes only to the host that it stands before', () => {
  const link = 'https://me:pw@page.test/?gateway=https://other.test/#secret'
  expect(withLoginOf(link, 'https://page.test/')).toBe('https://me:pw@page.test/')
  expect(withLoginOf(link, 'https://other.test/')).toBe('https://other.test/')
})
