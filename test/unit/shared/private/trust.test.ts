import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { ignore } from '../../../../shared/async.ts'
import { concat, fromHex, toHex } from '../../../../shared/bytes.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { MIB, MIN_WINDOW } from '../../../../shared/limits.ts'
import { admit, prove } from '../../../../shared/private/auth.ts'
import { Channel } from '../../../../shared/private/channel.ts'
import { topicOf } from '../../../../shared/private/derive.ts'
import { decodeMessages, encodeMessage } from '../../../../shared/private/messages.ts'
import { offerIdOf, offerKey } from '../../../../shared/private/offer.ts'
import { shareFormat } from '../../../../shared/private/records.ts'
import { streamSource } from '../../../../shared/transfer/sources.ts'
import { MemoryDht } from '../../../support/memory.ts'
import {
  at,
  crashAt,
  dial,
  Disk,
  never,
  noise,
  sourceOf,
  startReceive,
  startShare,
  until,
} from './fixtures.ts'

const real = noise(10 * MIB)
const forged = noise(10 * MIB, 1)
const unnamed = ({ secret }) => ({ kind: 'link', secret })
const INVITES = {
  'a link': ({ link }) => link,
  'a link that names nobody': ({ link }) => unnamed(link),
  'the code': ({ code }) => code,
}

/** A share, with the record that it would be taken up from, and every claim that anyone makes. */
async function scene(files, policy = {}) {
  const dht = new MemoryDht()
  const claims = []
  dht.tapFor = () => (frame) => {
    const copy = new Uint8Array(frame)
    claims.push(...[...decodeMessages(copy)].filter(({ type }) => type === 'claim'))
    return frame
  }
  const kept = { record: null }
  const onSave = (record) => (kept.record = record ?? kept.record)
  const sender = await startShare(files, { policy, onSave }, dht)
  const sleep = () => sender.network.setStatus({ state: 'offline', error: { code: 'stalled' } })
  const wake = () => sender.network.setStatus({ state: 'online' })
  return { ...sender, kept, claims, sleep, wake }
}

/** Someone with the link and the code, who puts up files under them with a key of their own. */
async function pose({ dht, kept }, files) {
  const { secret, words } = shareFormat.decode(kept.record)
  let own
  const draft = await startShare(files, { onSave: (record) => (own ??= record) })
  draft.share.close()
  const offerId = offerIdOf(secret, fromHex(offerKey(sourceOf(files).entries)))
  const saved = shareFormat.encode({ ...shareFormat.decode(own), secret, words, offerId })
  const poser = await startShare(files, { saved }, dht)
  expect(poser.link.secret).toEqual(secret)
  return poser
}

async function approveNext(share) {
  const waiting = () => share.status.transfers.find(({ checkPhrase }) => checkPhrase)
  share.approve((await until(waiting)).id, true)
}

/** Authenticates by script, and sends this claim. */
async function claimWith(dht, link, claim) {
  const channel = await dial(dht, link)
  await prove(channel, await channel.expect('hello'), link, true)
  await channel.send(claim)
  return channel
}

describe('someone who holds the invite and poses as its sender', () => {
  it('is passed over while the sender sleeps', async () => {
    const sender = await scene({ real })
    sender.sleep()
    const poser = await pose(sender, { forged })
    const early = startReceive(sender.dht, sender.link, { findTimeoutMs: 300 })
    expect((await early.result).state).toBe('failed')
    expect([early.offer, poser.share.status.transfers]).toEqual([null, []])

    const late = startReceive(sender.dht, sender.link)
    sender.wake()
    expect((await late.result).state).toBe('done')
    expect(late.disk.holds(0, real)).toBe(true)
  })

  it.each(Object.keys(INVITES))('gets nothing after a cut, from one who came by %s', async (by) => {
    const sender = await scene({ file: real }, { approve: true })
    const disk = at(new Disk(), MIB, sender.sleep)
    const receiver = startReceive(sender.dht, INVITES[by](sender), { disk })
    await approveNext(sender.share)
    await until(() => receiver.status.state === 'reconnecting')
    const poser = await pose(sender, { file: forged })
    const lookups = vi.spyOn(receiver.network, 'lookup')
    await until(() => lookups.mock.calls.length >= 2 || receiver.status.state === 'done')
    sender.wake()
    expect((await receiver.result).state).toBe('done')
    expect(disk.holds(0, real)).toBe(true)
    expect(poser.share.status.transfers).toEqual([])
  })

  it.each(
    Object.keys(INVITES).flatMap((by) => [
      [by, 'file'],
      [by, 'another name'],
    ]),
  )('is not believed by a later run that has a partial (%s, offering %s)', async (by, name) => {
    const sender = await scene({ file: real })
    const disk = await crashAt(sender.dht, INVITES[by](sender), 5 * MIB)
    sender.sleep()
    const poser = await pose(sender, { [name]: forged })
    const again = (findTimeoutMs?) =>
      startReceive(sender.dht, INVITES[by](sender), { disk, findTimeoutMs })
    expect((await again(300).result).state).toBe('failed')
    expect(poser.share.status.transfers).toEqual([])
    sender.wake()
    expect((await again().result).wireBytes).toBeLessThan(real.length)
    expect(disk.holds(0, real)).toBe(true)
  })

  it('is not believed by one who began by the link and goes on by the code', async () => {
    const sender = await scene({ file: real })
    const disk = await crashAt(sender.dht, sender.link, 5 * MIB)
    sender.sleep()
    await pose(sender, { file: forged })
    sender.claims.length = 0
    const second = startReceive(sender.dht, sender.code, { disk, findTimeoutMs: 300 })
    expect((await second.result).state).toBe('failed')
    expect([second.offer, sender.claims]).toEqual([null, []])
  })

  it('is not believed by a run that is given the memo of an earlier one', async () => {
    const sender = await scene({ file: real })
    let memo
    const onMemo = (next) => (memo = next)
    const first = startReceive(sender.dht, sender.code, { choose: never, onMemo })
    await until(() => first.offer)
    await first.network.close()
    sender.sleep()
    await pose(sender, { file: forged })
    const second = startReceive(sender.dht, sender.code, { memo, findTimeoutMs: 300 })
    expect((await second.result).state).toBe('failed')
    expect(second.offer).toBeNull()
  })

  it('is shown another token than the sender is, by the same receiver', async () => {
    const sender = await scene({ file: real })
    const options = { identity: noise(16), choose: never }
    sender.sleep()
    const poser = await pose(sender, { file: forged })
    const fooled = startReceive(sender.dht, unnamed(sender.link), options)
    await until(() => fooled.offer)
    await Promise.all([fooled.network.close(), poser.network.close()])
    sender.wake()
    const second = startReceive(sender.dht, unnamed(sender.link), options)
    await until(() => second.offer)
    expect(new Set(sender.claims.map(({ token }) => toHex(token))).size).toBe(2)
  })
})

describe('a token', () => {
  async function approvedMidway() {
    const sender = await scene({ file: real }, { approve: true })
    const disk = Object.assign(new Disk(), { beforeWrite: never })
    const receiver = startReceive(sender.dht, sender.link, { disk })
    await approveNext(sender.share)
    await until(() => receiver.status.state === 'transferring')
    return { ...sender, claim: sender.claims[0] }
  }

  it.each([
    ['with its signature from another connection', (claim) => claim, 'peer-failed'],
    ['with no signature', (claim) => ({ ...claim, holder: undefined }), 'share-taken'],
  ])('is of no use to another who shows it %s', async (_, reuse, code) => {
    const { dht, link, share, claim } = await approvedMidway()
    const thief = await claimWith(dht, link, reuse(claim))
    await expect(thief.expect('wait', 'offer')).rejects.toMatchObject({ code })
    await (await claimWith(dht, link, reuse({ ...claim, finished: true }))).close()
    expect(share.status.transfers).toMatchObject([{ state: 'transferring' }])
  })

  it('that was never signed for keeps a place, but not an approval', async () => {
    const { dht, link, share } = await scene({ file: real }, { approve: true })
    const claim = { type: 'claim', token: noise(16), finished: false }
    async function come() {
      const channel = await claimWith(dht, link, claim)
      await channel.expect('wait')
      await channel.send({ type: 'nonce', nonce: noise(32) })
      await channel.expect('nonce')
      await approveNext(share)
      await channel.expect('offer')
      await channel.send(acceptAt(0, 0))
      await channel.expect('start')
    }
    await come()
    await come()
    expect(share.status.transfers).toMatchObject([{ state: 'transferring' }])

    // Nor is it believed to have everything, when the end was never sent.
    await (await claimWith(dht, link, { ...claim, finished: true })).close()
    expect(share.status.transfers).toMatchObject([{ state: 'transferring' }])
  })
})

const acceptAt = (index, offset) => ({
  type: 'accept',
  skipped: new Uint8Array(0),
  position: { index, offset },
  hashState: new Uint8Array(0),
  tailHash: new Uint8Array(32),
  window: MIN_WINDOW,
})

it.each([
  ['an offset that it has not reached', 0, 2 ** 40],
  ['an end that it has not reached', 1, 0],
])('refuses %s in a stream, and reads none of it', async (_, index, offset) => {
  let pulled = 0
  async function* pipe() {
    while (pulled++ < 100) yield noise(1000)
  }
  const { dht, link, share } = await startShare(streamSource('stdin', pipe()))
  const channel = await claimWith(dht, link, { type: 'claim', token: noise(16), finished: false })
  await channel.send(acceptAt(index, offset))
  await channel.expect('offer')
  await expect(channel.expect('start')).rejects.toMatchObject({ code: 'peer-failed' })
  await channel.close()
  expect([(await share.closed).error.code, pulled]).toEqual(['bad-peer', 0])
})

describe('a code', () => {
  it('is proved three times in all, however often a receive starts again by itself', async () => {
    const dht = new MemoryDht()
    const code = { kind: 'code', words: ['apple', 'boat', 'cat', 'dog'] }
    const [network, keys] = [dht.join(), keyPair()]
    let proofs = 0
    await network.announce(topicOf(code), keys)
    await network.listen(keys, (connection) => {
      const credentials = { secret: noise(16), words: ['a', 'b', 'c', 'd'], offerId: noise(16) }
      const guard = { isClosed: () => false, fail: () => (proofs++, connection.destroy()) }
      admit(new Channel(connection), credentials, guard).catch(ignore)
    })
    let memo
    const codes = []
    for (let run = 0; run < 5; run++) {
      const options = { memo, onMemo: (next) => (memo = next), findTimeoutMs: 300 }
      codes.push((await startReceive(dht, code, options).result).error.code)
    }
    expect(proofs).toBe(3)
    expect(codes.slice(3)).toEqual(['code-spent', 'code-spent'])
  })

  it('loses no attempt to a sender who knows it', async () => {
    const { dht, code } = await startShare({ a: noise(1) })
    let memo = { guesses: 2 }
    await startReceive(dht, code, { memo, onMemo: (next) => (memo = next) }).result
    expect(memo).toEqual({ guesses: 2, sender: expect.any(String) })
  })
})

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

describe('a share that is put up again', () => {
  const files = { a: noise(1) }
  const inMinutes = (minutes) => Date.now() + minutes * 60_000
  const rules = ({ minutes = null, ...rest }) => ({
    downloads: 1,
    approve: false,
    expiresAt: minutes && inMinutes(minutes),
    ...rest,
  })
  async function again(before, after, between = async (_first) => {}) {
    const first = await scene(files, rules(before))
    await between(first)
    await first.network.close()
    const options = { saved: first.kept.record, policy: rules(after) }
    return { first, second: await startShare(files, options, first.dht) }
  }

  it.each([
    [{ approve: true }, {}],
    [{}, { downloads: 2 }],
    [{ downloads: 9 }, { downloads: null }],
    [{ minutes: 10 }, {}],
    [{ minutes: 10 }, { minutes: 60 }],
  ])('gets a new invite for looser rules: %j, then %j', async (before, after) => {
    const { first, second } = await again(before, after)
    expect(second.link.secret).not.toEqual(first.link.secret)
    expect(second.code).not.toEqual(first.code)
    expect(second.share.status.earlier).toBe('replaced')
  })

  it.each([
    [{}, {}],
    [{}, { approve: true, minutes: 5 }],
    [{ downloads: null }, { downloads: 2 }],
    [{ minutes: 60 }, { minutes: 10 }],
  ])('keeps its invite, and says so, for rules as strict: %j, then %j', async (before, after) => {
    const { first, second } = await again(before, after)
    expect([second.link, second.code]).toEqual([first.link, first.code])
    expect([first, second].map(({ share }) => share.status.earlier)).toEqual([undefined, 'revived'])
  })

  it('ends when it was first meant to, if it is given the same span again', async () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    onTestFinished(() => vi.useRealTimers())
    const later = async () => vi.setSystemTime(inMinutes(30))
    const { first, second } = await again({ minutes: 60 }, { minutes: 60 }, later)
    expect(second.link).toEqual(first.link)
    expect(second.share.status.policy.expiresAt).toBe(first.share.status.policy.expiresAt)
  })

  it('works, under a new invite, if the old one has served as many as are now allowed', async () => {
    const serveOne = ({ dht, link }) => startReceive(dht, link).result
    const { first, second } = await again({ downloads: null }, {}, serveOne)
    expect(second.link).not.toEqual(first.link)
    expect((await serveOne(second)).state).toBe('done')
  })

  it('asks about a receiver who is midway, if it now asks about everyone', async () => {
    const disk = new Disk()
    const { first, second } = await again({}, { approve: true }, async ({ dht, link }) => {
      at(disk, 0, () => Promise.reject(new FerryError('storage-full')))
      await startReceive(dht, link, { disk }).result
    })
    const receiver = startReceive(first.dht, first.link, { disk })
    await approveNext(second.share)
    expect((await receiver.result).state).toBe('done')
  })
})
