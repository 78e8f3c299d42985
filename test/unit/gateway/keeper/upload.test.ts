// What a client that keeps to the protocol, and to nothing else, can cost a keeper.
import { expect, test } from 'vitest'
import { PART_BYTES } from '../../../../gateway/keeper/parts.ts'
import { randomBytes, toHex } from '../../../../shared/bytes.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { MIB } from '../../../../shared/limits.ts'
import { SEALED_BYTES } from '../../../../shared/parcel/chunks.ts'
import { reachKeeper } from '../../../../shared/parcel/keeper-line.ts'
import { ABANDONED_MS } from '../../../../shared/parcel/left.ts'
import { makeTicket, parcelIdOf, readerKeys } from '../../../../shared/parcel/proofs.ts'
import { failure, HOUR_MS, parcelScene, skipAhead } from '../../../support/parcels.ts'
import { intercepted, MemoryShelf } from '../../../support/shelves.ts'
import { noise, until } from '../../shared/private/fixtures.ts'

/** An owner played by script. Each `put` is on a new connection. */
function owner({ dht, keeper }) {
  const [secret, keys] = [randomBytes(16), keyPair()]
  const id = parcelIdOf(readerKeys(secret).publicKey)
  const ticket = makeTicket(keys, id, keeper.key, randomBytes(16))
  async function put(bytes = null) {
    const line = await reachKeeper(dht.join(), keeper.key)
    await line.open(secret, keys)
    await line.channel.send({ type: 'put', ticket, bytes, token: '', afresh: false })
    await line.channel.expect('held')
    return line.channel
  }
  return { id: toHex(id), put }
}

async function sendParts(channel, count) {
  const bytes = noise(SEALED_BYTES)
  for (let sent = 0; sent < count * PART_BYTES; sent += bytes.length)
    await channel.send({ type: 'data', bytes })
}

test('an upload that sends nothing keeps no room from others, and is abandoned on time', async () => {
  const scene = await parcelScene(new MemoryShelf(), { maxTotal: 10 * MIB })
  const idle = owner(scene)
  await idle.put(9 * MIB)
  await scene.leave({ a: noise(5 * MIB) })
  skipAhead(ABANDONED_MS - HOUR_MS)
  await idle.put(0)
  skipAhead(HOUR_MS)
  await scene.keeper.parcels.tidy(idle.id)
  expect((await scene.keeper.parcels.read(idle.id)).state).toBe('abandoned')
})

test('one that is moving has its room', async () => {
  const scene = await parcelScene(new MemoryShelf(), { maxTotal: 10 * MIB })
  await sendParts(await owner(scene).put(9 * MIB), 1)
  await until(() => scene.shelf.used > 0)
  expect((await (await scene.begin({ a: noise(2 * MIB) })).settled()).error.code).toBe(
    'keeper-full',
  )
})

test('what a replaced upload goes on sending to another keeper is not kept', async () => {
  const scene = await parcelScene()
  const { put } = owner(scene)
  const stale = await put()
  await sendParts(stale, 1)
  await until(() => scene.shelf.used === PART_BYTES)
  for (const [key, { network }] of scene.dht.listeners)
    if (network === scene.keeper.network) scene.dht.listeners.delete(key)
  await scene.addKeeper()
  await put()
  await sendParts(stale, 2)
  await until(() => scene.shelf.used === 3 * PART_BYTES)
  stale.connection.destroy()
  await until(() => scene.shelf.used === PART_BYTES)
})

test('a thirty-third upload waits, and takes the turn only of one that is idle', async () => {
  const scene = await parcelScene()
  for (let n = 0; n < 32; n++) await owner(scene).put()
  const late = owner(scene)
  await expect(late.put()).rejects.toMatchObject({ code: 'connection-lost' })
  skipAhead(31_000)
  await late.put()
  await until(() => scene.keeper.uploads === 32)
})

test('a shelf that takes no write at all is still emptied of what has expired', async () => {
  const inner = new MemoryShelf()
  let full = false
  const shelf = intercepted(inner, (name, _, call) => {
    if (name === 'writeRecord' && full && inner.used > 0) throw new FerryError('keeper-full')
    return call()
  })
  const { leave, collect } = await parcelScene(shelf)
  const { link } = await leave({ a: noise(1000) })
  full = true
  skipAhead(HOUR_MS)
  await until(() => inner.used === 0)
  expect(await failure(collect(link))).toBe('share-expired')
})
