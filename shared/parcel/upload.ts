/** The owner's side of an upload. It outlives each connection, and goes on over the next. */
import { abortable, Bell, ignore } from '../async.ts'
import { EMPTY, equal } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { hashOf } from '../hash/blake3.ts'
import type { KeyPair } from '../network.ts'
import type { Channel } from '../private/channel.ts'
import { FrameSize } from '../private/frame-size.ts'
import type { Body } from '../private/messages.ts'
import type { PreparedOffer } from '../private/offer.ts'
import { pacer } from '../private/resume-check.ts'
import { Selection } from '../private/selection.ts'
import { totalLength } from '../relay/frames.ts'
import type { Source } from '../transfer/source.ts'
import type { Tracker } from '../transfer/tracker.ts'
import { CHUNK_BYTES, type ChunkCipher, plainSize, SEALED_BYTES, sealedSize } from './chunks.ts'
import { inTime, type ParcelView } from './keeper-line.ts'
import { encodeList } from './list.ts'
import { UPLOAD_WINDOW } from './messages.ts'
import { Packer } from './pack.ts'
import { sendSealed } from './send-sealed.ts'

/** Chunks that are being sealed while an earlier one is sent. */
const SEAL_AHEAD = 2

export interface Cargo {
  source: Source
  offer: PreparedOffer
  owner: KeyPair
  cipher: ChunkCipher
  /** The encoded thumbnails, once all have been made. */
  pictures(): Promise<Uint8Array>
  /** Called before the list is sent. From then on the keeper may be serving the parcel. */
  handOver(): Promise<void>
  terms(): Omit<Body<'keep'>, 'sizes'>
}

interface Chunk {
  nonce: Uint8Array
  /** Absent for one that the keeper has already, which is only hashed. */
  sealed?: Promise<Uint8Array[]>
}

/** What one connection has carried, in sealed bytes. */
interface Flow {
  channel: Channel
  /** The chunk that it began with. */
  from: number
  sent: number
  flushed: number
  frames: FrameSize
  readonly moved: Bell
}

export class ParcelUpload {
  readonly #cargo: Cargo
  readonly #tracker: Tracker
  readonly #total: number | null
  #packer: Packer
  /** Chunks from `#base` on that have been read, and that the keeper is not known to have flushed. */
  #queue: Chunk[] = []
  #base = 0
  /** That of the chunk before `#base`. */
  #lastNonce = EMPTY
  /** How many chunks the keeper said that it has. */
  #held = 0
  #pulling: Promise<boolean> | undefined
  #afresh = false

  constructor(cargo: Cargo, tracker: Tracker) {
    this.#cargo = cargo
    this.#tracker = tracker
    this.#total = Selection.all(cargo.offer.entries).total
    this.#packer = new Packer(cargo.source, cargo.offer.entries)
    tracker.stored(0, this.#total)
  }

  /** How many chunks the keeper is known to have flushed. */
  get flushed(): number {
    return this.#base
  }

  /** Resolves once the keeper has it all safe, or has said that the parcel is past being uploaded. */
  async run(channel: Channel, put: Pick<Body<'put'>, 'ticket' | 'token'>): Promise<ParcelView> {
    await channel.send({ type: 'put', ...put, bytes: this.#total, afresh: this.#afresh })
    const held = await inTime(channel.expect('held', 'parcel'))
    if (held.type === 'parcel') return held
    this.#afresh = false
    await channel.during(this.#goTo(held, channel.signal))
    this.#tracker.stored(held.chunks * CHUNK_BYTES)
    this.#tracker.enter('transferring')
    const flow = {
      ...{ channel, from: held.chunks, sent: 0, flushed: 0 },
      ...{ frames: new FrameSize(), moved: new Bell() },
    }
    let whole = false
    const sending = this.#send(flow).then((keep) => ((whole = true), inTime(channel.send(keep))))
    const answer = this.#listen(flow).then((view) => {
      if (whole || view.state !== 'kept') return view
      throw new FerryError('connection-lost')
    })
    const view = await Promise.race([answer, sending.then(() => inTime(answer))])
    this.#tracker.stored(this.#packer.bytes)
    return view
  }

  /**
   * Stands behind what the keeper holds. The nonce of its last chunk stands for all before it, so if
   * the files have changed since that was sent, this finds another, and the upload starts over.
   */
  async #goTo({ chunks, nonce }: Body<'held'>, signal: AbortSignal): Promise<void> {
    if (chunks < this.#base) await this.#rewind()
    this.#held = chunks
    const pause = pacer(signal)
    if (chunks > this.#base + this.#queue.length) {
      this.#tracker.enter('connecting', { checking: true })
    }
    while (this.#base < chunks && (this.#queue.length > 0 || (await this.#pull()))) {
      await pause()
      this.#dropFirst()
    }
    if (this.#base === chunks && equal(this.#lastNonce, nonce)) return
    this.#afresh = true
    throw new FerryError('connection-lost')
  }

  async #rewind(): Promise<void> {
    if (this.#total === null) throw new FerryError('cannot-resume')
    await this.#pulling
    this.#packer = new Packer(this.#cargo.source, this.#cargo.offer.entries)
    ;[this.#queue, this.#base, this.#lastNonce] = [[], 0, EMPTY]
  }

  #dropFirst(): void {
    const { nonce, sealed } = this.#queue.shift()!
    this.#base++
    this.#lastNonce = nonce
    sealed?.then(([, body]) => this.#cargo.cipher.free(body!), ignore)
  }

  /** Adds the next chunk to the queue. False at the end. A failure is left in place, for good. */
  #pull(): Promise<boolean> {
    const { cipher } = this.#cargo
    return (this.#pulling ??= this.#packer.chunks.next().then(({ value }) => {
      this.#pulling = undefined
      if (!value) return false
      const index = this.#base + this.#queue.length
      const nonce = cipher.nonceFor('content', index, value.digest)
      const needed = index >= this.#held
      const sealed = needed ? cipher.seal('content', index, nonce, value.bytes) : undefined
      sealed?.catch(ignore)
      this.#queue.push({ nonce, sealed })
      return true
    }))
  }

  async #listen(flow: Flow): Promise<ParcelView> {
    for (;;) {
      const message = await flow.channel.expect('stored', 'parcel')
      if (message.type === 'parcel') return message
      const { received, flushed } = message
      if (flushed < flow.flushed || flushed > received || received > flow.sent) {
        throw new FerryError('bad-peer', 'it has stored what was not sent')
      }
      flow.flushed = flushed
      flow.frames.carried(received)
      const bytes = flow.from * CHUNK_BYTES + plainSize(received)
      this.#tracker.stored(Math.min(bytes, this.#total ?? bytes))
      // Later sections count too, and a short last chunk is sent again on any new connection.
      const whole = Math.floor(this.#packer.bytes / CHUNK_BYTES)
      const safe = Math.min(whole, flow.from + Math.floor(flushed / SEALED_BYTES))
      while (this.#base < safe && this.#queue.length > 0) this.#dropFirst()
      flow.moved.ring()
    }
  }

  async #send(flow: Flow): Promise<Body<'keep'> & { type: 'keep' }> {
    const { signal } = flow.channel
    const { offer, owner } = this.#cargo
    for (let index = flow.from, more = true; ; index++) {
      while (more && this.#base + this.#queue.length <= index + SEAL_AHEAD) {
        more = await abortable(this.#pull(), signal)
      }
      const chunk = this.#queue[index - this.#base]
      if (!chunk) break
      if (!chunk.sealed) {
        await this.#rewind()
        throw new FerryError('connection-lost')
      }
      const pieces = await chunk.sealed
      await this.#sendChunk(flow, pieces)
      this.#tracker.carried(plainSize(totalLength(pieces)))
    }
    await inTime(flow.channel.send())

    const { bytes, hashes } = this.#packer
    const pictures = await abortable(this.#cargo.pictures(), signal)
    const list = await encodeList(
      offer,
      { bytes, hashes, picturesHash: await hashOf(pictures) },
      owner,
    )
    await this.#sendSection(flow, 'pictures', pictures)
    signal.throwIfAborted()
    await this.#cargo.handOver()
    await this.#sendSection(flow, 'list', list)
    const sizes = {
      content: sealedSize(bytes),
      pictures: sealedSize(pictures.length),
      list: sealedSize(list.length),
    }
    return { type: 'keep', sizes, ...this.#cargo.terms() }
  }

  async #sendSection(flow: Flow, section: 'pictures' | 'list', bytes: Uint8Array): Promise<void> {
    const { cipher } = this.#cargo
    flow.channel.gather({ type: 'section', section })
    for (let index = 0; index * CHUNK_BYTES < bytes.length; index++) {
      const plain = bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES)
      const nonce = cipher.nonceFor(section, index, await hashOf(plain))
      await this.#sendChunk(flow, await cipher.seal(section, index, nonce, plain))
    }
  }

  async #sendChunk(flow: Flow, pieces: Uint8Array[]): Promise<void> {
    const { channel } = flow
    channel.signal.throwIfAborted()
    while (flow.sent + SEALED_BYTES > flow.flushed + UPLOAD_WINDOW) {
      const moved = flow.moved.wait()
      await inTime(channel.send().then(() => abortable(moved, channel.signal)))
    }
    flow.sent += totalLength(pieces)
    await inTime(sendSealed(channel, pieces, flow.frames.bytes))
  }
}
