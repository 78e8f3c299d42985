// A node that refuses a request still answers it, and HyperDHT counts that as success.
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { expect, test } from 'vitest'
import { joinDht } from '../../../../gateway/dht/join.ts'
import { announce, replies } from '../../../../gateway/dht/queries.ts'
import { utf8 } from '../../../../shared/bytes.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { signRecord } from '../../../../shared/open/record.ts'
import { failure, relayScene } from '../../../support/relay-scene.ts'

const scene = await relayScene()

test.for(['terminal', 'gateway'])('a %s reports a record that is not the newest', async (kind) => {
  const network = kind === 'terminal' ? scene.native() : scene.client(await scene.relay())
  const keys = keyPair()
  const put = (seq, text) => failure(network.putRecord(signRecord(keys, seq, utf8(text))))
  expect(await put(5, 'first')).toBe('no failure')
  expect(await put(4, 'older')).toBe('record-outdated')
  expect(await put(5, 'other')).toBe('record-outdated')
  expect(await put(5, 'first')).toBe('no failure')
})

test('an announcement whose tokens have lapsed is a failure', async () => {
  const joined = await joinDht({ kind: 'private', bootstrap: [scene.bootstrap] })
  const dht: any = scene.later(joined, (it) => it.close()).dht
  async function run() {
    const query = () => announce(dht, randomBytes(32), keyPair(), [], { clear: false })
    for await (const reply of replies(query, 'dht-unreachable')) void reply
  }
  expect(await failure(run())).toBe('no failure')
  const request = dht.request.bind(dht)
  dht.request = (sent, to) => request({ ...sent, token: randomBytes(32) }, to)
  expect(await failure(run())).toBe('dht-unreachable')
})

test('a stock client that cannot connect is told so in HyperDHT’s words @slow', async () => {
  const relay = await scene.relay()
  const { dht } = scene.stock(relay.socketUrl)
  const reason = async (key) => (await once(dht.connect(key), 'error'))[0].message
  expect(await reason(keyPair().publicKey)).toBe('PEER_NOT_FOUND: Peer not found')

  const server = scene.dht().createServer({ firewall: () => true })
  await server.listen()
  expect(await reason(server.publicKey)).toBe('PEER_CONNECTION_FAILED: Could not connect to peer')
})
