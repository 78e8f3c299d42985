import { Bell, abortable, ignore } from '../async.ts'
import { equal } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { type Hasher, loadHasher } from '../hash/blake3.ts'
import { KIB, MAX_CHUNK, MAX_WINDOW, MIB, TAIL_BYTES } from '../limits.ts'
import { STAGGER } from '../relay/scratch.ts'
import type { Position } from '../transfer/sink.ts'
import type { Entry, Source } from '../transfer/source.ts'
import type { Tracker } from '../transfer/tracker.ts'
import type { Channel } from './channel.ts'
import { derive } from './derive.ts'
import type { Body } from './messages.ts'
import { Selection } from './selection.ts'

const MIN_CHUNK = 32 * KIB
/** What goes into one frame. Much of the work of each party on the way is by the frame. */
const FULL_CHUNK = 3 * MAX_CHUNK
const READ_AHEAD_BYTES = MIB
const READ_AHEAD_COUNT = 32

interface Chunk {
  bytes: Uint8Array
  /** It ends its entry. */
  last: boolean
}

interface Piece extends Position {
  length: number
  bytes: Promise<Uint8Array>
  spare: Uint8Array | undefined
}

/** The sender's side of one connection, from the accept to the receipt. */
export class Upload {
  readonly #channel: Channel
  readonly #source: Source
  readonly #accept: Body<'accept'>
  readonly #selection: Selection
  readonly #tracker: Tracker
  readonly #credited = new Bell()
  readonly #began = { at: Date.now(), stored: 0 }
  /** These two count from the start of the selection. */
  #sent = 0
  #stored = 0
  #window: number
  #endSent = false
  #lastHash: Uint8Array | null = null

  constructor(
    channel: Channel,
    source: Source,
    entries: readonly Entry[],
    accept: Body<'accept'>,
    tracker: Tracker,
  ) {
    this.#channel = channel
    this.#source = source
    this.#accept = accept
    this.#selection = new Selection(entries, accept.skipped)
    this.#tracker = tracker
    this.#window = bounded(accept.window)
    if (!this.#selection.holds(accept.position)) throw new FerryError('bad-peer', 'position')
  }

  /** Resolves on the receipt, with the hash of the one entry chosen, if this connection ended it. */
  async run(): Promise<Uint8Array | null> {
    const [from, hasher] = await this.#channel.during(this.#resume())
    this.#sent = this.#stored = this.#began.stored = this.#selection.bytesBefore(from)
    this.#tracker.stored(this.#stored, this.#selection.total)
    this.#tracker.enter('transferring')
    await this.#channel.send({ type: 'start', position: from })
    await Promise.all([this.#listen(), this.#pump(from, hasher)])
    this.#tracker.stored(this.#sent)
    return this.#selection.chosen.length === 1 ? this.#lastHash : null
  }

  /** Goes on from where the receiver stands if its last bytes match the source, else from that entry's start. */
  async #resume(): Promise<[Position, Hasher]> {
    const createHasher = await loadHasher()
    const { position, hashState, tailHash } = this.#accept
    const { index, offset } = position
    if (offset > 0) {
      const length = Math.min(offset, TAIL_BYTES)
      const tail = await this.#read(index, offset - length, length)
      if (equal(derive('tail', tail), tailHash)) {
        try {
          const hasher = createHasher(hashState)
          if (hasher.length === offset) return [position, hasher]
        } catch {
          // An unusable state costs the receiver this entry, as a wrong tail does.
        }
      }
    }
    return [{ index, offset: 0 }, createHasher()]
  }

  async #listen(): Promise<void> {
    for (;;) {
      const message = await this.#channel.expect('credit', 'receipt')
      if (message.type === 'receipt') {
        if (this.#endSent) return
        throw new FerryError('bad-peer', 'a receipt before the end')
      }
      if (message.stored < this.#stored || message.stored > this.#sent) {
        throw new FerryError('bad-peer', 'credit for bytes that were not sent')
      }
      this.#stored = message.stored
      this.#window = bounded(message.window)
      this.#tracker.stored(message.stored)
      this.#source.release?.(message.stored - TAIL_BYTES)
      this.#credited.ring()
    }
  }

  async #pump(from: Position, first: Hasher): Promise<void> {
    const createHasher = await loadHasher()
    const channel = this.#channel
    let hasher = first
    const chunks = this.#selection.total === null ? this.#streamChunks(from) : this.#chunks(from)
    for await (const { bytes, last } of chunks) {
      for (let at = 0; at < bytes.length; at += MAX_CHUNK) {
        const data = bytes.subarray(at, at + MAX_CHUNK)
        while (this.#sent + data.length > this.#stored + this.#window) {
          const credit = this.#credited.wait()
          await channel.send()
          await abortable(credit, channel.signal)
        }
        hasher.update(data)
        this.#sent += data.length
        this.#tracker.carried(data.length)
        channel.gather({ type: 'data', bytes: data })
      }
      if (last) {
        this.#lastHash = hasher.digest()
        await channel.queue({ type: 'entryEnd', hash: this.#lastHash })
        hasher = createHasher()
      } else await channel.send()
    }
    this.#endSent = true
    await channel.send({ type: 'end', bytes: this.#sent })
  }

  /** The selection's bytes in order, read ahead so that the disk works while the cipher does. */
  async *#chunks(from: Position): AsyncGenerator<Chunk> {
    const selection = this.#selection
    const ahead: Piece[] = []
    // A fresh buffer for each read would keep Node's collector busy.
    const spares: Uint8Array[] = []
    let aheadBytes = 0
    let next = from
    for (;;) {
      while (
        !selection.isEnd(next) &&
        ahead.length < READ_AHEAD_COUNT &&
        aheadBytes < READ_AHEAD_BYTES
      ) {
        const { index, offset } = next
        const size = selection.entries[index]!.size!
        // Aligned, so that few reads straddle two of a source's own blocks.
        const chunk = this.#chunkBytes()
        const length = Math.min(size - offset, chunk - (offset % chunk))
        // An entry's last chunk may wait in a batch. Any other has been copied when the next is asked for.
        const spare =
          length === FULL_CHUNK && offset + length < size
            ? (spares.pop() ?? new Uint8Array(STAGGER.read + FULL_CHUNK).subarray(STAGGER.read))
            : undefined
        const bytes = this.#read(index, offset, length, spare)
        bytes.catch(ignore)
        ahead.push({ index, offset, length, bytes, spare })
        aheadBytes += length
        next =
          offset + length < size ? { index, offset: offset + length } : selection.startOf(index + 1)
      }
      const piece = ahead.shift()
      if (!piece) return
      aheadBytes -= piece.length
      const bytes = await piece.bytes
      if (bytes.length !== piece.length) throw new FerryError('source-changed')
      yield { bytes, last: piece.offset + piece.length === selection.entries[piece.index]!.size }
      if (piece.spare) spares.push(piece.spare)
    }
  }

  /** A stream's bytes as they come, since where it ends is not known in advance. */
  async *#streamChunks(from: Position): AsyncGenerator<Chunk> {
    for (let offset = from.offset, last = this.#selection.isEnd(from); !last;) {
      const bytes = await this.#read(from.index, offset, this.#chunkBytes())
      offset += bytes.length
      last = bytes.length === 0
      yield { bytes, last }
    }
  }

  /** About an eighth of a second's worth, so that a slow link shows progress and is never long silent. */
  #chunkBytes(): number {
    const rate = (this.#stored - this.#began.stored) / Math.max(1, Date.now() - this.#began.at)
    return Math.min(FULL_CHUNK, Math.max(MIN_CHUNK, 2 ** Math.floor(Math.log2(125 * rate))))
  }

  async #read(
    index: number,
    offset: number,
    length: number,
    spare?: Uint8Array,
  ): Promise<Uint8Array> {
    if (this.#selection.entries[index]!.kind === 'folder') return new Uint8Array(0)
    try {
      return await this.#source.read(index, offset, length, spare)
    } catch (error) {
      throw toFerryError(error, 'source-unreadable')
    }
  }
}

/** A window that no chunk fits would stall for ever. */
function bounded(window: number): number {
  return Math.min(MAX_WINDOW, Math.max(MAX_CHUNK, window))
}
