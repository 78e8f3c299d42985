import { ignore } from '../async.ts'
import { concat, EMPTY, equal } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { type Hasher, loadHasher, type NewHasher } from '../hash/blake3.ts'
import { MAX_WINDOW, MIN_WINDOW, TAIL_BYTES } from '../limits.ts'
import type { Position, Sink } from '../transfer/sink.ts'
import type { Tracker } from '../transfer/tracker.ts'
import type { Channel } from './channel.ts'
import { derive } from './derive.ts'
import type { Message } from './messages.ts'
import { partialFormat, type PartialRecord } from './records.ts'
import type { Selection } from './selection.ts'

/** Credit is granted after this share of the window, or this long, whichever comes first. */
const CREDIT_SHARE = 1 / 4
const CREDIT_MS = 200
/** The window holds what arrives in this many round trips, or in this time if that is longer. */
const WINDOW_TRIPS = 3
const WINDOW_MS = 300

type Piece = Message<'data' | 'entryEnd'>
type Owner = Pick<PartialRecord, 'secret' | 'token'>

/** What a receiver has stored so far. It outlives each connection, and goes on over the next. */
export class Download {
  /** The hash of the one entry chosen, once verified. */
  hash: Uint8Array | null = null
  readonly #selection: Selection
  readonly #sink: Sink
  readonly #owner: Owner
  readonly #tracker: Tracker
  readonly #createHasher: NewHasher
  readonly #single: boolean
  #position: Position
  #bytes = 0
  #hasher: Hasher
  /** The last bytes before `#position` in its entry. */
  #tail = EMPTY
  #window = MIN_WINDOW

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
    this.#single = selection.chosen.length === 1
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
    if (!usable) await download.#rewind(0)
    else if (!(await download.#restore(held))) {
      await download.#rewind(held.position.index).catch(() => download.#rewind(0))
    }
    await download.#save()
    tracker.stored(download.#bytes, selection.total)
    return download
  }

  get bytes(): number {
    return this.#bytes
  }

  /** Resolves once everything is verified and under its final name. */
  async run(channel: Channel): Promise<void> {
    const askedAt = Date.now()
    await channel.send({
      type: 'accept',
      skipped: this.#selection.skipped,
      position: this.#position,
      hashState: this.#hasher.save(),
      tailHash: derive('tail', this.#tail),
      window: this.#window,
    })
    const { position } = await channel.expect('start')
    const tripMs = Date.now() - askedAt
    const { index, offset } = this.#position
    if (position.index !== index || (position.offset !== offset && position.offset !== 0)) {
      throw new FerryError('bad-peer', 'position')
    }
    if (position.offset !== offset) await this.#rewind(index)
    this.#tracker.stored(this.#bytes)
    this.#tracker.enter('transferring')

    let wake = ignore
    const timer = setInterval(() => wake(), CREDIT_MS)
    await this.#receive(channel, tripMs, (next) => (wake = next)).finally(() =>
      clearInterval(timer),
    )

    const end = await channel.expect('end')
    // A sender does not recall the length of a stream that ended on an earlier connection.
    const counted = this.#selection.total !== null || !this.#selection.isEnd(position)
    if (counted && end.bytes !== this.#bytes) throw new FerryError('corrupt', 'wrong total')
    await this.#save()
    await stored(this.#sink.finish())
  }

  /** Stores entries and grants credit. It also wakes on a tick, to credit what came before a pause. */
  async #receive(
    channel: Channel,
    tripMs: number,
    onTick: (wake: () => void) => void,
  ): Promise<void> {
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
        // The journal comes first: what has been credited is then never sent twice.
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
    if (!equal(digest, hash)) throw new FerryError('corrupt', 'wrong hash')
    await stored(this.#sink.endEntry(index))
    if (this.#single) this.hash = digest
    this.#begin(index + 1)
  }

  #begin(index: number): void {
    this.#position = this.#selection.startOf(index)
    this.#hasher = this.#createHasher()
    this.#tail = EMPTY
  }

  async #rewind(index: number): Promise<void> {
    this.#begin(index)
    this.#bytes = this.#selection.bytesBefore(this.#position)
    if (!(await stored(this.#sink.seek(this.#position)))) throw new FerryError('cannot-resume')
  }

  async #restore({ position, bytes, hashState }: PartialRecord): Promise<boolean> {
    if (!(await stored(this.#sink.seek(position)))) return false
    const length = Math.min(position.offset, TAIL_BYTES)
    if (length > 0) {
      this.#tail = await stored(
        this.#sink.journal!.read(position.index, position.offset - length, length),
      )
    }
    this.#hasher = this.#createHasher(hashState)
    this.#position = position
    this.#bytes = bytes
    return true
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
    })
    await stored(journal.save(record))
  }
}

function stored<T>(work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    throw toFerryError(error, 'storage-failed')
  })
}
