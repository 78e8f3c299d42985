/** The keeper's side of one reader's connection: its place among the downloads, and the chunks. */
import { ignore } from '../../shared/async.ts'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import { chunkCount, SEALED_BYTES } from '../../shared/parcel/chunks.ts'
import { inTime } from '../../shared/parcel/keeper-line.ts'
import { isEnding, MAX_READ, MAX_UNANSWERED } from '../../shared/parcel/messages.ts'
import { sendSealed } from '../../shared/parcel/send-sealed.ts'
import { type Channel, PeerAbort } from '../../shared/private/channel.ts'
import { checkClaim, type Claimant } from '../../shared/private/claim.ts'
import { FULL_FRAME, MIN_FRAME } from '../../shared/private/frame-size.ts'
import type { Body } from '../../shared/private/messages.ts'
import type { Parcels } from './parcels.ts'
import { locate } from './parts.ts'
import { countDone, LAPSE_MS, release, take, whileKept } from './places.ts'
import type { ParcelRecord } from './record.ts'

/** Reads that are fetched from the shelf while an earlier one is sent. */
const FETCH_AHEAD = 2
/** A reader that is connected says so this often, so that no keeper takes it for away. */
const SEEN_MS = LAPSE_MS / 4

export interface CollectionParts {
  parcels: Parcels
  id: string
  channel: Channel
  /** Called for each request. */
  onActive(): void
  isBusy(): boolean
  onBytes(count: number): void
  onDone(): void
}

export class Collection {
  readonly #parts: CollectionParts
  readonly #record: ParcelRecord
  /** The answer to each read so far, the last few only. Each is sent after the one before. */
  readonly #answers: Promise<void>[] = []
  readonly #spares: Uint8Array[] = []
  #unanswered = 0
  #hasPlace = false

  constructor(parts: CollectionParts, record: ParcelRecord) {
    this.#parts = parts
    this.#record = record
  }

  /** Ends only with an error, as the reader leaves or is turned away. */
  async run(claim: Parameters<typeof checkClaim>[1]): Promise<never> {
    const { parcels, id, channel } = this.#parts
    const claimant = checkClaim(channel, claim)
    const fail = (error: unknown): void => void channel.abort(toFerryError(error))
    const unwatch = parcels.watch(id, (record) => {
      if (record && isEnding(record.state)) fail(new FerryError(record.state))
    })
    const timer = setInterval(() => {
      if (this.#hasPlace) this.#place(claimant, 'take').catch(fail)
    }, SEEN_MS)
    try {
      for (;;) {
        const message = await channel.expect('place', 'read')
        this.#parts.onActive()
        if (message.type === 'read') this.#answer(message).catch(fail)
        else {
          await this.#answers.at(-1)
          await this.#place(claimant, message.step)
          await inTime(channel.send({ type: 'placed' }))
        }
      }
    } catch (error) {
      clearInterval(timer)
      if (error instanceof PeerAbort && !error.resumable && error.code !== 'peer-failed') {
        await parcels.update(id, (found) => found && release(found, claimant)).catch(ignore)
      }
      throw error
    } finally {
      unwatch()
    }
  }

  async #place(claimant: Claimant, step: Body<'place'>['step']): Promise<void> {
    const { parcels, id } = this.#parts
    let counted = false
    this.#hasPlace &&= step !== 'done'
    await parcels.update(id, (found) => {
      const record = whileKept(found)
      if (step === 'done') {
        const next = countDone(record, claimant)
        counted = next !== record
        return next
      }
      const taken = take(record, claimant, step === 'finish' ? 'finishing' : 'reading')
      return step === 'ask' ? record : taken
    })
    this.#hasPlace ||= step === 'take'
    if (counted) this.#parts.onDone()
  }

  async #answer(read: Body<'read'>): Promise<void> {
    const { section, from, count } = read
    const exists =
      count > 0 && count <= MAX_READ && from + count <= chunkCount(this.#record.sizes[section])
    const allowed = section !== 'content' || this.#hasPlace
    if (!exists || !allowed || (this.#unanswered += count) > MAX_UNANSWERED) {
      throw new FerryError('bad-peer', 'a read')
    }
    const earlier = this.#answers.at(-1)
    const oldest = this.#answers.length > FETCH_AHEAD ? this.#answers.shift() : undefined
    const turn = this.#parts.isBusy() ? earlier : oldest
    const fetched = Promise.resolve(turn).then(() => this.#fetch(read))
    fetched.catch(ignore)
    const answer = Promise.resolve(earlier).then(async () => this.#send(read, await fetched))
    this.#answers.push(answer)
    await answer
  }

  async #fetch({ section, from, count }: Body<'read'>): Promise<Fetched> {
    const { parcels, id, channel } = this.#parts
    const { runs, sizes } = this.#record
    channel.signal.throwIfAborted()
    const buffer = this.#spares.pop() ?? Buffer.allocUnsafeSlow(MAX_READ * SEALED_BYTES)
    const chunks: Uint8Array[] = []
    while (chunks.length < count) {
      const index = from + chunks.length
      const { name, offset, chunks: there } = locate(runs, section, index)
      const most = Math.min(there, count - chunks.length) * SEALED_BYTES
      const length = Math.min(most, sizes[section] - index * SEALED_BYTES)
      const into = buffer.subarray(chunks.length * SEALED_BYTES).subarray(0, length)
      const bytes = await parcels.shelf.readPart(id, name, offset, into)
      if (!bytes) {
        // Another keeper may have deleted it, for a reason that the record has.
        whileKept(await parcels.read(id))
        throw new FerryError('bad-parcel')
      }
      for (let at = 0; at < length; at += SEALED_BYTES)
        chunks.push(bytes.subarray(at, at + SEALED_BYTES))
    }
    return { buffer, chunks }
  }

  async #send({ frameBytes }: Body<'read'>, { buffer, chunks }: Fetched): Promise<void> {
    const { channel } = this.#parts
    for (const chunk of chunks) {
      this.#unanswered--
      this.#parts.onBytes(chunk.length)
      await inTime(
        sendSealed(channel, [chunk], Math.min(FULL_FRAME, Math.max(MIN_FRAME, frameBytes))),
      )
    }
    await inTime(channel.send())
    if (!this.#parts.isBusy()) this.#spares.push(buffer)
  }
}

interface Fetched {
  buffer: Uint8Array
  chunks: Uint8Array[]
}
