import { expect, test } from 'vitest'
import { seconds } from '../../../gateway/cli/flags.ts'
import { linkGateway } from '../../../gateway/cli/link-host.ts'
import { describeRows, rowsOf } from '../../../gateway/cli/listing.ts'
import { chooseRoute } from '../../../gateway/cli/network.ts'
import { pickByNumbers, pickByPatterns } from '../../../gateway/cli/pick.ts'
import { progressLine } from '../../../gateway/cli/progress.ts'
import { splitArguments } from '../../../gateway/cli/receive.ts'
import { formatSize } from '../../../gateway/cli/units.ts'
import { parseInvite } from '../../../shared/invite/invite.ts'

const entriesOf = (...names): any[] =>
  names.map((name) => ({
    kind: name.endsWith('/') ? 'folder' : 'file',
    path: name.split('/').filter(Boolean),
    size: name.endsWith('/') ? 0 : 1024,
  }))

test('flags, then a link, then the default choose the network', () => {
  const bootstrap = ['127.0.0.1:1']
  const link = { url: 'link', evident: true }
  expect(chooseRoute({}, undefined, 'env')).toEqual({ kind: 'public', bootstrap: [] })
  expect(chooseRoute({ public: true, bootstrap }, link, 'env')).toEqual({
    kind: 'public',
    bootstrap,
  })
  expect(chooseRoute({ bootstrap }, link, 'env')).toEqual({ kind: 'private', bootstrap })
  expect(chooseRoute({ bootstrap, gateway: 'flag' }, link, 'env')).toEqual({
    kind: 'gateway',
    url: 'flag',
    token: 'env',
  })
  expect(chooseRoute({}, link, 'env')).toEqual({ kind: 'gateway', url: 'link', token: undefined })
  expect(() => chooseRoute({ public: false }, link, undefined)).toThrow(/leaves no network/)
})

test.for<[string, boolean]>([
  ['https://good.example/', true],
  ['Here it is. (HTTPS://Good.example:443/ferry/', true],
  ['http://[::1]:8080/', true],
  ['https://bücher.example/', true],
  ['https://good.example/?gateway=wss://good.example/relay', true],
  ['https://good.example/?gateway=https://other.example/', false],
  ['https://good.example/?g%61teway=https%3A%2F%2Fother.example', false],
  ['https://good.example/?gateway=http:good.example', false],
  ['https://good.example@other.example/', false],
  ['https://good.example%2eother.example/', false],
  ['https://good.example\u2044x.other.example/', false],
  ['https://good.example/ https://other.example/', false],
  ['https://good.example/(https://other.example/', false],
  ['good.example/?x=https://other.example/', false],
])('the gateway of %s is evident: %s', ([start, evident]) => {
  const typed = `${start}#${'a'.repeat(26)}`
  expect(linkGateway(typed, (parseInvite(typed) as any).gateway).evident).toBe(evident)
})

test.for<[string[], string | undefined, string | undefined, string]>([
  [['a', 'b', 'c', 'd', 'out'], undefined, 'a b c d', 'out'],
  [['a-b-c-d'], undefined, 'a-b-c-d', '.'],
  [['-'], undefined, undefined, '-'],
  [['out'], 'env', 'env', 'out'],
  [['zoo-zoo-zoo-zoo'], 'env', 'zoo-zoo-zoo-zoo', '.'],
])('receive reads %j with %s in the environment', ([args, environment, typed, destination]) => {
  expect(splitArguments(args, environment)).toEqual({ typed, destination })
})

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

test('progress is a bar that fits, or a spinner', () => {
  const progress = { bytes: 2 ** 20, total: 2 ** 22, bytesPerSecond: 2048, secondsLeft: 1536 }
  expect(progressLine(progress, 63)).toBe('██░░░░░░  25%  1.0 MB / 4.0 MB  2.0 KB/s  25m 36s left')
  expect(progressLine(progress, 40)).toMatch(/^ 25%/)
  expect(progressLine({ ...progress, total: null }, 80, 0)).toBe('⠋ 1.0 MB  2.0 KB/s')
})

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
    '    2     1.0 KB  p/one',
    '    3    40.0 KB  p/many/ (40 files)',
  ])
  expect(pickByNumbers(entries, rows, '1 – 2,')).toEqual([0, 1, 2])
  expect(pickByNumbers(entries, rows, '3')).toHaveLength(41)
  for (const bad of ['0', '4', '2-1', '1x']) expect(pickByNumbers(entries, rows, bad)).toBeNull()
})

test('--only matches whole names at any depth', () => {
  const entries = entriesOf(
    'p/a.jpg',
    'p/a.jpg.txt',
    'p/sub/b.jpg',
    'p/cafe\u0301',
    `p/${'a'.repeat(1000)}`,
  )
  expect(pickByPatterns(entries, ['*.jpg'])).toEqual([0, 2])
  expect(pickByPatterns(entries, ['./p/s?b/', 'caf\u00e9'])).toEqual([2, 3])
  expect(() => pickByPatterns(entries, ['*a*a*a*a*a*a*b'])).toThrow(/nothing in the share matches/)
})
