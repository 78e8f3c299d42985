import { expect, test } from 'vitest'
import { addressOfDevice } from '../../../../shared/inbox/device.ts'
import { PairedDevice } from '../../../../shared/inbox/paired-device.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { pairOf } from '../../../support/devices.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { never } from '../private/fixtures.ts'
import { endOf, lifetime, madeUp, overhear, owner, pass, ring, send } from './scene.ts'
import { until, useVirtualTime } from './scene.ts'

useVirtualTime()

async function start(dht, device, options = {}) {
  const network = dht.join()
  const seen = owner(network, options)
  const news = []
  const paired = new PairedDevice(network, device, seen.deliveries, {
    onPresence: (present) => news.push(present ? 'here' : 'away'),
    onForgotten: () => news.push('forgotten'),
  })
  const { ready } = paired.listen(lifetime().signal)
  await ready
  return { network, seen, news, paired }
}

test('each sends to the other, and no name or topic of the pair is on the network', async () => {
  const [dht, [a, b]] = [new MemoryDht(), pairOf()]
  const heard = overhear(dht)
  const [left, right] = [await start(dht, a), await start(dht, b)]
  await until(() => left.paired.isPresent)
  expect([dht.topics.size, dht.records.size]).toEqual([0, 0])
  expect(await endOf(await send(dht, addressOfDevice(a), 'there'))).toBe('done')
  expect(await endOf(await send(dht, addressOfDevice(b), 'back'))).toBe('done')
  expect([right.seen.texts, left.seen.texts]).toEqual([['there'], ['back']])
  expect(JSON.stringify(heard)).not.toContain('device')
})

test('two that start at once keep one line, and then make no more calls', async () => {
  const dht = new MemoryDht()
  const sides = await Promise.all(pairOf().map((device) => start(dht, device)))
  await pass(5000)
  const calls = dht.pairs.length
  let open = calls
  for (const { dialler } of dht.pairs) void dialler.closed.then(() => open--)
  await pass(120_000)
  expect([open, dht.pairs.length]).toEqual([1, calls])
  expect(sides.map(({ news }) => news.at(-1))).toEqual(['here', 'here'])
})

test('presence follows a restart', async () => {
  const [dht, [a, b]] = [new MemoryDht(), pairOf()]
  const { news } = await start(dht, a)
  await pass(10_000)
  const other = await start(dht, b)
  await pass(0)
  await other.network.close()
  await pass(0)
  await start(dht, b)
  await pass(0)
  expect(news).toEqual(['here', 'away', 'here'])
})

test('a stranger who has learnt the key, or another of its devices, gets no word and rings nothing', async () => {
  const [dht, [a, b], [, other]] = [new MemoryDht(), pairOf(), pairOf()]
  const { seen, news } = await start(dht, a)
  const heard = overhear(dht)
  const { inbox } = addressOfDevice(b)
  for (const caller of [keyPair(), addressOfDevice(other).caller]) {
    for (const errand of [madeUp(), { type: 'watch' }, { type: 'ask' }, { type: 'forget' }]) {
      expect(await ring(dht, { inbox, caller }, errand)).toBe('connection-lost')
    }
  }
  expect([heard.filter(({ fromDialler }) => !fromDialler), seen.callers, news]).toEqual([
    [],
    [],
    [],
  ])
})

test('forgetting ends an open question, and tells the other side if it is there', async () => {
  const [dht, [a, b]] = [new MemoryDht(), pairOf()]
  const [left, right] = [await start(dht, a, { answer: never }), await start(dht, b)]
  const share = await send(dht, addressOfDevice(b), 'unwanted')
  await until(() => left.seen.questions && right.paired.isPresent)
  left.paired.forget()
  expect(await endOf(share)).toBe('peer-cancelled')
  expect([left.seen.ends, right.news.at(-1)]).toEqual([['cancelled'], 'forgotten'])
})

test('forgetting holds at once while the other side is away', async () => {
  const [dht, [a, b]] = [new MemoryDht(), pairOf()]
  const left = await start(dht, a)
  left.paired.forget()
  expect(await ring(dht, addressOfDevice(b), madeUp())).toBeTypeOf('string')
  const right = await start(dht, b)
  expect(await endOf(await send(dht, addressOfDevice(b), 'late', 20_000))).toBe('no-answer')
  expect([left.seen.callers, left.news, right.news]).toEqual([[], [], []])
})
