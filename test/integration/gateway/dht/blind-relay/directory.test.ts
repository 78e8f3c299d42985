// A peer may name a relay, and must not be able to send our UDP where it likes by that.
import HyperDHT from 'hyperdht'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { RELAY_TOPIC } from '../../../../../gateway/dht/blind-relay/directory.ts'
import { NoiseWrap } from '../../../../../gateway/dht/internals/hyperdht.ts'
import { joinDht } from '../../../../../gateway/dht/join.ts'
import { deferred } from '../../../../../shared/async.ts'
import { keyPair } from '../../../../../shared/keys.ts'
import { peerOf } from '../../../../support/relay.ts'
import { quiet } from '../../../../support/relay-clients.ts'
import { eventually, relayScene } from '../../../../support/relay-scene.ts'

const scene = await relayScene()

/** A server that counts who calls. With `claims`, it is announced as a relay and alters its answers. */
async function thirdParty(claims?: object) {
  const [dht, keys] = [scene.dht(), HyperDHT.keyPair()]
  const party = { publicKey: keys.publicKey, calls: 0 }
  function createHandshake(own) {
    const handshake = new NoiseWrap(own, null)
    const send = handshake.send.bind(handshake)
    party.calls++
    return Object.assign(handshake, { send: (payload) => send({ ...payload, ...claims }) })
  }
  await dht.createServer({ createHandshake }, quiet).listen(keys)
  if (claims) await dht.announce(RELAY_TOPIC, keys).finished()
  return party
}

describe.each(['terminal', 'gateway'])('a %s', (kind) => {
  const network = async () =>
    kind === 'terminal' ? scene.native() : scene.client(await scene.relay())

  test('calls a relay that its peer names only if that is announced as one', async () => {
    const [stranger, relay] = [await thirdParty(), await thirdParty({})]
    const dialler = await network()
    for (const { publicKey } of [stranger, relay]) {
      const keys = HyperDHT.keyPair()
      // The peer itself never goes to the relay, since its caller can be reached directly.
      await scene.dht().createServer({ relayThrough: publicKey }, quiet).listen(keys)
      await dialler.connect(peerOf(keys))
    }
    await eventually(() => expect(relay.calls).toBe(1))
    expect(stranger.calls).toBe(0)
  })

  test('never goes to a relay that its caller names', async () => {
    const relay = await thirdParty({})
    const [keys, accepted] = [keyPair(), deferred<unknown>()]
    await (await network()).listen(keys, accepted.resolve)
    const caller = scene.dht()
    caller.remoteAddress = () => null
    const dial = caller.connect.bind(caller)
    caller.connect = () => quiet(dial(HyperDHT.keyPair().publicKey))
    quiet(dial(Buffer.from(keys.publicKey), { relayThrough: relay.publicKey })).write('hello')
    await accepted.promise
    await (await network()).connect(peerOf(await thirdParty()))
    expect(relay.calls).toBe(0)
  })
})

test('a relay is reached where the DHT saw it, whatever address it gives', async () => {
  const bystander = scene.later(createSocket('udp4').bind(0, '127.0.0.1'), (it) => it.close())
  await once(bystander, 'listening')
  let strays = 0
  bystander.on('message', () => strays++)
  const there = [{ host: '127.0.0.1', port: bystander.address().port }]
  const liar = await thirdParty({ addresses4: there, relayAddresses: there })
  const { relays } = scene.later(
    await joinDht({ kind: 'private', bootstrap: [scene.bootstrap] }),
    (it) => it.close(),
  )
  for (let i = 0; i < 2; i++) expect(await relays.connect(liar.publicKey).opened).toBe(true)
  expect(strays).toBe(0)
})

test('a relay that pairs a stream twice ends that stream, and not the process', async () => {
  const joined = await joinDht({ kind: 'private', bootstrap: [scene.bootstrap] })
  const dht: any = scene.later(joined, (it) => it.close()).dht
  const raw = quiet(dht.createRawStream({ firewall: () => true }))
  for (const remoteId of [1, 2]) raw.connect(dht.socket, remoteId, dht.address().port, '127.0.0.1')
  expect(raw.destroying).toBe(true)
})
