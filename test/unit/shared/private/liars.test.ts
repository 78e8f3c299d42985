import { blake3 } from '@noble/hashes/blake3.js'
import { describe, expect, it } from 'vitest'
import { ignore } from '../../../../shared/async.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { MAX_ENTRIES, MAX_MESSAGE, MIN_WINDOW } from '../../../../shared/limits.ts'
import { admit, prove } from '../../../../shared/private/auth.ts'
import { Channel } from '../../../../shared/private/channel.ts'
import { topicOf } from '../../../../shared/private/derive.ts'
import { offerIdOf, prepareOffer } from '../../../../shared/private/offer.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { dial, noise, startReceive, startShare } from './fixtures.ts'

const bytes = noise(100)
const entry = { kind: 'file', path: ['a'], size: 100, mtime: 0, executable: false }
const offer = [
  { type: 'offer', count: 1 },
  { type: 'entries', entries: [entry] },
]
const start = { type: 'start', position: { index: 0, offset: 0 } }
const data = (part) => ({ type: 'data', bytes: part })
const entryEnd = (part) => ({ type: 'entryEnd', hash: blake3(part) })
const end = (total) => ({ type: 'end', bytes: total })

/** A sender that holds the link, and then sends exactly these messages. */
async function receiveFrom(script) {
  const [dht, keys, secret] = [new MemoryDht(), keyPair(), noise(16)]
  const invite = { kind: 'link', secret }
  const offerId = offerIdOf(secret, prepareOffer([entry]).digest)
  const network = dht.join()
  const announcement = await network.announce(topicOf(invite), keys)
  const lease = await network.listen(keys, async (connection) => {
    await Promise.all([lease.close(), announcement.close()])
    const channel = new Channel(connection)
    await admit(channel, { secret, words: [], offerId }, {})
    await channel.send()
    for (const message of script) {
      await (message.type ? channel.send(message) : connection.write(message)).catch(ignore)
    }
    await channel
      .expect('claim')
      .then(() => channel.expect('accept'))
      .catch(ignore)
    await channel.close()
  })
  const run = startReceive(dht, invite, { stallTimeoutMs: 200 })
  return { ...(await run.result), disk: run.disk }
}

describe('a sender who lies is refused, and nothing is called whole', () => {
  it('unlike one who does not, even with messages of unknown types between', async () => {
    const unknown = Uint8Array.of(200, 3, 1, 2, 3)
    const script = [...offer, unknown, start, data(bytes), unknown, entryEnd(bytes), end(100)]
    expect(await receiveFrom(script)).toMatchObject({ state: 'done', disk: { finished: true } })
  })

  const short = bytes.subarray(1)
  it.each([
    ['more bytes', 'corrupt', [...offer, start, data(noise(101))]],
    ['fewer bytes', 'corrupt', [...offer, start, data(short), entryEnd(short), end(99)]],
    ['a wrong hash', 'corrupt', [...offer, start, data(bytes), entryEnd(short), end(100)]],
    ['a wrong total', 'corrupt', [...offer, start, data(bytes), entryEnd(bytes), end(7)]],
    ['an early end', 'bad-peer', [...offer, start, data(bytes), end(100)]],
    [
      'data after the last file',
      'bad-peer',
      [...offer, start, data(bytes), entryEnd(bytes), data(bytes)],
    ],
    ['no end', 'sender-left', [...offer, start, data(bytes), entryEnd(bytes)]],
    [
      'a start past what is held',
      'bad-peer',
      [...offer, { ...start, position: { index: 0, offset: 5 } }],
    ],
    ['a huge list', 'over-limit', [{ type: 'offer', count: MAX_ENTRIES + 1 }]],
    ['an empty list', 'bad-peer', [{ type: 'offer', count: 0 }]],
    [
      'more entries than it said',
      'bad-peer',
      [offer[0], { type: 'entries', entries: [entry, entry] }],
    ],
    [
      'a list other than its id names',
      'bad-peer',
      [offer[0], { type: 'entries', entries: [{ ...entry, size: 1 }] }],
    ],
    [
      'an entry with no name',
      'bad-peer',
      [offer[0], { type: 'entries', entries: [{ ...entry, path: [] }] }],
    ],
    ['an oversized message', 'bad-peer', [new Uint8Array(MAX_MESSAGE + 1)]],
    ['a record cut short', 'bad-peer', [Uint8Array.of(5, 9, 1)]],
  ])('with %s', async (_, code, script) => {
    expect(await receiveFrom(script)).toMatchObject({ error: { code }, disk: { finished: false } })
  })

  it('with an invalid curve point, which gets no proof', async () => {
    const [dht, keys] = [new MemoryDht(), keyPair()]
    const invite = { kind: 'code', words: ['apple', 'boat', 'cat', 'dog'] }
    const network = dht.join()
    await network.announce(topicOf(invite), keys)
    let answer
    await network.listen(keys, (connection) => {
      const [channel, point] = [new Channel(connection), new Uint8Array(32)]
      const greeting = { version: 1, capabilities: 0 }
      channel.send({ type: 'hello', greeting, linkShare: point, codeShare: point }).catch(ignore)
      answer = channel.expect('proof').catch((error) => channel.abort(error).then(() => error.code))
    })
    expect((await startReceive(dht, invite).result).error.code).toBe('bad-peer')
    expect(await answer).toBe('peer-failed')
  })
})

describe('a receiver who lies is not called done', () => {
  const accept = {
    type: 'accept',
    skipped: new Uint8Array(0),
    position: { index: 0, offset: 0 },
    hashState: new Uint8Array(0),
    tailHash: new Uint8Array(32),
    window: MIN_WINDOW,
  }
  it.each([
    ['a position past the file', [{ ...accept, position: { index: 0, offset: 1e9 } }]],
    ['a position past the offer', [{ ...accept, position: { index: 2, offset: 0 } }]],
    ['a selection longer than the offer', [{ ...accept, skipped: noise(2) }]],
    ['credit for bytes never sent', [accept, { type: 'credit', stored: 1e9, window: 1 }]],
    ['a receipt before the end', [accept, { type: 'receipt' }]],
    ['a receipt in place of an accept', [{ type: 'receipt' }]],
  ])('with %s', async (_, script) => {
    const { dht, link, share } = await startShare({ big: noise(2 * MIN_WINDOW) })
    const channel = await dial(dht, link)
    await prove(channel, await channel.expect('hello'), link, false)
    await channel.send({ type: 'claim', token: noise(16), finished: false }, ...script)
    while (await channel.expect('offer', 'entries', 'start', 'data').catch(ignore));
    await channel.close()
    expect((await share.closed).transfers).toMatchObject([{ error: { code: 'bad-peer' } }])
  })
})
