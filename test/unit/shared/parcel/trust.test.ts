import { expect, test } from 'vitest'
import { recordFormat } from '../../../../gateway/keeper/record.ts'
import { fromHex, join, utf8 } from '../../../../shared/bytes.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { KIB, MIB } from '../../../../shared/limits.ts'
import { reachKeeper } from '../../../../shared/parcel/keeper-line.ts'
import { keeperTopic, makeTicket } from '../../../../shared/parcel/proofs.ts'
import { makeClaim, passFor } from '../../../../shared/private/claim.ts'
import { tamper } from '../../../support/keeper.ts'
import { TAMPERINGS } from '../../../support/tamperings.ts'
import { expectWhole, failure, parcelScene } from '../../../support/parcels.ts'
import { MemoryShelf } from '../../../support/shelves.ts'
import { crashAt, noise, until } from '../private/fixtures.ts'

const files = {
  'secret plans/a.txt': noise(600 * KIB, 1),
  'secret plans/b.txt': noise(700 * KIB, 2),
}

test.each(TAMPERINGS)('a keeper that knows the link gets a failure for: %s', async (kind) => {
  const { leave, collect, shelf } = await parcelScene()
  const { link, left } = await leave(files)
  expect(await tamper(kind, shelf, left.id, link.secret, (limit) => limit >> 1)).toBe(true)
  const receiver = collect(link)
  expect(await failure(receiver)).toBe(kind === 'chunk-forged' ? 'corrupt' : 'bad-parcel')
  expect(receiver.disk.finished).toBe(false)
})

test('a keeper cannot pass one parcel’s chunks off as another’s', async () => {
  const { leave, collect, shelf } = await parcelScene()
  const [one, other] = [await leave(files), await leave(files)]
  const contentOf = ({ left }) =>
    [...shelf.parts.get(left.id)].find(([name]) => name.includes('content'))[1]
  contentOf(one).set(contentOf(other))
  expect(await failure(collect(one.link))).toBe('bad-parcel')
})

test('neither the shelf nor the wire to it has a name, a byte or the link’s secret', async () => {
  const { leave, collect, shelf, dht } = await parcelScene()
  const seen = []
  dht.tapFor = () => (message) => (seen.push(message.slice()), message)
  const { link, left } = await leave(files, { policy: { downloads: 2 } })
  await expectWhole(collect(link), files)
  const stored = [...shelf.records.values()].map(({ bytes }) => bytes)
  const all = Buffer.from(join([...seen, ...stored, ...shelf.parts.get(left.id).values()]))
  expect(all.length).toBeGreaterThan(3 * MIB)
  const secrets = [
    link.secret,
    fromHex(left.seed),
    utf8('secret plans'),
    ...Object.values(files).map((it) => it.subarray(0, 16)),
  ]
  expect(secrets.filter((secret) => all.includes(Buffer.from(secret)))).toEqual([])
})

test('damage to what a receiver holds is mended from the parcel', async () => {
  const { leave, collect, dht } = await parcelScene()
  const large = { a: noise(MIB, 1), b: noise(12 * MIB, 2) }
  const { link } = await leave(large)
  const disk = await crashAt(dht, link, 8 * MIB)
  for (const index of [0, 1]) {
    const bytes = disk.bytes(index)
    bytes[300_000] ^= 1
    disk.files.set(index, [bytes])
  }
  await expectWhole(collect(link, { disk }), large)
})

test('whoever holds the link can neither revoke it, nor read without a download, nor replace it', async () => {
  const { leave, collect, keeper, dht } = await parcelScene()
  const { link } = await leave(files)
  const line = () => reachKeeper(dht.join(), keeper.key)
  await expect((await line()).open(link.secret, keyPair())).rejects.toMatchObject({
    code: 'parcel-foreign',
  })

  const reader = await line()
  await reader.open(link.secret)
  await expect(reader.ask({ type: 'drop', as: 'share-revoked' })).rejects.toMatchObject({
    code: 'peer-failed',
  })

  const greedy = await line()
  await greedy.open(link.secret)
  const claim = makeClaim(
    greedy.channel,
    passFor(link.secret, keeper.key, new Uint8Array(16)),
    false,
  )
  await greedy.channel.send(claim, {
    type: 'read',
    section: 'content',
    from: 0,
    count: 1,
    frameBytes: 0,
  })
  await expect(greedy.channel.expect('data')).rejects.toMatchObject({ code: 'peer-failed' })
  await expectWhole(collect(link), files)
})

test('a keeper that the sender has not named cannot say that a link has ended', async () => {
  const { leave, collect, shelf, keeper, addKeeper } = await parcelScene()
  const { link, left } = await leave(files)
  const record = recordFormat.decode(shelf.records.get(left.id).bytes)
  await keeper.close()
  // One shows the true ticket, and the other one of its own making.
  for (const forges of [false, true]) {
    const own = new MemoryShelf()
    const poser = await addKeeper(own)
    const ticket = forges
      ? makeTicket(keyPair(), fromHex(left.id), poser.key, record.ticket.offerId)
      : record.ticket
    await poser.parcels.update(left.id, () => ({ ...record, state: 'share-revoked', ticket }))
    await until(() => poser.announcer.backlog === 0)
  }
  expect(await failure(collect(link, { findTimeoutMs: 500 }))).toBe('no-sender')
  await addKeeper()
  await expectWhole(collect(link), files)
})

test('a process that announces itself as a keeper without its key is sent nothing', async () => {
  const { begin, keeper, addKeeper, dht } = await parcelScene()
  await keeper.close()
  const poser = await addKeeper(new MemoryShelf())
  const posing = [...dht.listeners].filter(([, { network }]) => network === poser.network)
  for (const [key] of posing)
    await poser.network.announce(keeperTopic(keeper.key), { publicKey: fromHex(key) })
  const seen = []
  dht.tapFor = () => (message, fromDialler) => (fromDialler && seen.push(message.slice()), message)
  const run = await begin(files, { token: 'open sesame' })
  await until(() => dht.pairs.length > 0)
  await dht.pairs[0].listener.closed
  expect(seen).toEqual([])
  expect([run.share.status.copy.state, poser.parcels.size]).toEqual(['leaving', 0])
})
