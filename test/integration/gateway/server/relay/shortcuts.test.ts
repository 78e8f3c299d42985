import { randomBytes } from 'node:crypto'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { keyPair } from '../../../../../shared/keys.ts'
import { subprotocols } from '../../../../../shared/relay/codes.ts'
import { relayNetwork } from '../../../../../shared/relay/network.ts'
import { hex, peerOf, readAll, writeAll } from '../../../../support/relay.ts'
import { nextMessage, quiet } from '../../../../support/relay-clients.ts'
import { eventually, failure, relayScene } from '../../../../support/relay-scene.ts'

const scene = await relayScene()
const [TOPIC, DATA] = [randomBytes(32), randomBytes(100)]
/** The first two bytes of a client's frames: its channel, and the message's number. */
const [KNOCK, NOISE_REPLY] = ['010a', '021b']

/** A client whose socket names the topic. It notes what it sends, and sends nothing while `muted`. */
function visitor({ url }: { url: string }, token?: string) {
  const line = { sent: [] as string[], muted: false }
  const openSocket = (address: string): any => {
    const ws = new WebSocket(address, subprotocols(token, TOPIC))
    const send = ws.send.bind(ws)
    ws.send = (frame: Uint8Array) => {
      line.sent.push(hex(frame.subarray(0, 2)))
      if (!line.muted) send(Buffer.from(frame))
    }
    return ws
  }
  const network = scene.later(relayNetwork({ gateway: url, openSocket }), (it) => it.close())
  return { network, line }
}

async function sharing(relay: { url: string }, token?: string) {
  const [sender, keys] = [scene.client(relay, token), keyPair()]
  const lease = await sender.listen(keys, (connection) => void writeAll(connection, DATA))
  await sender.announce(TOPIC, keys)
  return { keys, lease }
}

test('a socket that names a topic learns who is on it without asking', async () => {
  const relay = await scene.relay({ token: 'sesame' })
  const { keys } = await sharing(relay, 'sesame')
  const { network, line } = visitor(relay, 'sesame')
  line.muted = true
  const { value } = await network.lookup(TOPIC)[Symbol.asyncIterator]().next()
  expect(hex(value.publicKey)).toBe(hex(keys.publicKey))

  const stranger = visitor(relay).network.lookup(TOPIC)[Symbol.asyncIterator]()
  expect(await failure(stranger.next())).toBe('token-required')
})

test('a peer that was so named is dialled with a knock, and the gateway asks for no first message', async () => {
  const relay = await scene.relay()
  const { keys } = await sharing(relay)
  const { network, line } = visitor(relay)
  await eventually(() => expect(network.status.state).toBe('online'))
  await network.getRecord(keys.publicKey)
  let answers = 0
  const connection = await network.connect(peerOf(keys), undefined, () => answers++)
  expect(await readAll(connection)).toEqual(DATA)
  expect(answers).toBe(1)
  expect(line.sent.filter((it) => it === KNOCK || it === NOISE_REPLY)).toEqual([KNOCK, NOISE_REPLY])
})

test('a knock is left unused if the key now listens elsewhere', async () => {
  const relay = await scene.relay()
  const { keys, lease } = await sharing(relay)
  const { network, line } = visitor(relay)
  await lease.close()
  await scene.native().listen(keys, (connection) => void writeAll(connection, DATA))
  expect(await readAll(await network.connect(peerOf(keys)))).toEqual(DATA)
  expect(line.sent).toContain(KNOCK)
})

test('a knock that is no Noise message fails its own connect, and nothing else', async () => {
  const relay = await scene.relay()
  const { keys } = await sharing(relay)
  const rude = await scene.rude(relay)
  await rude.dht.lookup(TOPIC).resume().finished()
  const connect = rude.relay.connect.send
  rude.relay.connect.send = (request) => {
    rude.control.knock.send({ alias: request.alias, noise: randomBytes(100) })
    connect(request)
  }
  const destroyed = nextMessage(rude.relay.destroy)
  quiet(rude.dht.connect(keys.publicKey))
  expect((await destroyed).error).toBe('peer-unreachable')
  expect(await readAll(await scene.client(relay).connect(peerOf(keys)))).toEqual(DATA)
})
