/** Fetches held bytes again that were found damaged, or for which no hash was kept. */
import { EMPTY, equal } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { hashOf } from '../hash/blake3.ts'
import { MAX_CHUNK, MIN_WINDOW } from '../limits.ts'
import type { Journal, Position, Sink } from '../transfer/sink.ts'
import type { Source } from '../transfer/source.ts'
import type { Tracker } from '../transfer/tracker.ts'
import type { Channel, Feed } from './channel.ts'
import { type Held, heldLength, pacer, type Verdict } from './resume-check.ts'
import type { Body } from './messages.ts'
import type { Selection } from './selection.ts'

/** One `compare` lists at most this many blocks, of this many bytes in all. */
const MAX_BLOCKS = 4096
const MAX_BYTES = MIN_WINDOW

type Block = Body<'compare'>['blocks'][number]
type Store = Pick<Journal, 'read' | 'mend'>

/** The entries whose held bytes nothing vouches for. */
export function suspects(selection: Selection, held: Held, verdict: Verdict): number[] {
  const { position, chain } = held
  return selection.chosen.filter((index) => {
    if (heldLength(selection, position, index) === 0) return false
    return index === position.index ? !verdict.begun : index < chain.from || !verdict.chained
  })
}

/** The receiver's side: it sends each block's hash, and gets back the blocks that differ. */
export class Comparison {
  readonly #selection: Selection
  readonly #position: Position
  readonly #store: Store
  readonly #tracker: Tracker
  readonly #indexes: number[]
  /** The first block that is not settled, so that a dropped connection costs one batch. */
  #next = { nth: 0, offset: 0 }

  constructor(selection: Selection, held: Held, indexes: number[], store: Store, tracker: Tracker) {
    this.#selection = selection
    this.#position = held.position
    this.#indexes = indexes
    this.#store = store
    this.#tracker = tracker
  }

  async run(channel: Feed): Promise<void> {
    while (this.#next.nth < this.#indexes.length) {
      const { blocks, next } = await this.#batch(channel.signal)
      await channel.send({ type: 'compare', blocks })
      for (const { position, length } of blocks) {
        const { bytes } = await channel.expect('patch')
        if (bytes.length === 0) continue
        if (bytes.length !== length) throw new FerryError('bad-peer', 'a patch of the wrong length')
        this.#tracker.carried(length)
        await this.#store.mend(position.index, position.offset, bytes)
      }
      this.#next = next
    }
  }

  async #batch(
    signal: AbortSignal,
  ): Promise<{ blocks: Block[]; next: { nth: number; offset: number } }> {
    const pause = pacer(signal)
    const blocks: Block[] = []
    let { nth, offset } = this.#next
    let room = MAX_BYTES
    while (nth < this.#indexes.length && blocks.length < MAX_BLOCKS && room >= MAX_CHUNK) {
      const index = this.#indexes[nth]!
      const left = heldLength(this.#selection, this.#position, index) - offset
      const length = Math.min(MAX_CHUNK, left)
      const hash = await hashOf(await this.#store.read(index, offset, length))
      blocks.push({ position: { index, offset }, length, hash })
      room -= length
      ;[nth, offset] = length < left ? [nth, offset + length] : [nth + 1, 0]
      await pause()
    }
    return { blocks, next: { nth, offset } }
  }
}

/** The sender's side of one `compare`. */
export async function answerComparison(
  channel: Channel,
  { blocks }: Body<'compare'>,
  selection: Selection,
  read: Source['read'],
  tracker: Tracker,
): Promise<void> {
  const fits = ({ position: { index, offset }, length }: Block): boolean =>
    length > 0 && length <= MAX_CHUNK && selection.holds({ index, offset: offset + length })
  const total = blocks.reduce((sum, { length }) => sum + length, 0)
  if (
    selection.isStream ||
    blocks.length > MAX_BLOCKS ||
    total > MAX_BYTES ||
    !blocks.every(fits)
  ) {
    throw new FerryError('bad-peer', 'blocks to compare')
  }
  const pause = pacer(channel.signal)
  for (const { position, length, hash } of blocks) {
    const own = await read(position.index, position.offset, length)
    const bytes = equal(await hashOf(own), hash) ? EMPTY : own
    tracker.carried(bytes.length)
    await channel.queue({ type: 'patch', bytes })
    await pause()
  }
  await channel.send()
}

/** For a sender who cannot compare: takes whole entries anew, and writes them over what is held. */
export function overwritingSink(selection: Selection, { position }: Held, store: Store): Sink {
  let offset = 0
  const goTo = (at: number): Promise<void> => Promise.resolve(void (offset = at))
  return {
    copies: true,
    seek: (at) => goTo(at.offset).then(() => true),
    async write(index, chunk) {
      const part = chunk.subarray(0, Math.max(0, heldLength(selection, position, index) - offset))
      if (part.length > 0) await store.mend(index, offset, part)
      offset += chunk.length
    },
    endEntry: () => goTo(0),
    finish: () => Promise.resolve(),
    abort: () => Promise.resolve(),
  }
}
