/** The receiver's side of the data: it verifies, stores and journals. */
import { ignore } from '../async.ts'
import { concat, EMPTY, equal } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { type Hasher, loadHasher, type NewHasher } from '../hash/blake3.ts'
import { MAX_WINDOW, MIN_WINDOW, TAIL_BYTES } from '../limits.ts'
import type { KeyPair } from '../network.ts'
import type { Journal, Position, Sink } from '../transfer/sink.ts'
import type { TransferStatus } from '../transfer/status.ts'
import type { Tracker } from '../transfer/tracker.ts'
import type { Feed } from './channel.ts'
import { derive } from './derive.ts'
import { emptyChain, extendChain, type Held, HeldCheck, isSound } from './resume-check.ts'
import { Comparison, overwritingSink, suspects } from './resume-mend.ts'
import type { Message } from './messages.ts'
import { partialFormat, type PartialRecord } from './records.ts'
import { nameReplyKey, readReplyKey } from './reply-key.ts'
import { Selection } from './selection.ts'

/** Credit is granted after this share of the window, or this long, whichever comes first. */
const CREDIT_SHARE = 1 / 4
const CREDIT_MS = 200
/** The window holds what arrives in this many round trips, or in this time if that is longer. */
const WINDOW_TRIPS = 3
const WINDOW_MS = 300

type Piece = Message<'data' | 'entryEnd'>
type Owner = Pick<PartialRecord, 'secret' | 'token' | 'seed' | 'sender' | 'codeMark'>

/** What a receiver has stored so far. It outlives each connection, and goes on over the next. */
export class Download {
  /** The sender's reply key, if both sides have named one. */
  contact: string | undefined
  readonly #selection: Selection
  readonly #sink: Sink
  readonly #owner: Owner
  readonly #tracker: Tracker
  readonly #createHasher: NewHasher
  #position: Position
  #bytes = 0
  #hasher: Hasher
  /** The last bytes before `#position` in its entry. */
  #tail = EMPTY
  #chain = emptyChain()
  #window = MIN_WINDOW
  #started = false
  /** The entry that this connection took up midway, from a feed that could not check its first part. */
  #unvouched: number | undefined
  #refetched = false
  /** What an earlier run stored, until a sender has said where it goes on from. */
  #restored: Held | undefined
  /** The reading of those bytes, and then the fetching of any that are bad. */
  #check: HeldCheck | undefined
  #mending: Comparison | Download | undefined

  private constructor(
    selection: Selection,
    sink: Sink,
    owner: Owner,
    tracker: Tracker,
    createHasher: NewHasher,
  ) {
    this.#selection = selection
    this.#sink = sink
    this.#owner = owner
    this.#tracker = tracker
    this.#createHasher = createHasher
    this.#position = selection.startOf(0)
    this.#hasher = createHasher()
  }

  /** Stands where `held` left off, or as near before it as the sink can. */
  static async open(
    selection: Selection,
    sink: Sink,
    owner: Owner,
    tracker: Tracker,
    held: PartialRecord | null,
  ): Promise<Download> {
    const download = new Download(selection, sink, owner, tracker, await loadHasher())
    const usable =
      held &&
      sink.journal &&
      equal(held.skipped, selection.skipped) &&
      selection.holds(held.position)
    if (usable) await download.#restore(held)
    else await download.#rewind(0)
    await download.#save()
    tracker.stored(download.#bytes, selection.total)
    return download
  }

  get bytes(): number {
    return this.#bytes
  }

  /** Every entry has arrived. */
  get isWhole(): boolean {
    return this.#selection.isEnd(this.#position)
  }

  /** A sender has answered its `accept`. */
  get started(): boolean {
    return this.#started
  }

  /** The sender has stopped for good. Has the sink keep the files that are verified, if it can. */
  async keepWhole(): Promise<NonNullable<TransferStatus['kept']>> {
    const selection = this.#selection
    const isFile = (index: number): boolean => selection.entries[index]!.kind !== 'folder'
    const whole = selection.chosen.filter((index) => index < this.#position.index)
    const check = this.#check
    const doubted = check ? suspects(selection, check.held, await check.result) : []
    const sound = !this.#restored && doubted.every((index) => index >= this.#position.index)
    const kept = sound && whole.some(isFile) && (await this.#sink.keepWhole?.(whole))
    return {
      files: kept ? whole.filter(isFile).length : 0,
      of: selection.chosen.filter(isFile).length,
    }
  }

  /** Resolves once everything is verified and under its final name. */
  async run(channel: Feed, replyKeys?: KeyPair): Promise<void> {
    if (this.#mending instanceof Download) await this.#mending.run(channel)
    else await this.#fetch(channel, replyKeys)
    await this.#settleHeld(channel)
    await stored(this.#sink.finish())
  }

  /** The transfer has failed. */
  stop(): void {
    this.#check?.stop()
  }

  async #fetch(channel: Feed, replyKeys: KeyPair | undefined): Promise<void> {
    const askedAt = Date.now()
    await channel.send({
      type: 'accept',
      skipped: this.#selection.skipped,
      position: this.#position,
      hashState: this.#hasher.save(),
      tailHash: derive('tail', this.#tail),
      window: this.#window,
      held: { chain: this.#chain, restored: this.#restored !== undefined },
      reply: nameReplyKey('receiverReply', replyKeys, channel.connection),
    })
    const { position } = await channel.expect('start')
    this.#started = true
    const tripMs = Date.now() - askedAt
    await this.#goTo(position)
    this.#unvouched = channel.takesOnTrust && position.offset > 0 ? position.index : undefined
    this.#tracker.stored(this.#bytes, this.#selection.total)
    this.#tracker.enter('transferring')

    let wake = ignore
    const timer = setInterval(() => wake(), CREDIT_MS)
    await this.#receive(channel, tripMs, (next) => (wake = next)).finally(() =>
      clearInterval(timer),
    )
    await this.#save()
    if (this.#check && !this.#check.verdict) this.#tracker.enter('transferring', { checking: true })

    const end = await channel.expect('end')
    // A sender does not recall the length of a stream that ended on an earlier connection.
    const counted = !this.#selection.isStream || !this.#selection.isEnd(position)
    if (counted && end.bytes !== this.#bytes) throw new FerryError('corrupt', 'wrong total')
    if (replyKeys) this.contact = readReplyKey('senderReply', end.reply, channel.connection)
  }

  /** Follows the sender's `start`, and begins to check whatever an earlier run stored before it. */
  async #goTo(position: Position): Promise<void> {
    const { index, offset } = position
    let held = this.#restored
    this.#restored = undefined
    if (index !== this.#position.index || offset !== this.#position.offset) {
      const allowed = this.#selection.isStart(position) || index === this.#position.index
      if (offset !== 0 || !allowed) throw new FerryError('bad-peer', 'position')
      held ??= this.#check?.held
      if (held && index <= held.position.index) held = { ...held, position }
      this.#check?.stop()
      this.#check = this.#mending = undefined
      await this.#rewind(index)
      await this.#save()
      // The sink no longer has what came before, so that is asked for on another connection.
      if (this.#position.index !== index) throw new FerryError('connection-lost')
    }
    if (held && !this.#selection.isStart(held.position)) this.#check = this.#read(held)
  }

  /** Returns once all that an earlier run stored is known to be the sender's bytes. */
  async #settleHeld(channel: Feed): Promise<void> {
    if (!this.#check) return
    const { held, result } = this.#check
    const selection = this.#selection
    const doubted = suspects(selection, held, await result)
    this.#refuseDamagedStream()
    // Of a whole stream with no recorded hash there is no other copy to compare with.
    if (doubted.length === 0 || selection.isStream) return

    if (!this.#mending && !channel.peerCan('check')) {
      const sink = overwritingSink(selection, held, this.#store)
      const again = Selection.of(selection.entries, doubted)
      this.#mending = await Download.open(again, sink, this.#owner, this.#tracker, null)
      // It takes another `accept`, and so another connection.
      throw new FerryError('connection-lost')
    }
    this.#tracker.stored(this.#bytes, selection.total)
    this.#tracker.enter('transferring', { checking: true })
    this.#mending ??= new Comparison(selection, held, doubted, this.#store, this.#tracker)
    if (this.#mending instanceof Comparison) await this.#mending.run(channel)
    this.#check = this.#read(held)
    if (!isSound(await this.#check.result)) throw new FerryError('corrupt', 'held bytes stay wrong')
  }

  #refuseDamagedStream(): void {
    const verdict = this.#check?.verdict
    if (verdict && !isSound(verdict) && this.#selection.isStream) {
      throw new FerryError('cannot-resume', 'what was held is damaged, and a stream is sent once')
    }
  }

  #read(held: Held): HeldCheck {
    return new HeldCheck(held, this.#selection, this.#store.read, this.#tracker)
  }

  /** Bytes that cannot be read are damaged bytes like any others. */
  readonly #store: Pick<Journal, 'read' | 'mend'> = {
    read: (...range) => this.#sink.journal!.read(...range).catch(() => EMPTY),
    // For some held bytes no hash was kept, so the check that follows would not notice a lost write.
    mend: async (index, offset, bytes) => {
      await stored(this.#sink.journal!.mend(index, offset, bytes))
      if (!equal(await this.#store.read(index, offset, bytes.length), bytes)) {
        throw new FerryError('corrupt', 'held bytes stay wrong')
      }
    },
  }

  /** Stores entries and grants credit. It also wakes on a tick, to credit what came before a pause. */
  async #receive(channel: Feed, tripMs: number, onTick: (wake: () => void) => void): Promise<void> {
    let credited = { at: Date.now(), bytes: this.#bytes }
    let measured = credited
    let next: Promise<Piece> | undefined
    while (!this.#selection.isEnd(this.#position)) {
      const coming = (next ??= channel.expect('data', 'entryEnd'))
      const message = await new Promise<Piece | void>((resolve, reject) => {
        onTick(resolve)
        coming.then(resolve, reject)
      })
      if (message) {
        next = undefined
        await (message.type === 'data' ? this.#write(message.bytes) : this.#endEntry(message.hash))
        this.#refuseDamagedStream()
        if (this.#sink.copies) channel.release()
      } else if (this.#bytes === credited.bytes) continue

      const now = { at: Date.now(), bytes: this.#bytes }
      if (now.at - measured.at > Math.max(tripMs, WINDOW_MS)) {
        const rate = (now.bytes - measured.bytes) / (now.at - measured.at)
        const wanted = Math.round(rate * Math.max(WINDOW_TRIPS * tripMs, WINDOW_MS))
        this.#window = Math.min(MAX_WINDOW, Math.max(this.#window, wanted))
        measured = now
      }
      const due =
        now.bytes - credited.bytes >= CREDIT_SHARE * this.#window ||
        now.at - credited.at >= CREDIT_MS
      if (due && !this.#selection.isEnd(this.#position)) {
        // The journal comes first: a stream's sender forgets what has been credited.
        await this.#save()
        channel.send({ type: 'credit', stored: this.#bytes, window: this.#window }).catch(ignore)
        credited = now
      }
    }
  }

  async #write(bytes: Uint8Array): Promise<void> {
    const { index, offset } = this.#position
    if (offset + bytes.length > (this.#selection.entries[index]!.size ?? Infinity)) {
      throw new FerryError('corrupt', 'more bytes than were offered')
    }
    const { length } = bytes
    if (length === 0) return
    this.#hasher.update(bytes)
    this.#tail = concat(
      this.#tail.subarray(Math.max(0, this.#tail.length + length - TAIL_BYTES)),
      bytes.subarray(Math.max(0, length - TAIL_BYTES)),
    )
    this.#tracker.carried(length)
    await stored(this.#sink.write(index, bytes))
    this.#position = { index, offset: offset + length }
    this.#tracker.stored((this.#bytes += length))
  }

  async #endEntry(hash: Uint8Array): Promise<void> {
    const { index, offset } = this.#position
    if (offset < (this.#selection.entries[index]!.size ?? 0)) {
      throw new FerryError('corrupt', 'fewer bytes than were offered')
    }
    const digest = this.#hasher.digest()
    if (!equal(digest, hash)) return this.#refuse(index)
    await stored(this.#sink.endEntry(index))
    if (this.#selection.entries[index]!.kind !== 'folder') this.#tracker.hashed(index, digest)
    this.#chain = extendChain(this.#chain, digest)
    this.#begin(index + 1)
  }

  /** The first part of a file may be from before the sender changed it, so that is fetched anew, once. */
  async #refuse(index: number): Promise<never> {
    const mendable = this.#sink.journal && !this.#selection.isStream && !this.#refetched
    if (index !== this.#unvouched || !mendable) throw new FerryError('corrupt', 'wrong hash')
    this.#refetched = true
    await this.#goTo(this.#selection.startOf(index))
    // It takes another `accept`, and so another connection.
    throw new FerryError('connection-lost')
  }

  #begin(index: number): void {
    this.#position = this.#selection.startOf(index)
    this.#hasher = this.#createHasher()
    this.#tail = EMPTY
  }

  /** To the start of the present entry, or of them all if asked to or if the sink has less. */
  async #rewind(index: number): Promise<void> {
    this.#begin(index)
    this.#bytes = this.#selection.bytesBefore(this.#position)
    const atStart = this.#selection.isStart(this.#position)
    if (atStart) this.#chain = emptyChain()
    if (await stored(this.#sink.seek(this.#position))) return
    if (atStart) throw new FerryError('cannot-resume')
    await this.#rewind(0)
  }

  async #restore({ position, bytes, hashState, chain }: PartialRecord): Promise<void> {
    this.#chain = chain
    if (await stored(this.#sink.seek(position))) {
      const length = Math.min(position.offset, TAIL_BYTES)
      if (length > 0) {
        this.#tail = await this.#store.read(position.index, position.offset - length, length)
      }
      this.#hasher = this.#createHasher(hashState)
      this.#position = position
      this.#bytes = bytes
    } else await this.#rewind(position.index)
    this.#restored = { position: this.#position, hashState, chain: this.#chain }
  }

  async #save(): Promise<void> {
    const { journal } = this.#sink
    if (!journal) return
    const record = partialFormat.encode({
      ...this.#owner,
      skipped: this.#selection.skipped,
      position: this.#position,
      bytes: this.#bytes,
      hashState: this.#hasher.save(),
      chain: this.#chain,
    })
    await stored(journal.save(record))
  }
}

function stored<T>(work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    throw toFerryError(error, 'storage-failed')
  })
}
