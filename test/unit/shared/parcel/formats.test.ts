import { blake2b } from '@noble/hashes/blake2.js'
import { blake3 } from '@noble/hashes/blake3.js'
import { createDecipheriv } from 'node:crypto'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { openShelf } from '../../../../gateway/keeper/shelves/open.ts'
import { concat, fromHex, toHex, utf8 } from '../../../../shared/bytes.ts'
import { parseInvite } from '../../../../shared/invite/invite.ts'
import { isSignedBy, keyPair } from '../../../../shared/keys.ts'
import { isLeftParcel } from '../../../../shared/parcel/left.ts'
import * as proofs from '../../../../shared/parcel/proofs.ts'
import { decodeMessages, encodeMessage } from '../../../../shared/private/messages.ts'
import { prove } from '../../../../shared/private/signatures.ts'
import { expectWhole, parcelScene } from '../../../support/parcels.ts'
import { ROOT, tempFolder } from '../../../support/process.ts'
import { MemoryShelf } from '../../../support/shelves.ts'

// Released bytes: add to these files, and never change what they have.
const read = (name) => readFileSync(join(ROOT, 'test/vectors', name), 'utf8')
const vectors = JSON.parse(read('parcel.json'), (_, it) =>
  it?.hex === undefined ? it : fromHex(it.hex),
)
const [secret, owner, keeper] = [
  fromHex(vectors.secret),
  ...['shareSeed', 'keeperSeed'].map((name) => keyPair(fromHex(vectors[name]))),
] as any
const files = Object.fromEntries(
  Object.entries<any>(vectors.files).map(([name, text]) => [name, text && utf8(text)]),
)

/** From docs/parcel-protocol.md alone. */
const derive = (label, ...parts) =>
  blake2b(concat(utf8(`hyperferry/1/${label}\0`), ...parts), { dkLen: 32 })

test.each(vectors.messages)('pins $message.type', ({ message, bytes }) => {
  expect(toHex(concat(...encodeMessage(message)))).toBe(bytes)
  expect([...decodeMessages(fromHex(bytes))]).toEqual([message])
})

test('the names and proofs are as the page of the protocol says', () => {
  const reader = keyPair(derive('reader-seed', secret)).publicKey
  const id = derive('parcel-id', reader).subarray(0, 16)
  const written = [
    reader,
    id,
    derive('parcel-topic', id),
    derive('keeper-topic', keeper.publicKey),
    derive('all-keepers'),
  ]
  const computed = [
    proofs.readerKeys(secret).publicKey,
    proofs.parcelIdOf(reader),
    proofs.parcelTopic(id),
    proofs.keeperTopic(keeper.publicKey),
    proofs.ALL_KEEPERS,
  ]
  const pinned = ['readerKey', 'id', 'parcelTopic', 'keeperTopic', 'allKeepers'].map(
    (name) => vectors[name],
  )
  expect([written.map(toHex), computed.map(toHex)]).toEqual([pinned, pinned])

  const [greeting, open, { ticket }] = vectors.messages.map(({ message }) => message)
  const hash = fromHex(vectors.handshakeHash)
  const signed = [
    [greeting.proof, derive('keeper', hash), prove('keeper', keeper, hash)],
    [
      open.reader,
      derive('parcel-reader', hash),
      prove('parcelReader', proofs.readerKeys(secret), hash),
    ],
    [open.owner, derive('parcel-owner', hash), prove('parcelOwner', owner, hash)],
    [
      ticket,
      derive('ticket', id, keeper.publicKey, ticket.offerId),
      proofs.makeTicket(owner, id, keeper.publicKey, ticket.offerId),
    ],
  ]
  for (const [proof, message, made] of signed) {
    expect([isSignedBy(proof.key, message, proof.signature), made]).toEqual([true, proof])
  }
})

test('the chunks open, and have their nonces, as that page says', () => {
  const key = derive('parcel-key', secret, owner.publicKey)
  expect(toHex(key)).toBe(vectors.chunkKey)
  function open(section, hex, digestOf) {
    const [sealed, label] = [fromHex(hex), Uint8Array.of(section, 0)]
    const cipher = createDecipheriv('chacha20-poly1305', key, sealed.subarray(0, 12), {
      authTagLength: 16,
    })
    cipher.setAAD(label, { plaintextLength: sealed.length - 28 }).setAuthTag(sealed.subarray(-16))
    const plain = concat(cipher.update(sealed.subarray(12, -16)), cipher.final())
    expect(sealed.subarray(0, 12)).toEqual(
      derive('parcel-nonce', key, label, digestOf(plain)).subarray(0, 12),
    )
    return plain
  }
  const contents = Object.values<any>(files).map((bytes) => bytes ?? new Uint8Array(0))
  const chain = contents.reduce(
    (so, bytes) => derive('chain', so, blake3(bytes)),
    new Uint8Array(32),
  )
  const nothing = blake3(new Uint8Array(0))
  expect(open(0, vectors.sealed.content, () => concat(chain, nothing))).toEqual(concat(...contents))

  const list = open(2, vectors.sealed.list, blake3)
  const body = list.subarray(64)
  expect(
    isSignedBy(owner.publicKey, derive('parcel-list', blake3(body)), list.subarray(0, 64)),
  ).toBe(true)
  const start = concat(
    Uint8Array.of(1, 27),
    nothing,
    Uint8Array.of(96),
    ...contents.map((it) => blake3(it)),
  )
  expect(body.subarray(0, start.length)).toEqual(start)
})

test('a stored share that was leaving a copy goes on, and seals the very same bytes', async () => {
  const shelf = new MemoryShelf()
  await shelf.writeRecord('key', concat(Uint8Array.of(1), fromHex(vectors.keeperSeed)), null)
  await (
    await parcelScene(shelf)
  ).leave(files, { leave: false, saved: fromHex(vectors.shareRecord) })
  expect([...shelf.parts.get(vectors.id).values()].map(toHex)).toEqual(
    Object.values(vectors.sealed),
  )
})

test('version 1 of a shelf is collected from, and version 1 of a sender’s record revokes it', async () => {
  const folder = tempFolder()
  cpSync(join(ROOT, 'test/vectors/shelf-1'), folder, { recursive: true })
  const { collect, ask } = await parcelScene((await openShelf(folder, {})).shelf)
  await expectWhole(collect(parseInvite(vectors.fragment)), files)
  const left = JSON.parse(read('left-parcel-1.json'))
  expect([isLeftParcel(left), isLeftParcel({ ...left, version: 2 })]).toEqual([true, false])
  expect(await ask({ ...left, state: 'revoking' })).toMatchObject({
    state: 'share-revoked',
    served: 1,
  })
})
