import { expect, test } from 'vitest'
import { arrange } from '../../../../../web/ui/state/threads.ts'

const done = (contact?: string): any => ({ state: 'done', contact })
const byLink = (id: number, ...transfers) => ({ id, transfers })
const addressed = (id: number, kind: any, party: string, state = 'done'): any => ({
  ...{ id, party: { kind, id: party }, transfers: [{ state }] },
})
/** Takes the jobs oldest first. */
const keys = (...jobs) =>
  arrange(jobs.reverse())
    .map(({ key }) => key)
    .join(' ')

test('unrelated cards come newest first, with nothing to answer', () => {
  expect(keys(byLink(1, done()), byLink(2, done()))).toBe('2 1')
})

test('an exchange reads downward, and rises with its newest part', () => {
  const [met, other] = [byLink(1, done('a')), byLink(2, done())]
  expect(keys(met, other)).toBe('2 1 a')
  expect(keys(met, other, addressed(3, 'contact', 'a', 'offered'))).toBe('1 3 a 2')
})

test('a new link between the same two starts anew, and takes the place to answer from', () => {
  expect(keys(byLink(1, done('a')), byLink(2, done('a')), addressed(3, 'contact', 'a'))).toBe(
    '2 3 a 1',
  )
})

test('senders to one request stay apart', () => {
  const sent = (id: number, contact: string) => ({
    ...addressed(id, 'request', 'r'),
    transfers: [done(contact)],
  })
  expect(keys(sent(1, 'a'), sent(2, 'b'))).toBe('2 b 1 a')
})

test('a device is answered only once something has arrived', () => {
  expect(keys(addressed(1, 'device', 'd', 'offered'))).toBe('1')
  expect(keys(addressed(1, 'device', 'd'), addressed(2, 'device', 'd', 'offered'))).toBe('1 2 d')
})

test('a share with several receivers starts no thread', () => {
  expect(keys(byLink(1, done('a'), done('b')), addressed(2, 'contact', 'b'))).toBe('2 b 1')
})
