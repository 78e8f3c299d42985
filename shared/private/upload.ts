/** The sender's side of the data: it reads, hashes and sends within the receiver's credit. */
import { Bell, abortable, ignore } from '../async.ts'
import { equal } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { type Hasher, loadHasher } from '../hash/blake3.ts'
import { MAX_CHUNK, MAX_WINDOW, TAIL_BYTES } from '../limits.ts'
import type { Position } from '../transfer/sink.ts'
import type { Entry, Source } from '../transfer/source.ts'
import type { Tracker } from '../transfer/tracker.ts'
import type { Channel } from './channel.ts'
import { derive } from './derive.ts'
import { FrameSize } from './frame-size.ts'
import { piecesOf, readerOf } from './pieces.ts'
import { emptyChain, HeldCheck, isSound } from './resume-check.ts'
import { answerComparison } from './resume-mend.ts'
import type { Body } from './messages.ts'
import { type Guest, setCheck } from './roster.ts'
import { Selection } from './selection.ts'
import type { Signed } from './signatures.ts'

type Recipient = Pick<Guest, 'tracker' | 'check' | 'midway' | 'channel' | 'returned'>

/** The sender's side of one connection, from the accept to the receipt. */
export class Upload {
  readonly #channel: Channel
  readonly #source: Source
  readonly #accept: Body<'accept'>
  readonly #selection: Selection
  readonly #guest: Recipient
  readonly #tracker: Tracker
  readonly #credited = new Bell()
  readonly #read: Source['read']
  readonly #frames = new FrameSize()
  /** What the receiver had stored when this connection began. */
  #held = 0
  /** These two count from the start of the selection. */
  #sent = 0
  #stored = 0
  #window: number
  #reply: Signed | undefined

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
    this.#read = readerOf(source, this.#selection)
    this.#guest = guest
    this.#tracker = guest.tracker
    this.#window = bounded(accept.window)
    if (!this.#selection.holds(accept.position) || isUnreached(source, accept.position)) {
      throw new FerryError('bad-peer', 'position')
    }
  }

  /** Resolves on the receipt. `reply` goes with the `end`. */
  async run(reply?: Signed): Promise<void> {
    this.#reply = reply
    const [from, hasher] = await this.#channel.during(this.#resume())
    this.#channel.signal.throwIfAborted()
    this.#guest.midway = true
    const checked = this.#checkHeld(from, hasher)
    checked.catch(ignore)
    this.#sent = this.#stored = this.#held = this.#selection.bytesBefore(from)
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
      this.#frames.carried(message.stored - this.#held)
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
    const pieces = piecesOf(this.#selection, from, this.#read, () => this.#frames.bytes)
    for await (const { index, bytes, last } of pieces) {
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
    await channel.send({ type: 'end', bytes: this.#sent, reply: this.#reply })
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
