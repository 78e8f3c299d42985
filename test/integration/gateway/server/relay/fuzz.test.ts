import { expect, test } from 'vitest'
import { NOTHING_HELD } from '../../../../support/relay.ts'
import { fuzzBesideTransfer } from '../../../../support/relay-fuzz.ts'
import { eventually, relayScene } from '../../../../support/relay-scene.ts'

const scene = await relayScene()

test('random frames and messages out of order harm nobody, and leave nothing held', async () => {
  const relay = await scene.relay()
  const [a, b] = [scene.client(relay), scene.client(relay)]
  const seeds = Array.from({ length: 120 }, (_, seed) => seed)
  const outcomes = await fuzzBesideTransfer(relay.socketUrl, seeds, a, b)
  // Some sockets were thrown out, and some lasted to the end of their script.
  expect(outcomes.get('bad-frame')).toBeGreaterThan(10)
  expect(outcomes.get(1000)).toBeGreaterThan(2)
  const dht: any = relay.joined.dht
  await eventually(() => {
    expect(relay.stats()).toMatchObject({ ...NOTHING_HELD, clients: 2 })
    expect([dht.listening.size, dht.rawStreams.size, dht.stats.queries.active]).toEqual([0, 0, 0])
  })
})
