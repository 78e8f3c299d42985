/**
 * Answers a download from a parcel, in the words that a sender would use. So choosing, resuming and
 * mending work as they do live, and every file is checked against a hash that the sender has signed.
 */
import { EMPTY, equal, join } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { hashOf } from '../hash/blake3.ts'
import type { Feed } from '../private/channel.ts'
import type { Body, Message, MessageType } from '../private/messages.ts'
import { emptyChain, extendChain } from '../private/resume-check.ts'
import { Selection } from '../private/selection.ts'
import type { Position } from '../transfer/sink.ts'
import { CHUNK_BYTES } from './chunks.ts'
import { hashAt, type ParcelList } from './list.ts'
import type { ParcelReader } from './reader.ts'

/** Part of the content, from its first byte to the one after its last. */
type Range = [from: number, to: number]

export class ParcelFeed implements Feed {
  readonly takesOnTrust = true
  readonly #reader: ParcelReader
  readonly #list: ParcelList
  /** Where each entry starts in the content, and last where that ends. */
  readonly #starts = [0]
  #answers: AsyncGenerator<Message, void> | undefined
  /** Pieces of the present chunk that may still be in use. */
  #lent = 0

  constructor(reader: ParcelReader, list: ParcelList) {
    this.#reader = reader
    this.#list = list
    for (const { size } of list.entries)
      this.#starts.push(this.#starts.at(-1)! + (size ?? list.bytes))
    if (this.#starts.at(-1) !== list.bytes) throw new FerryError('bad-peer', 'a malformed list')
  }

  get signal(): AbortSignal {
    return this.#reader.channel.signal
  }

  peerCan(): boolean {
    return true
  }

  /** Credit is needless: nothing is fetched far ahead of what is asked for. */
  send(...messages: Message[]): Promise<void> {
    for (const message of messages) {
      if (message.type === 'accept') this.#answers = this.#transfer(message)
      if (message.type === 'compare') this.#answers = this.#patches(message)
    }
    return Promise.resolve()
  }

  async expect<T extends MessageType>(...types: T[]): Promise<Message<T>> {
    const { value } = await this.#answers!.next()
    if (value && (types as MessageType[]).includes(value.type)) return value as Message<T>
    throw new FerryError('internal', `a parcel has no ${types.join(' or ')}`)
  }

  release(): void {
    this.#lent--
  }

  async *#transfer(accept: Body<'accept'>): AsyncGenerator<Message, void> {
    await this.#reader.place('take')
    const selection = new Selection(this.#list.entries, accept.skipped)
    const position = this.#isSendersOwn(selection, accept) ? accept.position : selection.startOf(0)
    yield { type: 'start', position }

    const { chosen } = selection
    const rest = chosen.filter((index) => index >= position.index)
    const ranges = rest.map((index) =>
      this.#rangeOf(index, index === position.index ? position.offset : 0),
    )
    let nth = 0
    for await (const bytes of this.#read(ranges)) {
      this.#lent++
      yield bytes
        ? { type: 'data', bytes }
        : { type: 'entryEnd', hash: hashAt(this.#list, rest[nth++]!) }
    }
    await this.#reader.place('finish')
    const sizes = chosen.map((index) => this.#starts[index + 1]! - this.#starts[index]!)
    yield { type: 'end', bytes: sizes.reduce((sum, size) => sum + size, 0) }
  }

  /** Whether the whole files that the receiver holds are the ones that the sender signed for. */
  #isSendersOwn(selection: Selection, { position, held }: Body<'accept'>): boolean {
    const [from, to] = position.offset > 0 ? this.#rangeOf(position.index, position.offset) : [0, 0]
    if (!held || held.chain.from > 0 || from > to) return false
    const before = selection.chosen.filter((index) => index < position.index)
    const chain = before.reduce(
      (so, index) => extendChain(so, hashAt(this.#list, index)),
      emptyChain(),
    )
    return equal(chain.hash, held.chain.hash)
  }

  async *#patches({ blocks }: Body<'compare'>): AsyncGenerator<Message, void> {
    const rangeOf = ({ index, offset }: Position, length: number): Range => {
      const [from] = this.#rangeOf(index, offset)
      return [from, from + length]
    }
    const patches: Uint8Array[] = []
    let pieces: Uint8Array[] = []
    for await (const piece of this.#read(blocks.map((it) => rangeOf(it.position, it.length)))) {
      if (piece) pieces.push(new Uint8Array(piece))
      else {
        const bytes = join(pieces)
        patches.push(equal(await hashOf(bytes), blocks[patches.length]!.hash) ? EMPTY : bytes)
        pieces = []
      }
    }
    for (const bytes of patches) yield { type: 'patch', bytes }
  }

  #rangeOf(index: number, offset: number): Range {
    return [this.#starts[index]! + offset, this.#starts[index + 1]!]
  }

  /** The bytes of ascending ranges, in pieces, with null at the end of each range. */
  async *#read(ranges: Range[]): AsyncGenerator<Uint8Array | null, void> {
    const chunks = this.#reader.chunks('content', chunksOf(ranges))
    let present = { number: -1, bytes: EMPTY }
    for (const [from, to] of ranges) {
      for (let at = from; at < to;) {
        const number = Math.floor(at / CHUNK_BYTES)
        if (number !== present.number) {
          if (this.#lent === 0 && present.number >= 0) this.#reader.cipher.free(present.bytes)
          this.#lent = 0
          present = { number, bytes: (await chunks.next()).value! }
        }
        const piece = present.bytes.subarray(at - number * CHUNK_BYTES, to - number * CHUNK_BYTES)
        if (piece.length === 0) throw new FerryError('bad-parcel')
        at += piece.length
        yield piece
      }
      yield null
    }
  }
}

/** Each chunk that the ranges touch, once. */
function* chunksOf(ranges: Range[]): Generator<number, void> {
  let next = 0
  for (const [from, to] of ranges) {
    if (from === to) continue
    next = Math.max(next, Math.floor(from / CHUNK_BYTES))
    while (next * CHUNK_BYTES < to) yield next++
  }
}
