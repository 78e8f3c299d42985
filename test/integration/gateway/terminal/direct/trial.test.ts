// Two sides of a TCP trial in this process, on loopback.
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { type AddressInfo, connect, createServer } from 'node:net'
import { expect, onTestFinished, test, vi } from 'vitest'
import { encodeAddresses } from '../../../../../gateway/terminal/direct/addresses.ts'
import { openTcp } from '../../../../../gateway/terminal/direct/trial.ts'
import { deferred } from '../../../../../shared/async.ts'
import { keyPair } from '../../../../../shared/keys.ts'
import { KIB, MAX_MESSAGE } from '../../../../../shared/limits.ts'

const HOST = '127.0.0.1'
const NOWHERE = encodeAddresses(0, [])

async function sideOf(side: 'sender' | 'receiver', secret: Uint8Array) {
  const [keys, peer, connected] = [keyPair(), deferred<any>(), deferred<any>()]
  const control = new AbortController()
  const onConnection = vi.fn((connection) => {
    onTestFinished(() => connection.destroy())
    connected.resolve(connection)
  })
  onTestFinished(() => control.abort())
  const addresses = await openTcp({
    ...{ side, keys, secret, origin: HOST, peer: peer.promise },
    ...{ signal: control.signal, onConnection },
  })
  const port = addresses[0] + 256 * addresses[1]
  return { key: keys.publicKey, addresses, port, peer, connected, control, onConnection }
}

async function bothSides(secret = randomBytes(32)) {
  return { sender: await sideOf('sender', secret), receiver: await sideOf('receiver', secret) }
}

test.each(['sender', 'receiver', 'sender and the receiver'])(
  'carries messages both ways when the %s can be reached',
  async (reachable) => {
    const sides = await bothSides()
    const routeOf = (side: string) => ({
      key: sides[side].key,
      addresses: reachable.includes(side) ? sides[side].addresses : NOWHERE,
    })
    sides.sender.peer.resolve(routeOf('receiver'))
    sides.receiver.peer.resolve(routeOf('sender'))
    const ends = [await sides.sender.connected.promise, await sides.receiver.connected.promise]
    expect(ends[0].handshakeHash).toEqual(ends[1].handshakeHash)
    const messages = [1, 64 * KIB, 5, MAX_MESSAGE, 40_001, 256 * KIB].map((n) => randomBytes(n))
    for (const end of ends) for (const message of messages) await end.write(message)
    await Promise.all(ends.map((end) => end.end()))
    for (const end of ends) {
      for (const message of messages) expect(message.equals(await end.read())).toBe(true)
      expect(await end.read()).toBe(null)
    }
  },
)

test('hangs up on a caller without the secret, and still admits the peer', async () => {
  const { sender, receiver } = await bothSides()
  sender.peer.resolve({ key: receiver.key, addresses: NOWHERE })
  const stranger = connect(sender.port, HOST).resume()
  await once(stranger.end(randomBytes(200)), 'close')
  expect(stranger.bytesRead).toBe(48)
  receiver.peer.resolve(sender)
  expect((await sender.connected.promise).remotePublicKey).toEqual(receiver.key)
})

test('admits no other key, even with the secret', async () => {
  const { sender, receiver } = await bothSides()
  sender.peer.resolve({ key: keyPair().publicKey, addresses: NOWHERE })
  receiver.peer.resolve(sender)
  await (await receiver.connected.promise).read().catch(() => null)
  expect(sender.onConnection).not.toHaveBeenCalled()
})

test('sends not one byte to a host that is not the peer', async () => {
  const server = createServer().listen(0, HOST)
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  const { sender } = await bothSides()
  const addresses = encodeAddresses((server.address() as AddressInfo).port, [])
  sender.peer.resolve({ key: keyPair().publicKey, addresses })
  const [socket] = await once(server, 'connection')
  socket.resume().write(randomBytes(48))
  await once(socket, 'close')
  expect(socket.bytesRead).toBe(0)
})

test('closes its port, and drops those who wait, when the trial ends', async () => {
  const { sender } = await bothSides()
  const idle = connect(sender.port, HOST)
  await once(idle, 'data')
  sender.control.abort()
  await once(idle, 'close')
  const [error] = await once(connect(sender.port, HOST), 'error')
  expect(error.code).toBe('ECONNREFUSED')
})

async function connectedEnds() {
  const { sender, receiver } = await bothSides()
  sender.peer.resolve({ key: receiver.key, addresses: NOWHERE })
  receiver.peer.resolve(sender)
  return { listener: await sender.connected.promise, dialler: await receiver.connected.promise }
}

test('frees a large frame, but never Node’s shared pool, which is 64 KiB in later versions', async () => {
  const { poolSize } = Buffer
  onTestFinished(() => void (Buffer.poolSize = poolSize))
  Buffer.poolSize = 64 * KIB
  const { listener, dialler } = await connectedEnds()
  const post = vi.spyOn(MessagePort.prototype, 'postMessage')
  onTestFinished(() => post.mockRestore())
  async function isFreed(length: number) {
    await listener.write(randomBytes(length))
    const message = await dialler.read()
    const { buffer } = message
    dialler.release(message)
    return post.mock.calls.some(([, transfer]) => (transfer as unknown[])?.includes(buffer))
  }
  expect([await isFreed(20 * KIB), await isFreed(256 * KIB)]).toEqual([false, true])
})

// A receiver takes the sender's end as word that its receipt has arrived.
test.each([
  ['listener', 'dialler'],
  ['dialler', 'listener'],
])('a connection that the %s drops does not pass for one that it ended', async (one, other) => {
  const ends = await connectedEnds()
  // The system resets by itself a connection that has unread bytes.
  await ends[other].write(randomBytes(1))
  await ends[one].read()
  ends[one].destroy()
  await expect(ends[other].read()).rejects.toMatchObject({ code: 'connection-lost' })
})
