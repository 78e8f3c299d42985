import { expect, test } from 'vitest'
import { bareName, freeName, isSameName } from '../../../../shared/inbox/device.ts'
import { MAX_DEVICE_NAME } from '../../../../shared/limits.ts'
import { tidyName } from '../../../../shared/inbox/device.ts'

test.each([
  ['\ufeff  Anna’s \t phone\r\n', 'Anna’s phone'],
  ['--force', 'force'],
  ['a\x1b[31m\x07\u202eb', 'a[31mb'],
  ['Zoe\u0308', 'Zoë'],
  ['👩‍💻', '👩‍💻'],
  ['\u3164\u2800\u200d', ''],
  ['🙂'.repeat(1000), '🙂'.repeat(MAX_DEVICE_NAME)],
])('tidies name %#', (typed, tidy) => {
  expect([tidyName(typed), tidyName(tidy)]).toEqual([tidy, tidy])
})

test('a name is the same however it is typed or disguised', () => {
  const name = 'Anna’s phone'
  const forms = ["ANNA'S PHONE", 'Ａnna’s\u00a0phone', 'Anna’s pho\u200dne', `${name} \u3164`]
  expect([...forms, bareName(name)].filter((form) => !isSameName(form, name))).toEqual([])
  expect([bareName(name), isSameName(name, 'Anna’s phone 2')]).toEqual(['Annas-phone', false])
})

test('a name that is taken gets a number, within the limit', () => {
  const named = (...names) => names.map((name) => ({ name }) as any)
  expect(freeName('Phone', named('phone', 'phone 2'))).toBe('Phone 3')
  expect(freeName('\0', [])).toBe('?')
  const long = 'x'.repeat(MAX_DEVICE_NAME)
  expect(freeName(long, named(long))).toBe(`${long.slice(4)} 2`)
})
