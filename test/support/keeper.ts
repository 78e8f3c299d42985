/** A keeper in this process, and what one that has turned bad can do to a parcel on its shelf. */
import { KEEPER } from '../../gateway/common/keeper-settings.ts'
import { readTable } from '../../gateway/common/settings.ts'
import { Keeper } from '../../gateway/keeper/keeper.ts'
import { locate } from '../../gateway/keeper/parts.ts'
import { recordFormat } from '../../gateway/keeper/record.ts'
import { keysOf } from '../../gateway/keeper/shelves/open.ts'
import { concat, join } from '../../shared/bytes.ts'
import { hashOf } from '../../shared/hash/blake3.ts'
import { ChunkCipher, chunkCount, SEALED_BYTES } from '../../shared/parcel/chunks.ts'

export async function keeperOn(network, shelf, settings = {}, keys?) {
  keys ??= await keysOf(shelf)
  const faults = []
  const keeper = new Keeper({
    ...{ network, shelf, keys, isPublic: true },
    settings: { ...readTable(KEEPER, {}, {}), minFree: 0, ...settings },
    announce: async (topic) => void (await network.announce(topic, keys)),
    onRefusal() {},
    onFault: (error) => faults.push(error),
  })
  await keeper.ready
  return Object.assign(keeper, { key: keys.publicKey, network, faults })
}

/**
 * Harms the parcel with this id on a `MemoryShelf`. The forgeries use the link's secret. `below` draws a
 * number. False if the parcel is too small for it.
 */
export async function tamper(kind, shelf, id, secret, below: (limit: number) => number) {
  const stored = shelf.records.get(id)
  const record = recordFormat.decode(stored.bytes)
  if (record.state !== 'kept') return false
  const chunkAt = (section, index) => {
    const { name, offset } = locate(record.runs, section, index)
    return shelf.parts
      .get(id)
      .get(name)
      .subarray(offset, offset + SEALED_BYTES)
  }
  const count = chunkCount(record.sizes.content)
  const full = Math.floor(record.sizes.content / SEALED_BYTES)
  const cipher = await ChunkCipher.load(secret, record.ticket.key)
  const reseal = async (section, index, change) => {
    const plain = await cipher.open(section, index, chunkAt(section, index))
    await change(plain)
    chunkAt(section, index).set(join(await cipher.seal(section, index, new Uint8Array(12), plain)))
  }

  if (kind === 'list-forged') {
    // Among the hashes of its files, behind the signature and the hash of the thumbnails.
    await reseal('list', 0, async (list) => list.set(await hashOf(concat(list)), 110))
  } else if (count === 0) return false
  else if (kind === 'chunk-flipped') {
    const chunk = chunkAt('content', below(count))
    chunk[below(chunk.length)] ^= 1
  } else if (kind === 'chunk-forged') {
    await reseal('content', below(count), (plain) => plain[below(plain.length)]++)
  } else if (kind === 'part-missing') {
    shelf.parts.get(id).delete(locate(record.runs, 'content', below(count)).name)
  } else if (kind === 'content-cut') {
    const content = below(count) * SEALED_BYTES
    stored.bytes = recordFormat.encode({ ...record, sizes: { ...record.sizes, content } })
  } else if (full < 2) return false
  else {
    const first = below(full - 1)
    const [one, other] = [chunkAt('content', first), chunkAt('content', first + 1)]
    const copy = one.slice()
    if (kind === 'chunks-swapped') one.set(other)
    other.set(copy)
  }
  return true
}
