import SecretStream from '@hyperswarm/secret-stream'
import { chacha20poly1305 } from '@noble/ciphers/chacha.js'
import fc from 'fast-check'
import { setImmediate } from 'node:timers/promises'
import sodium from 'sodium-native'
import { Duplex } from 'streamx'
import { afterEach, expect, test } from 'vitest'
import { KIB } from '../../../../shared/limits.ts'
import { SecretConnection } from '../../../../shared/relay/connection.ts'
import { subtleOffload } from '../../../../web/sodium/subtle.ts'
import { noise } from '../../shared/private/fixtures.ts'

const LONG = 32 * KIB
const connections = []

afterEach(() => connections.splice(0).forEach((connection) => connection.destroy()))

/** Node 20's WebCrypto lacks the algorithm. `transfer.spec.ts` runs Chromium's own. */
function subtleOf({ present = true } = {}) {
  const calls = { importKey: 0, encrypt: 0, decrypt: 0 }
  const way = (name) => async (algorithm, key, input) => {
    await setImmediate()
    try {
      const { buffer } = new Uint8Array(chacha20poly1305(key, algorithm.iv)[name](input))
      return (calls[name]++, buffer)
    } catch {
      throw new DOMException('', 'OperationError')
    }
  }
  async function importKey(_, key) {
    calls.importKey++
    if (!present) throw new DOMException('', 'NotSupportedError')
    return key.slice()
  }
  return { calls, importKey, encrypt: way('encrypt'), decrypt: way('decrypt') } as any
}

const free = (buffer) => void structuredClone(buffer, { transfer: [buffer] })

/** A connection whose ciphertext gathers in `sent`. Without `subtle`, it is libsodium alone. */
async function end(initiator: boolean, subtle?) {
  const sent = []
  const raw = new Duplex({ write: (frame, done) => (sent.push(Buffer.from(frame)), done(null)) })
  const [hash, publicKey, ...keys] = [noise(64), noise(32), noise(32, 1), noise(32, 2)]
  const [tx, rx] = initiator ? keys : keys.reverse()
  const handshake = { hash, publicKey, remotePublicKey: publicKey, tx, rx }
  const secret = new SecretStream(initiator, raw, { handshake })
  const opener = subtle && subtleOffload(subtle, free)(secret)
  const connection = new SecretConnection(secret, () => {}, subtle && free, opener)
  connections.push(connection)
  await setImmediate()
  return { connection, secret, sent }
}

async function settled({ sent }, frames: number) {
  while (sent.length < frames) await setImmediate()
  return Buffer.concat(sent.splice(0))
}

/** Passes the messages over, in pieces that each have a buffer of their own, as a WebSocket's do. */
async function carry(from, to, messages, { piece = Infinity, count = 1 } = {}) {
  to.connection.receive([new Uint8Array(await settled(from, 1))])
  for (const { state } of [from.secret._encrypt, to.secret._decrypt]) state.writeUInt32LE(count, 32)
  for (const message of messages) await from.connection.write(message)
  const wire = await settled(from, messages.length)
  for (let at = 0; at < wire.length; at += piece) {
    to.connection.receive([new Uint8Array(wire.subarray(at, at + piece))])
  }
  to.connection.peerEnded()
  const read = []
  for (let message; (message = await to.connection.read()); to.connection.release(message)) {
    read.push(Buffer.from(message))
  }
  const expected = messages.filter(({ length }) => length > 0)
  expect(read.map((got, i) => got.equals(expected[i]))).toEqual(expected.map(() => true))
  expect(to.secret._decrypt.state).toEqual(from.secret._encrypt.state)
}

test('agrees with libsodium both ways, on any run of messages and across a rekeying', async () => {
  const length = fc.oneof(
    fc.nat(20),
    fc.nat(20).map((more) => LONG - 8 + more),
    fc.nat(9).map((more) => LONG + 8 * more),
  )
  const story = fc.record({
    lengths: fc.array(length, { maxLength: 8 }),
    piece: fc.oneof(fc.integer({ min: 500, max: 3 * LONG }), fc.constant(Infinity)),
    count: fc.constantFrom(1, 255, 2 ** 32 - 3, 2 ** 32 - 1),
  })
  const subtle = subtleOf()
  const property = fc.asyncProperty(story, async ({ lengths, ...options }) => {
    const messages = lengths.map((length, i) => noise(length, i))
    await carry(await end(true, subtle), await end(false), messages, options)
    await carry(await end(true), await end(false, subtle), messages, options)
  })
  await fc.assert(property, { seed: 3, numRuns: 100 })
  expect(subtle.calls.encrypt).toBeGreaterThan(100)
  expect(subtle.calls.decrypt).toBe(subtle.calls.encrypt)
})

test('asks a browser that lacks the algorithm only once', async () => {
  const subtle = subtleOf({ present: false })
  const messages = [1, 2, 3].map((seed) => noise(LONG, seed))
  await carry(await end(true, subtle), await end(false, subtle), messages)
  expect(subtle.calls).toEqual({ importKey: 2, encrypt: 0, decrypt: 0 })
})

test.each([3, 4, 9000, -17, -16, -1])('a changed bit at %i ends the stream there', async (at) => {
  const [from, to] = [await end(true), await end(false, subtleOf())]
  for (const seed of [1, 2, 3]) await from.connection.write(noise(LONG, seed))
  while (from.sent.length < 4) await setImmediate()
  from.sent[2][at < 0 ? LONG + 20 + at : at] ^= 1
  to.connection.receive([new Uint8Array(Buffer.concat(from.sent))])
  expect(await to.connection.read()).toEqual(noise(LONG, 1))
  await expect(to.connection.read()).rejects.toMatchObject({ code: 'corrupt' })
})

test('takes no message in place of the header, when its state is still all zeros', async () => {
  const { connection, secret } = await end(false, subtleOf())
  const frame = Buffer.alloc(LONG + 20)
  frame.writeUIntLE(LONG + 17, 0, 3)
  const state = Buffer.from(secret._decrypt.state.fill(0))
  sodium.crypto_secretstream_xchacha20poly1305_push(state, frame.subarray(3), noise(LONG), null, 0)
  connection.receive([frame])
  await expect(connection.read()).rejects.toMatchObject({ code: 'corrupt' })
})

test('a connection that is destroyed amid either call closes, and gives nothing more', async () => {
  const [from, to] = [await end(true), await end(false, subtleOf())]
  await from.connection.write(noise(LONG))
  const wire = new Uint8Array(await settled(from, 2))
  const writing = to.connection.write(noise(LONG)).catch((error) => error.code)
  await setImmediate()
  to.connection.receive([wire])
  to.connection.destroy()
  await new Promise((resolve) => to.secret.once('close', resolve))
  await setImmediate()
  expect([await writing, to.sent.length]).toEqual(['connection-lost', 1])
  await expect(to.connection.read()).rejects.toMatchObject({ code: 'connection-lost' })
})
