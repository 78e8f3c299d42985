import fc from 'fast-check'
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { concat, fromHex, toHex } from '../../../../shared/bytes.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { encodeLink } from '../../../../shared/invite/invite.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { makeClaim, passFor } from '../../../../shared/private/claim.ts'
import { senderHashOf, topicOf } from '../../../../shared/private/derive.ts'
import { emptyChain, extendChain } from '../../../../shared/private/resume-check.ts'
import { decodeMessages, encodeMessage, REASONS } from '../../../../shared/private/messages.ts'
import { offerIdOf, offerKey } from '../../../../shared/private/offer.ts'
import { joinPhrase } from '../../../../shared/private/phrase.ts'
import { partialFormat, shareFormat } from '../../../../shared/private/records.ts'
import { SlotJournal } from '../../../../shared/transfer/journal.ts'
import { startShare } from './fixtures.ts'

// Released bytes: add to this file, and never change what it has.
const vectors = JSON.parse(
  readFileSync(new URL('../../../vectors/private.json', import.meta.url), 'utf8'),
  (_, value) => (value?.hex === undefined ? value : fromHex(value.hex)),
)
const secret = fromHex(vectors.link.secret)
const decode = (bytes) => [...decodeMessages(bytes)]

describe('the wire format', () => {
  it.each(vectors.messages)('pins $message.type', ({ message, bytes }) => {
    expect(toHex(concat(...encodeMessage(message)))).toBe(bytes)
    expect(decode(fromHex(bytes))).toEqual([message])
  })

  it('has a vector for every message', () => {
    const all = ['private', 'parcel', 'inbox'].flatMap((name) => {
      const file = new URL(`../../../vectors/${name}.json`, import.meta.url)
      return JSON.parse(readFileSync(file, 'utf8')).messages
    })
    const pinned = new Set(all.map(({ bytes }) => fromHex(bytes)[0]))
    for (let number = 0; number < 250; number++) {
      const known = decode(Uint8Array.of(number, 250, ...new Uint8Array(250))).length === 1
      expect([number, known]).toEqual([number, pinned.has(number)])
    }
  })

  it('pins the reasons, the topics and the offer id', () => {
    expect(REASONS).toEqual(vectors.reasons)
    expect(encodeLink(secret)).toBe(vectors.link.fragment)
    expect(toHex(topicOf({ kind: 'link', secret }))).toBe(vectors.link.topic)
    expect(toHex(topicOf({ kind: 'code', words: vectors.code.words }))).toBe(vectors.code.topic)
    expect(offerKey(vectors.offer.entries)).toBe(vectors.offer.digest)
    expect(toHex(offerIdOf(secret, fromHex(vectors.offer.digest)))).toBe(vectors.offer.id)
  })

  it('pins the sender’s hash, the pass, the claim’s signature and the chain', () => {
    const { sender, holder, chain } = vectors
    const key = fromHex(sender.key)
    expect(keyPair(fromHex(sender.seed)).publicKey).toEqual(key)
    expect(encodeLink(secret, senderHashOf(secret, key))).toBe(sender.fragment)
    const pass = passFor(secret, key, fromHex(holder.identity))
    expect([pass.seed, pass.token].map(toHex)).toEqual([holder.seed, holder.token])
    const channel = { connection: { handshakeHash: fromHex(holder.handshakeHash) } }
    expect(toHex(makeClaim(channel, pass, false).holder.signature)).toBe(holder.signature)
    const found = chain.entryHashes.map(fromHex).reduce(extendChain, emptyChain())
    expect(toHex(found.hash)).toBe(chain.hash)
  })

  it('pins the commitment and both kinds of check phrase', async () => {
    const { isk, senderNonce, receiverNonce, commitment, words, uncommittedWords } = vectors.phrase
    const wait = { commitment: fromHex(commitment) }
    const channel = (commits) => ({
      peerCan: () => commits,
      send: async ({ nonce }) => nonce.set(fromHex(receiverNonce)),
      expect: async () => ({ nonce: fromHex(senderNonce) }),
    })
    expect(await joinPhrase(channel(true), fromHex(isk), wait)).toEqual({ checkPhrase: words })
    expect(await joinPhrase(channel(false), fromHex(isk), {})).toEqual({
      checkPhrase: uncommittedWords,
      weakPhrase: true,
    })
  })

  it('skips unknown messages, fields and reasons', () => {
    expect(decode(fromHex('f0020102' + '05030700ff' + '0e02c800'))).toEqual([
      { type: 'offer', count: 7, thumbnails: false },
      { type: 'abort', reason: 'peer-failed', resumable: false },
    ])
  })

  it('decodes arbitrary and damaged bytes, or says bad-peer', () => {
    const damaged = fc
      .tuple(fc.constantFrom(...vectors.messages), fc.nat(), fc.nat(255), fc.nat(3))
      .map(([{ bytes }, at, value, cut]) => {
        const frame = fromHex(bytes)
        frame[at % frame.length] = value
        return frame.subarray(0, Math.max(0, frame.length - cut))
      })
    fc.assert(
      fc.property(fc.oneof(fc.uint8Array({ maxLength: 200 }), damaged), (frame) => {
        let messages
        try {
          messages = decode(frame)
        } catch (error) {
          return error instanceof FerryError && error.code === 'bad-peer'
        }
        expect(decode(concat(...messages.flatMap(encodeMessage)))).toEqual(messages)
      }),
      { seed: 2, numRuns: 3000 },
    )
  })
})

function fileOf(initial = new Uint8Array(0)) {
  const bytes = new Uint8Array(256 * 1024)
  bytes.set(initial)
  const file = {
    room: Infinity,
    read: (into, offset) => (into.set(bytes.subarray(offset, offset + into.length)), into.length),
    write(part, offset) {
      bytes.set(part.subarray(0, file.room), offset)
      return Math.min(part.length, file.room)
    },
  }
  return file
}

describe('version 1 of what is stored', () => {
  it('opens as a share with its invite, attempts, policy and receiver', async () => {
    const saved = fromHex(vectors.stored.share)
    const { share } = await startShare({ entries: vectors.offer.entries }, { saved })
    expect(share.status).toMatchObject({
      code: 'apple-boat-cat-dog',
      fragment: vectors.link.fragment,
      failedAttempts: 2,
      policy: { downloads: 3, approve: true, expiresAt: null },
      transfers: [{ state: 'reconnecting' }],
    })
  })

  it('opens as a journal that holds a partial transfer', () => {
    const record = new SlotJournal(fileOf(fromHex(vectors.stored.journal))).load()
    expect(toHex(record)).toBe(vectors.stored.partial)
    expect(partialFormat.decode(record)).toMatchObject({
      secret,
      skipped: Uint8Array.of(2),
      position: { index: 0, offset: 2 },
      bytes: 2,
    })
  })

  it('opens with no key named, no signature asked for, and no hash of whole entries', () => {
    expect(shareFormat.decode(fromHex(vectors.stored.share))).toMatchObject({
      named: false,
      holders: [{ signed: false, admitted: true }],
    })
    const atThird = vectors.stored.partial.replace('01020002020b', '01020202020b')
    expect(partialFormat.decode(fromHex(atThird))).toMatchObject({
      position: { index: 2 },
      chain: { from: 2 },
      seed: null,
      sender: null,
    })
  })
})

describe('version 2 of what is stored', () => {
  it('opens as a share whose link names its key', async () => {
    const saved = fromHex(vectors.stored2.share)
    const { share } = await startShare({ entries: vectors.offer.entries }, { saved })
    expect(share.status).toMatchObject({ fragment: vectors.sender.fragment, earlier: 'revived' })
  })

  it('opens as a partial transfer with its sender and its pass', () => {
    expect(partialFormat.decode(fromHex(vectors.stored2.partial))).toMatchObject({
      token: fromHex(vectors.holder.token),
      seed: fromHex(vectors.holder.seed),
      sender: fromHex(vectors.sender.key),
      chain: { from: 0, hash: fromHex(vectors.chain.hash) },
    })
  })
})

it.each([
  ['share', shareFormat],
  ['partial', partialFormat],
])('does not confuse a %s record with a later version, or one cut short', (name, format) => {
  const hex = vectors.stored2[name]
  expect(toHex(format.encode(format.decode(fromHex(hex))))).toBe(hex)
  expect(format.decode(fromHex('03' + hex.slice(2)))).toBeNull()
  for (const whole of [hex, vectors.stored[name]]) {
    expect(format.decode(fromHex(whole.slice(0, -2)))).toBeNull()
  }
})

it('keeps a journal’s last whole record, wherever a save is torn', () => {
  const record = fc.uint8Array({ minLength: 1, maxLength: 60 })
  fc.assert(
    fc.property(fc.array(record, { maxLength: 4 }), record, fc.nat(20), (whole, torn, room) => {
      const file = fileOf()
      for (const each of whole) new SlotJournal(file).save(each)
      file.room = room
      expect(() => new SlotJournal(file).save(torn)).toThrow(/no room/)
      expect([whole.at(-1) ?? null, torn]).toContainEqual(new SlotJournal(file).load())
    }),
    { seed: 3 },
  )
})
