/** The sender's side of the data: it reads, hashes and sends within the receiver's credit. */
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
import { emptyChain, HeldCheck, isSound } from './resume-check.ts'
import { answerComparison } from './resume-mend.ts'
import type { Body } from './messages.ts'
import { type Guest, setCheck } from './roster.ts'
import { Selection } from './selection.ts'

const MIN_CHUNK = 32 * KIB
/** What goes into one frame. Much of the work of each party on the way is by the frame. */
const FULL_CHUNK = 3 * MAX_CHUNK
const READ_AHEAD_BYTES = MIB
const READ_AHEAD_COUNT = 32

type Recipient = Pick<Guest, 'tracker' | 'check' | 'midway' | 'channel' | 'returned'>

interface Chunk {
  index: number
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
  readonly #guest: Recipient
  readonly #tracker: Tracker
  readonly #credited = new Bell()
  readonly #began = { at: Date.now(), stored: 0 }
  /** These two count from the start of the selection. */
  #sent = 0
  #stored = 0
  #window: number

  constructor(
    channel: Channel,
    source: Source,
    entries: readonly Entry[],
    accept: Body<'accept'>,
    guest: Recipient,
  ) {
    this.#channel = channel
    this.#source = source
    this.#accept = accept
    this.#selection = new Selection(entries, accept.skipped)
    this.#guest = guest
    this.#tracker = guest.tracker
    this.#window = bounded(accept.window)
    if (!this.#selection.holds(accept.position) || isUnreached(source, accept.position)) {
      throw new FerryError('bad-peer', 'position')
    }
  }

  /** Resolves on the receipt. */
  async run(): Promise<void> {
    const [from, hasher] = await this.#channel.during(this.#resume())
    this.#channel.signal.throwIfAborted()
    this.#guest.midway = true
    const checked = this.#checkHeld(from, hasher)
    checked.catch(ignore)
    this.#sent = this.#stored = this.#began.stored = this.#selection.bytesBefore(from)
    this.#tracker.stored(this.#stored, this.#selection.total)
    this.#tracker.enter('transferring')
    await this.#channel.send({ type: 'start', position: from })
    await Promise.all([this.#listen(), this.#pump(from, hasher, checked), checked])
    this.#tracker.stored(this.#source.reached?.().bytes ?? this.#sent)
  }

  /** Where to go on from: where the receiver stands, or else the start of that entry, or of them all. */
  async #resume(): Promise<[Position, Hasher]> {
    const createHasher = await loadHasher()
    const { position, hashState, held } = this.#accept
    const { check } = this.#guest
    if (typeof check === 'object' && check.verdict && !isSound(check.verdict)) {
      if (!held && !this.#selection.isStart(position)) throw new FerryError('cannot-resume')
      return [this.#selection.startOf(0), createHasher()]
    }
    // A receiver that checks can mend a bad tail, but not from a stream.
    if (position.offset > 0 && ((held && !this.#selection.isStream) || (await this.#hasTail()))) {
      try {
        const hasher = createHasher(hashState)
        if (hasher.length === position.offset) return [position, hasher]
      } catch {
        // An unusable state costs the receiver this entry, as a wrong tail does.
      }
    }
    return [{ index: position.index, offset: 0 }, createHasher()]
  }

  async #hasTail(): Promise<boolean> {
    const { position, tailHash } = this.#accept
    const length = Math.min(position.offset, TAIL_BYTES)
    const tail = await this.#read(position.index, position.offset - length, length)
    return equal(derive('tail', tail), tailHash)
  }

  /**
   * Resolves once the source is known to have the bytes that the receiver holds before `from`. It may
   * not, if a file was edited between two runs of this share and kept its size and time.
   */
  async #checkHeld(from: Position, hasher: Hasher): Promise<void> {
    const [guest, selection] = [this.#guest, this.#selection]
    const { position, held } = this.#accept
    if (selection.isStart(from)) {
      this.#tracker.forgetHashes()
      // A receiver that was sent back may not hear of it, and come again with what it held.
      return setCheck(guest, selection.isStart(position) ? 'needless' : undefined)
    }
    if (selection.isStream) return
    if (!guest.check || held?.restored) {
      const chain = held?.chain ?? emptyChain(from.index)
      // The message's bytes are views of a frame, and the check outlives the connection.
      const own = { ...chain, hash: new Uint8Array(chain.hash) }
      const claimed = { position: from, hashState: hasher.save(), chain: own }
      // It rests while the receiver is away, so that nobody can leave work behind.
      const read: Source['read'] = async (...range) => {
        while (!guest.channel) await guest.returned.wait()
        return this.#read(...range)
      }
      setCheck(guest, new HeldCheck(claimed, selection, read, this.#tracker))
    }
    if (typeof guest.check !== 'object') return
    // The receiver comes back by itself, and is then told to start over.
    if (!isSound(await abortable(guest.check.result, this.#channel.signal))) {
      throw new FerryError('connection-lost')
    }
  }

  async #listen(): Promise<void> {
    for (;;) {
      const message = await this.#channel.expect('credit', 'compare', 'receipt')
      if (message.type !== 'credit' && this.#guest.midway) {
        throw new FerryError('bad-peer', `a ${message.type} before the end`)
      }
      if (message.type === 'receipt') return
      if (message.type === 'compare') {
        await answerComparison(this.#channel, message, this.#selection, this.#read, this.#tracker)
        continue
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

  async #pump(from: Position, first: Hasher, checked: Promise<void>): Promise<void> {
    const createHasher = await loadHasher()
    const channel = this.#channel
    let hasher = first
    const chunks = this.#selection.total === null ? this.#streamChunks(from) : this.#chunks(from)
    for await (const { index, bytes, last } of chunks) {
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
        const hash = hasher.digest()
        if (this.#selection.entries[index]!.kind !== 'folder') this.#tracker.hashed(index, hash)
        await channel.queue({ type: 'entryEnd', hash })
        hasher = createHasher()
      } else await channel.send()
    }
    const { check } = this.#guest
    if (typeof check === 'object' && !check.verdict) {
      await channel.send()
      this.#tracker.enter('transferring', { checking: true })
    }
    await checked
    channel.signal.throwIfAborted()
    this.#guest.midway = false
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
      const { index, offset, length } = piece
      yield { index, bytes, last: offset + length === selection.entries[index]!.size }
      if (piece.spare) spares.push(piece.spare)
    }
  }

  /** A stream's bytes as they come, since where it ends is not known in advance. */
  async *#streamChunks(from: Position): AsyncGenerator<Chunk> {
    for (let offset = from.offset, last = this.#selection.isEnd(from); !last;) {
      const bytes = await this.#read(from.index, offset, this.#chunkBytes())
      offset += bytes.length
      last = bytes.length === 0
      yield { index: from.index, bytes, last }
    }
  }

  /** About an eighth of a second's worth, so that a slow link shows progress and is never long silent. */
  #chunkBytes(): number {
    const rate = (this.#stored - this.#began.stored) / Math.max(1, Date.now() - this.#began.at)
    return Math.min(FULL_CHUNK, Math.max(MIN_CHUNK, 2 ** Math.floor(Math.log2(125 * rate))))
  }

  readonly #read: Source['read'] = async (index, offset, length, spare) => {
    if (this.#selection.entries[index]!.kind === 'folder') return new Uint8Array(0)
    try {
      return await this.#source.read(index, offset, length, spare)
    } catch (error) {
      throw toFerryError(error, 'source-unreadable')
    }
  }
}

/** Nobody can hold more of a stream than has been read, and reading up to there would fill memory. */
function isUnreached(source: Source, { index, offset }: Position): boolean {
  const reached = source.reached?.()
  return reached !== undefined && (index > 0 ? !reached.ended : offset > reached.bytes)
}

/** A window that no chunk fits would stall for ever. */
function bounded(window: number): number {
  return Math.min(MAX_WINDOW, Math.max(MAX_CHUNK, window))
}
