import { randomBytes } from 'node:crypto'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { joinDht, startNode } from '../../../../gateway/dht/join.ts'
import { peeroxide } from '../../../support/peers.ts'
import { tempFolder } from '../../../support/process.ts'
import { connectPair, keysOn, readAll } from '../../../support/relay.ts'
import { eventually, failure, relayScene } from '../../../support/relay-scene.ts'

const scene = await relayScene()
const close = (thing: { close(): unknown }) => thing.close()
const data = randomBytes(100_000)
const file = join(tempFolder(), 'data.bin')
writeFileSync(file, data)

async function udpSocket() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1')
  await once(socket, 'listening')
  return socket
}

async function startSender(bootstrap: string) {
  const sender = scene.later(peeroxide.run(bootstrap, ['cp', 'send', file]), (it) => it.kill())
  return (await sender.waitFor(/[0-9a-f]{64}/))[0]
}

test('the local network can be joined by its bootstrap address, and binds to loopback', async () => {
  const local = scene.later(await joinDht({ kind: 'local' }), close)
  expect(local.ready()).toBe(true)
  expect(local.dht.address().host).toBe('127.0.0.1')
  await connectPair(scene.native(local.bootstrap[0]), scene.native(local.bootstrap[0]))
})

test('gateways and terminals are in no routing table, so their death slows no lookup', async () => {
  const [, terminal, observer] = [await scene.relay(), scene.native(), scene.dht()]
  await keysOn(terminal, randomBytes(32))
  await observer.fullyBootstrapped()
  const known = observer.toArray().map(({ host, port }: any) => `${host}:${port}`)
  expect(known).toContain(scene.bootstrap)
  expect(known).toHaveLength(2)
})

test('a dead bootstrap is named, and the network comes up when it does @slow', async () => {
  const silent = await udpSocket()
  const { port } = silent.address()
  const address = `127.0.0.1:${port}`
  const terminal = scene.native(address)
  const [relay, ...reasons] = await Promise.all([
    scene.relay({}, address),
    failure(keysOn(terminal, randomBytes(32))),
    failure(startNode({ bootstrap: [address] })),
  ])
  const client = scene.client(relay)
  reasons.push(await failure(keysOn(client, randomBytes(32))))
  expect(reasons).toEqual(Array(3).fill('dht-unreachable'))
  await once(silent.close(), 'close')
  scene.later(await startNode({ port }), close)
  await eventually(() =>
    expect([terminal.status.state, client.status.state]).toEqual(['online', 'online']),
  )
  await connectPair(terminal, client)
})

test('a busy UDP port is an error', async () => {
  const { port } = scene.later(await udpSocket(), close).address()
  await expect(joinDht({ kind: 'local' }, { port })).rejects.toThrow(`UDP port ${port}`)
  await expect(startNode({ port })).rejects.toThrow(`UDP port ${port}`)
})

test('a founding node is a whole network for stock HyperDHT', async () => {
  // A node that is starved of CPU while it joins stays in doubt about its firewall.
  const listener = await eventually(async () => {
    const dht = scene.dht()
    await dht.fullyBootstrapped()
    expect(dht.firewalled).toBe(false)
    return dht
  })
  const server = listener.createServer((stream: any) => stream.on('error', () => {}).end('hello'))
  await server.listen()
  const stream = scene.dht().connect(server.publicKey)
  expect(
    String(
      await once(
        stream.on('error', () => {}),
        'data',
      ),
    ),
  ).toBe('hello')
})

test.runIf(peeroxide.available)('a founding node is a whole network for peeroxide', async () => {
  const topic = await startSender(scene.bootstrap)
  const receiver = peeroxide.run(scene.bootstrap, ['cp', 'recv', topic, '-'])
  scene.later(receiver, (it) => it.kill())
  expect((await receiver.exited).bytes.equals(data)).toBe(true)
})

test.runIf(peeroxide.available)('a peeroxide that wants hole punching is reached', async () => {
  const { address } = scene.later(await startNode({}), close)
  for (let i = 0; i < 2; i++) scene.later(await startNode({ bootstrap: [address] }), close)
  for (const network of [scene.native(address), scene.client(await scene.relay({}, address))]) {
    const topic = Buffer.from(await startSender(address), 'hex')
    const { value: peer } = await network.lookup(topic)[Symbol.asyncIterator]().next()
    const got = await readAll(await network.connect(peer))
    expect(got.subarray(-data.length).equals(data)).toBe(true)
  }
})
