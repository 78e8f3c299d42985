import fc from 'fast-check'
import { once } from 'node:events'
import UDX from 'udx-native'
import { afterAll, expect, test } from 'vitest'
import { readFrames } from '../../../../../gateway/dht/internals/udx.ts'
import { KIB } from '../../../../../shared/limits.ts'
import { Framer } from '../../../../../shared/relay/frames.ts'
import { noise } from '../../../../unit/shared/private/fixtures.ts'

const udx = new UDX()
const sockets = [udx.createSocket(), udx.createSocket()]
for (const socket of sockets) socket.bind(0, '127.0.0.1')
afterAll(() => Promise.all(sockets.map((socket) => socket.close())))

let lastId = 0

function frameOf(length: number, seed: number) {
  const frame = Buffer.from(noise(3 + length, seed))
  frame.writeUIntLE(length, 0, 3)
  return frame
}

/** Two real streams, set up as HyperDHT sets them up. */
function carrier() {
  const [from, to] = sockets.map(() => udx.createStream(++lastId, { framed: true }))
  from.connect(sockets[0], to.id, sockets[1].address().port, '127.0.0.1')
  to.connect(sockets[1], from.id, sockets[0].address().port, '127.0.0.1')
  const [framer, frames] = [new Framer(), []]
  const seen = { calls: 0 }
  readFrames(to, framer, (packet) => {
    seen.calls++
    framer.cut(packet, (frame) => frames.push(frame))
  })
  async function end() {
    from.resume().end()
    await Promise.all([once(to.end(), 'close'), once(from, 'close')])
  }
  return { from, to, framer, frames, seen, end }
}

test('each frame is whole once its last byte has come, with nothing behind it', async () => {
  const length = fc.oneof(...[3000, 12 * KIB, 300 * KIB].map((max) => fc.integer({ min: 17, max })))
  const bursts = fc.array(fc.array(length, { minLength: 1, maxLength: 4 }), { maxLength: 3 })
  const property = fc.asyncProperty(bursts, async (bursts) => {
    const { from, frames, end } = carrier()
    for (const burst of bursts) {
      const sent = burst.map(frameOf)
      from.write(Buffer.concat(sent))
      await from.flush()
      expect(frames.splice(0).map((frame, i) => sent[i].equals(frame))).toEqual(
        sent.map(() => true),
      )
    }
    await end()
  })
  await fc.assert(property, { seed: 6, numRuns: 40 })
})

test('the middle of a long frame is taken in without a call for each packet', async () => {
  const { from, to, frames, seen, end } = carrier()
  from.write(Buffer.concat([1, 2, 3, 4].map((seed) => frameOf(512 * KIB, seed))))
  await from.flush()
  expect(frames).toHaveLength(4)
  expect(to.packetsReceived).toBeGreaterThan(1000)
  expect(seen.calls).toBeLessThan(40)
  await end()
})

test('an end in the middle of a long frame gives no frame', async () => {
  const { from, framer, frames, end } = carrier()
  from.write(frameOf(200 * KIB, 1).subarray(0, 100 * KIB))
  await end()
  expect([frames, framer.midFrame]).toEqual([[], true])
})
