import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { directNetwork } from '../../../../gateway/dht/direct-network.ts'
import { ignore } from '../../../../shared/async.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { MIB } from '../../../../shared/limits.ts'
import { topicOf } from '../../../../shared/private/derive.ts'
import { decodeMessages } from '../../../../shared/private/messages.ts'
import { relayNetwork } from '../../../../shared/relay/network.ts'
import { startGateway } from '../../../support/gateway.ts'
import { startTestnet } from '../../../support/network.ts'
import { noise, startReceive, startShare } from '../../../unit/shared/private/fixtures.ts'

const bytes = noise(2 * MIB)
let testnet, gateway

beforeAll(async () => {
  testnet = await startTestnet()
  gateway = await startGateway(['--bootstrap', testnet.bootstrap])
})
afterAll(async () => {
  await gateway.stop()
  await testnet.close()
})

function closing(network) {
  onTestFinished(() => network.close())
  return network
}
const native = () => closing(directNetwork({ kind: 'private', bootstrap: [testnet.bootstrap] }))

describe('a peer in the middle, with a Noise session to each side', () => {
  it.each(['link', 'code'])('fails authentication by %s, and learns nothing', async (by) => {
    const sender = await startShare({ 'plans.txt': bytes }, {}, { join: native })
    const [middle, keys] = [native(), keyPair()]
    const heard = []
    const forward = async (from, to) => {
      for (let frame; (frame = await from.read());) {
        heard.push(...[...decodeMessages(frame)].map(({ type }) => type))
        await to.write(frame)
      }
      await to.end()
    }
    await middle.listen(keys, async (victim) => {
      for await (const peer of middle.lookup(topicOf(sender[by]))) {
        const real = await middle.connect(peer)
        return Promise.all([forward(real, victim), forward(victim, real)]).catch(ignore)
      }
    })
    // As a hostile gateway could, answer the receiver's lookup with the middle's key alone.
    const network = native()
    network.lookup = async function* () {
      yield { publicKey: keys.publicKey, relayAddresses: [] }
    }
    // A link that names its sender would not have the middle dialled at all.
    const invite = { ...sender[by], sender: undefined }
    const receiver = startReceive({ join: () => network }, invite, { findTimeoutMs: 60_000 })
    await expect.poll(() => heard, { timeout: 30_000 }).toContain('abort')
    if (by === 'link') receiver.controller.abort()
    else expect((await receiver.result).error.code).toBe('wrong-code')

    expect(heard.filter((type) => type !== 'ping')).toEqual(['hello', 'proof', 'abort'])
    expect(receiver.offer).toBeNull()
    expect(sender.share.status).toMatchObject({
      transfers: [],
      failedAttempts: by === 'code' ? 1 : 0,
    })
  })
})

describe('ciphertext that a gateway', () => {
  /** A network whose socket lets `spoil` at each message big enough to hold file bytes. */
  const through = (spoil) => ({
    join: () =>
      closing(
        relayNetwork({
          gateway: gateway.url,
          openSocket(url, protocols) {
            const socket = new WebSocket(url, protocols)
            socket.prependListener('message', (data) => {
              if (data.byteLength > 16_000) spoil(new Uint8Array(data), socket)
            })
            return socket
          },
        }),
      ),
  })

  it.each([
    ['alters', (message) => void (message[message.length >> 1] ^= 1)],
    ['cuts short', (message, socket) => (message.fill(0, 8000), socket.terminate())],
  ])('%s is never stored, and the transfer is not called done', async (_, spoil) => {
    const sender = await startShare({ bytes }, {}, { join: native })
    const receiver = startReceive(through(spoil), sender.link, { stallTimeoutMs: 1500 })
    expect((await receiver.result).state).toBe('failed')
    expect(receiver.statuses.map(({ state }) => state)).toContain('reconnecting')
    const { disk } = receiver
    expect(disk.finished).toBe(false)
    expect(disk.bytes(0).equals(bytes.subarray(0, disk.size))).toBe(true)
    expect(sender.share.status.transfers[0].state).not.toBe('done')
  })

  it('alters once is sent again', async () => {
    const sender = await startShare({ bytes }, {}, { join: native })
    let count = 0
    const spoil = (message) => void (++count === 3 && (message[message.length >> 1] ^= 1))
    const receiver = startReceive(through(spoil), sender.link)
    expect((await receiver.result).state).toBe('done')
    expect(receiver.statuses.map(({ state }) => state)).toContain('reconnecting')
    expect(receiver.disk.holds(0, bytes)).toBe(true)
  })
})
