import fc from 'fast-check'
import { expect, it } from 'vitest'
import { sleep } from '../../../../shared/async.ts'
import { fromHex } from '../../../../shared/bytes.ts'
import { MAX_THUMBNAIL_BYTES, MAX_THUMBNAILS } from '../../../../shared/media.ts'
import { prove } from '../../../../shared/private/auth.ts'
import { decodeMessages } from '../../../../shared/private/messages.ts'
import { isThumbnail, ThumbnailFetcher } from '../../../../shared/private/thumbnails.ts'
import { dial, never, noise, sourceOf, startReceive, startShare, until } from './fixtures.ts'
import { approveNext } from './scene.ts'

const word = (value: number) => value.toString(16).padStart(4, '0')
/** The start of a JPEG: an APP0 segment, then the frame's header. */
const jpeg = (width = 256, height = 192, frame = 'c0') =>
  fromHex(`ffd8ffe000040000ff${frame}001108${word(height)}${word(width)}`)
const album = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${n}.jpg`, noise(10)]))

async function shareAlbum(count: number, policy = {}) {
  const sender = await startShare(album(count), { thumbnails: true, policy })
  const sent = []
  sender.dht.tapFor = () => (frame) => {
    sent.push(
      ...[...decodeMessages(new Uint8Array(frame))].filter(({ type }) => type === 'thumbnails'),
    )
    return frame
  }
  for (let index = 0; index < count; index++) sender.share.addThumbnail(index, jpeg())
  return { ...sender, sent }
}

it('takes only a small baseline JPEG', () => {
  const long = new Uint8Array(MAX_THUMBNAIL_BYTES + 1)
  long.set(jpeg())
  const png = fromHex('89504e470d0a1a0a')
  const bad = [
    jpeg(257),
    jpeg(9, 65535),
    jpeg(9, 0),
    jpeg(9, 9, 'c2'),
    jpeg().subarray(0, -1),
    long,
    png,
  ]
  expect([jpeg(), ...bad].map(isThumbnail)).toEqual([true, ...bad.map(() => false)])
  const junk = fc
    .uint8Array({ maxLength: 40 })
    .map((rest) => Uint8Array.of(0xff, 0xd8, 0xff, 0xe0, ...rest))
  fc.assert(
    fc.property(junk, (bytes) => !isThumbnail(bytes)),
    { seed: 3 },
  )
})

it('brings a bounded number, a few at a time, and those that are made later too', async () => {
  const { dht, link, share, sent } = await shareAlbum(150)
  const got = []
  startReceive(dht, link, { choose: never, onThumbnail: (index) => got.push(index) })
  await until(() => got.length === MAX_THUMBNAILS)
  expect(Math.max(...sent.map(({ pictures }) => pictures.length))).toBe(8)

  got.length = 0
  share.setSource(sourceOf(album(2)))
  await until(() => share.status.transfers[0]?.state === 'offered')
  share.addThumbnail(1, jpeg())
  await until(() => got.length > 0)
  expect(got).toEqual([1])
})

it('sends none to a receiver who does not ask', async () => {
  const { dht, link, sent } = await shareAlbum(3)
  expect([(await startReceive(dht, link).result).state, sent]).toEqual(['done', []])
})

it('sends none before authentication, or before approval', async () => {
  const { dht, link, share, sent } = await shareAlbum(3, { approve: true })
  const channel = await dial(dht, link)
  const look = { type: 'look' }
  await channel.send(look)
  await prove(channel, await channel.expect('hello'), link, true)
  await channel.send(look, { type: 'claim', token: noise(16), finished: false }, look)
  await channel.send({ type: 'nonce', nonce: noise(32) }, look)
  await until(() => share.status.transfers[0]?.checkPhrase)
  await sleep(50)
  expect(sent).toEqual([])
  await approveNext(share)
  await until(() => share.status.transfers[0].state === 'offered')
  await channel.send(look)
  await until(() => sent.length === 1)
})

it('drops one for a program, for no entry, or for an entry that has had one', () => {
  const { entries } = sourceOf({ 'a.jpg': noise(1), 'run.exe': noise(1), 'b.jpg': noise(1) })
  const got = []
  const channel: any = { send: async () => {} }
  new ThumbnailFetcher(entries, (index) => got.push(index)).fetch(channel)
  const pictures = [0, 0, 1, 7].map((index) => ({ index, bytes: jpeg() }))
  channel.onAside({ type: 'thumbnails', pictures: [...pictures, { index: 2, bytes: jpeg(9999) }] })
  expect(got).toEqual([0])
})
