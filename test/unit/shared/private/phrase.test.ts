import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { ignore, sleep } from '../../../../shared/async.ts'
import { concat } from '../../../../shared/bytes.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { admit, prove } from '../../../../shared/private/auth.ts'
import { Channel } from '../../../../shared/private/channel.ts'
import { derive, topicOf } from '../../../../shared/private/derive.ts'
import { decodeMessages, encodeMessage } from '../../../../shared/private/messages.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { dial, never, noise, startReceive, startShare, until } from './fixtures.ts'
import { acceptAt, claimWith, real, scene } from './scene.ts'

describe('a check phrase', () => {
  /** Lets `change` rewrite each message on its way. */
  const rewriting = (change) => () => (frame, fromReceiver) =>
    concat(...[...decodeMessages(frame)].flatMap((it) => encodeMessage(change(it, fromReceiver))))

  it('is not known to a receiver, or shown to the sender, until the receiver has given its part', async () => {
    const { dht, link, share } = await scene({ a: noise(1) }, { approve: true })
    const channel = await claimWith(dht, link, { type: 'claim', token: noise(16), finished: false })
    expect((await channel.expect('wait')).commitment).toHaveLength(32)
    expect(share.status.transfers[0].checkPhrase).toBeUndefined()
  })

  it.each([
    ['changes its part after the commitment', 'nonce', { nonce: noise(32) }],
    ['leaves the commitment out', 'wait', { commitment: undefined }],
  ])('is never shown if the sender %s', async (_, type, change) => {
    const { dht, link } = await scene({ a: noise(1) }, { approve: true })
    dht.tapFor = rewriting((message, fromReceiver) =>
      message.type === type && !fromReceiver ? { ...message, ...change } : message,
    )
    const receiver = startReceive(dht, link)
    expect((await receiver.result).error.code).toBe('bad-peer')
    expect(receiver.statuses.filter(({ checkPhrase }) => checkPhrase)).toEqual([])
  })

  it('depends on the receiver’s part, and is not called weak', async () => {
    const { dht, link, share } = await scene({ a: noise(1) }, { approve: true })
    dht.tapFor = rewriting((message, fromReceiver) =>
      message.type === 'nonce' && fromReceiver ? { ...message, nonce: noise(32) } : message,
    )
    const receiver = startReceive(dht, link)
    const sides = () => [receiver.status, share.status.transfers[0]]
    await until(() => sides().every((side) => side?.checkPhrase))
    expect(sides()[0].checkPhrase).not.toBe(sides()[1].checkPhrase)
    expect(sides().map(({ weakPhrase }) => weakPhrase)).toEqual([undefined, undefined])
  })

  it('cannot be drawn again and again', async () => {
    const { DrawLimit } = await import('../../../../shared/private/phrase.ts')
    vi.useFakeTimers()
    onTestFinished(() => vi.useRealTimers())
    const [limit, { signal }] = [new DrawLimit(), new AbortController()]
    let drawn = 0
    for (let i = 0; i < 100; i++) void limit.turn(signal).then(() => drawn++)
    await vi.advanceTimersByTimeAsync(0)
    expect(drawn).toBe(32)
    await vi.advanceTimersByTimeAsync(10_000)
    expect(drawn).toBe(42)
  })
})

it('does not let a link that names its sender settle for a sender who claims to be old', async () => {
  const { dht, link } = await scene({ a: noise(1) })
  const channel = await dial(dht, link)
  const hello = { ...(await channel.expect('hello')), greeting: { version: 1, capabilities: 0 } }
  await expect(prove(channel, hello, link, false)).rejects.toMatchObject({ code: 'incompatible' })
})

describe('a drawn phrase', () => {
  it('is approved only while it is the one on show', async () => {
    const { dht, link, share } = await scene({ file: real }, { approve: true })
    const claim = { type: 'claim', token: noise(16), finished: false }
    const first = await claimWith(dht, link, claim)
    await first.send({ type: 'nonce', nonce: noise(32) })
    const { id, checkPhrase } = await until(() =>
      share.status.transfers.find((it) => it.checkPhrase),
    )
    const second = await claimWith(dht, link, claim)
    await second.expect('wait')
    share.approve(id, checkPhrase, true)
    await second.send({ type: 'nonce', nonce: noise(32, 1) })
    await second.expect('nonce')
    await sleep(50)
    expect(share.status.transfers).toMatchObject([{ state: 'connecting' }])
  })

  it('is drawn only five times by a sender who hangs up before showing its part @slow', async () => {
    const dht = new MemoryDht()
    const code = { kind: 'code', words: ['apple', 'boat', 'cat', 'dog'] }
    const credentials = { secret: noise(16), words: code.words, offerId: noise(16) }
    const [network, keys] = [dht.join(), keyPair()]
    let draws = 0
    async function draw(channel) {
      // Changing the offer must not earn more.
      credentials.offerId = noise(16, draws)
      const { key } = await admit(channel, credentials, { isClosed: () => false, fail: ignore })
      await channel.send({ type: 'wait', commitment: derive('commitment', key, noise(32)) })
      await channel.expect('claim')
      await channel.expect('nonce')
      draws++
      channel.connection.destroy()
    }
    await network.announce(topicOf(code), keys)
    await network.announce(topicOf({ kind: 'link', secret: credentials.secret }), keys)
    await network.listen(keys, (connection) => void draw(new Channel(connection)).catch(ignore))
    expect([(await startReceive(dht, code).result).error.code, draws]).toEqual(['stalled', 5])
  })
})

describe('approval that is turned on for a running share', () => {
  const ON = { downloads: 1, approve: true, expiresAt: null }

  it.each(['is looking at the offer', 'looked and left'])('covers one who %s', async (state) => {
    const { dht, link, share } = await startShare({ a: noise(100) })
    const identity = noise(16)
    let receiver = startReceive(dht, link, { identity, choose: never })
    await until(() => share.status.transfers[0]?.state === 'offered')
    if (state === 'looked and left') {
      await receiver.network.close()
      await until(() => share.status.transfers.length === 0)
    }
    share.setPolicy(ON)
    if (state === 'looked and left') receiver = startReceive(dht, link, { identity })
    await until(() => receiver.status.checkPhrase || receiver.status.state === 'done')
    expect(share.status.transfers).toMatchObject([{ state: 'connecting' }])
  })

  it('covers one who has the offer, and has held back its claim', async () => {
    const { dht, link, share } = await startShare({ a: noise(100) })
    const channel = await claimWith(dht, link, { type: 'ping' })
    await channel.expect('offer')
    share.setPolicy(ON)
    await channel.send({ type: 'claim', token: noise(16), finished: false }, acceptAt(0, 0))
    await expect(channel.expect('start')).rejects.toMatchObject({ code: 'connection-lost' })
  })
})
