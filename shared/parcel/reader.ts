/** A receiver's conversation with a keeper: its place among the downloads, and chunks in the clear. */
import { ignore } from '../async.ts'
import { equal, join } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { hashOf } from '../hash/blake3.ts'
import { type Channel, PeerAbort } from '../private/channel.ts'
import { makeClaim, type Pass } from '../private/claim.ts'
import { FrameSize } from '../private/frame-size.ts'
import type { Body, Message } from '../private/messages.ts'
import { decodePictures, type Picture } from '../private/thumbnails.ts'
import { ChunkCipher, chunkCount, MAX_SEALED, type NewAead } from './chunks.ts'
import { SEALED_BYTES, sealedSize, type Section } from './chunks.ts'
import type { FoundParcel } from './find.ts'
import { inTime, isRefusal } from './keeper-line.ts'
import { decodeList, type ParcelList } from './list.ts'
import { MAX_READ, MAX_UNANSWERED } from './messages.ts'

/** Chunks are asked for this many frames ahead: little on a slow link, and much on a fast one. */
const FRAMES_AHEAD = 16

export class ParcelReader {
  readonly channel: Channel
  readonly cipher: ChunkCipher
  readonly #parcel: FoundParcel
  readonly #secret: Uint8Array
  readonly #frames = new FrameSize()
  readonly #gathered = new Uint8Array(SEALED_BYTES)
  #received = 0

  /** Says who this receiver is. Nothing is waited for. */
  static async start(
    parcel: FoundParcel,
    secret: Uint8Array,
    pass: Pass,
    newAead?: NewAead,
  ): Promise<ParcelReader> {
    const { channel } = parcel.line
    channel.gather(makeClaim(channel, pass, false))
    return new ParcelReader(
      parcel,
      secret,
      await ChunkCipher.load(secret, parcel.ticket.key, newAead),
    )
  }

  private constructor(parcel: FoundParcel, secret: Uint8Array, cipher: ChunkCipher) {
    this.channel = parcel.line.channel
    this.cipher = cipher
    this.#parcel = parcel
    this.#secret = secret
  }

  get hasPictures(): boolean {
    return this.#parcel.sizes.pictures > 0
  }

  /** Rejects with the reason if this receiver can have no download. */
  async place(step: Body<'place'>['step']): Promise<void> {
    await this.channel.send({ type: 'place', step })
    await this.#expect('placed')
  }

  async list(): Promise<ParcelList> {
    const bytes = await this.#whole('list', () => true)
    const list = await decodeList(bytes!, this.#secret, this.#parcel.ticket)
    if (sealedSize(list.bytes) !== this.#parcel.sizes.content) throw new FerryError('bad-parcel')
    return list
  }

  /** Gives up, between two chunks, once they are no longer `wanted`. */
  async pictures({ picturesHash }: ParcelList, wanted: () => boolean): Promise<Picture[]> {
    const bytes = await this.#whole('pictures', wanted)
    if (!bytes) return []
    if (!equal(await hashOf(bytes), picturesHash)) throw new FerryError('bad-parcel')
    return decodePictures(bytes)
  }

  /** The chunks with these numbers, in that order. It must be run to its end. */
  async *chunks(section: Section, numbers: Iterable<number>): AsyncGenerator<Uint8Array, void> {
    const wanted = numbers[Symbol.iterator]()
    const asked: number[] = []
    let next = wanted.next()
    let opening: Promise<Uint8Array> | undefined
    for (;;) {
      const frameBytes = this.#frames.bytes
      const ahead = Math.min(MAX_UNANSWERED, Math.ceil((FRAMES_AHEAD * frameBytes) / SEALED_BYTES))
      const batch = Math.min(MAX_READ, Math.ceil(ahead / 2))
      while (!next.done && asked.length + batch <= ahead) {
        const from = next.value
        let count = 0
        for (; count < batch && next.value === from + count; next = wanted.next()) {
          asked.push(from + count++)
        }
        this.channel.gather({ type: 'read', section, from, count, frameBytes })
      }
      await this.channel.send()
      const index = asked.shift()
      if (index === undefined) break
      // One chunk is opened while the one before is used.
      const earlier = opening
      opening = this.cipher.open(section, index, await this.#sealed(section, index))
      opening.catch(ignore)
      this.channel.release()
      if (earlier) yield await earlier
    }
    if (opening) yield await opening
  }

  async #whole(section: 'pictures' | 'list', wanted: () => boolean): Promise<Uint8Array | null> {
    const size = this.#parcel.sizes[section]
    if (size > MAX_SEALED[section]) throw new FerryError('bad-parcel')
    const all = Array.from({ length: chunkCount(size) }, (_, index) => index)
    const chunks: Uint8Array[] = []
    for (const numbers of section === 'list' ? [all] : all.map((index) => [index])) {
      if (!wanted()) return null
      for await (const chunk of this.chunks(section, numbers)) chunks.push(chunk)
    }
    return join(chunks)
  }

  /** Good until the channel is next read. Its last message is left for the caller to release. */
  async #sealed(section: Section, index: number): Promise<Uint8Array> {
    const length = Math.min(SEALED_BYTES, this.#parcel.sizes[section] - index * SEALED_BYTES)
    for (let filled = 0; ; this.channel.release()) {
      const { bytes } = await this.#expect('data')
      if (bytes.length === 0 || filled + bytes.length > length) throw new FerryError('bad-parcel')
      this.#frames.carried((this.#received += bytes.length))
      if (bytes.length === length) return bytes
      this.#gathered.set(bytes, filled)
      filled += bytes.length
      if (filled === length) return this.#gathered.subarray(0, length)
    }
  }

  #expect<T extends 'data' | 'placed'>(type: T): Promise<Message<T>> {
    return inTime(this.channel.expect(type)).catch((error: unknown) =>
      Promise.reject(blameKeeper(error)),
    )
  }

  /** Waits for something else, but fails as soon as the connection does or the parcel ends. */
  async during<T>(promise: Promise<T>): Promise<T> {
    const settled = promise.then(ignore, ignore)
    await this.channel.during(settled).catch((error: unknown) => Promise.reject(blameKeeper(error)))
    return promise
  }
}

/** A keeper cannot speak for the sender, and no word of its own costs a receiver what it holds. */
function blameKeeper(thrown: unknown): FerryError {
  const error = toFerryError(thrown)
  if (error instanceof PeerAbort)
    return isRefusal(error) ? error : new FerryError('connection-lost')
  return error.code === 'bad-peer' ? new FerryError('bad-parcel') : error
}
