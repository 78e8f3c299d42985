/** The keeper's side of one connection's upload, from `put` until the parcel is safe. */
import { ignore } from '../../shared/async.ts'
import { EMPTY, equal, fromHex, randomBytes, toHex } from '../../shared/bytes.ts'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import { MAX_SEALED, NONCE_BYTES, SEALED_BYTES, sealedSize } from '../../shared/parcel/chunks.ts'
import { type Section, SECTIONS } from '../../shared/parcel/chunks.ts'
import { ABANDONED_MS } from '../../shared/parcel/left.ts'
import { isTicketFor } from '../../shared/parcel/proofs.ts'
import type { Channel } from '../../shared/private/channel.ts'
import type { Body } from '../../shared/private/messages.ts'
import type { Allowance, Reservation } from './allowance.ts'
import type { Parcels } from './parcels.ts'
import { PartWriter } from './part-writer.ts'
import { extentOf, locate, partName } from './parts.ts'
import { MAX_PLACES, withTally } from './places.ts'
import { NO_SIZES, type ParcelRecord, type Run } from './record.ts'

const PROGRESS_MS = 200
/** How often the record is told how much has come, which also shows whether it is still wanted. */
const RECORD_MS = 10_000
/** A record that another keeper may be deleting is not taken up again. */
const FORGETTING_MS = 60_000

export interface UploadParts {
  parcels: Parcels
  allowance: Allowance
  keeperKey: Uint8Array
  id: string
  ownerKey: Uint8Array
  channel: Channel
  onBegun(): void
  onBytes(count: number): void
}

/** Throws unless the record, if there is one, belongs to this key. */
export function ownedBy(record: ParcelRecord | null, key: Uint8Array): ParcelRecord | null {
  if (record && !equal(record.ticket.key, key)) throw new FerryError('parcel-foreign')
  return record
}

export class Upload {
  readonly #parts: UploadParts
  /** Only the record's last run may add to the parcel, so a connection that was replaced cannot. */
  readonly #run: Run = { name: randomBytes(8), from: 0 }
  readonly #reservation: Reservation = { expected: 0, written: 0, recorded: 0, activeAt: 0 }
  readonly #sizes = { ...NO_SIZES }
  readonly #writer = new PartWriter(
    (...part) => this.#write(...part),
    () => this.#tellProgress(),
  )
  #received = 0
  #toldAt = 0
  #recordedAt = Date.now()

  constructor(parts: UploadParts) {
    this.#parts = parts
  }

  /** Resolves with the record: `kept`, unless it is past being uploaded. */
  async run(put: Body<'put'>): Promise<ParcelRecord | null> {
    const { allowance, channel } = this.#parts
    try {
      const record = await this.#begin(put)
      if (!this.#isOwn(record)) return record
      this.#parts.onBegun()
      await channel.send({
        type: 'held',
        chunks: this.#run.from,
        nonce: await this.#lastNonce(record),
      })
      this.#writer.failed.catch((error: unknown) => channel.abort(toFerryError(error)))
      return await this.#keep(await this.#receive())
    } catch (error) {
      return await this.#broken(error)
    } finally {
      allowance.release(this.#reservation)
    }
  }

  async #begin({ ticket, bytes, token, afresh }: Body<'put'>): Promise<ParcelRecord | null> {
    const { parcels, allowance, id, ownerKey, keeperKey, channel } = this.#parts
    allowance.checkToken(token)
    if (!equal(ticket.key, ownerKey) || !isTicketFor(ticket, fromHex(id), keeperKey)) {
      throw new FerryError('bad-peer', 'the ticket')
    }
    if ((bytes ?? 0) > allowance.settings.maxParcel) throw new FerryError('parcel-too-large')
    let unused: string[] = []
    let counted = false
    const record = await parcels.update(id, async (stored) => {
      const found = ownedBy(stored, ownerKey)
      if (found && found.state !== 'arriving' && found.state !== 'abandoned') return found
      if (this.#isOwn(found)) return found
      if (found?.state === 'abandoned' && found.until < Date.now() + FORGETTING_MS) {
        throw new FerryError('connection-lost')
      }
      const sizes = await parcels.shelf.listParts(id)
      const { chunks, runs, names } = extentOf(afresh ? [] : (found?.runs ?? []), sizes)
      unused = [...sizes.keys()].filter((name) => !names.has(name))
      const held = (this.#sizes.content = chunks * SEALED_BYTES)
      this.#run.from = chunks
      Object.assign(this.#reservation, { written: held, recorded: found?.bytes ?? 0 })
      await allowance.reserve(this.#reservation, Math.max(held, sealedSize(bytes ?? 0)))
      if (found?.state !== 'arriving' && !counted) allowance.countStart(channel.connection.origin)
      counted = true
      const until = found?.state === 'arriving' ? found.until : Date.now() + ABANDONED_MS
      return {
        ...{ state: 'arriving' as const, ticket, until, bytes: held },
        ...{ runs: [...runs, this.#run], sizes: NO_SIZES, places: [] },
        ...{ downloads: null, servedBySender: 0, servedByKeeper: 0 },
      }
    })
    if (!this.#isOwn(record)) return record
    this.#reservation.recorded = record!.bytes
    if (unused.length > 0) await parcels.shelf.deleteParts(id, unused)
    return record
  }

  async #lastNonce(record: ParcelRecord | null): Promise<Uint8Array> {
    const { parcels, id } = this.#parts
    if (this.#run.from === 0) return EMPTY
    const { name, offset } = locate(record!.runs, 'content', this.#run.from - 1)
    const nonce = await parcels.shelf.readPart(id, name, offset, new Uint8Array(NONCE_BYTES))
    if (!nonce) throw new FerryError('connection-lost')
    return nonce
  }

  async #receive(): Promise<Body<'keep'>> {
    const { channel } = this.#parts
    const writer = this.#writer
    for (;;) {
      const message = await channel.expect('data', 'section', 'keep')
      if (message.type === 'keep') return message
      if (message.type === 'section') {
        const inOrder = SECTIONS.indexOf(message.section) > SECTIONS.indexOf(writer.section)
        if (!inOrder) throw new FerryError('bad-peer', 'a section out of turn')
        await writer.turnTo(message.section)
        continue
      }
      const { length } = message.bytes
      if ((this.#sizes[writer.section] += length) > this.#most(writer.section)) {
        throw new FerryError('parcel-too-large')
      }
      this.#received += length
      this.#parts.onBytes(length)
      await writer.add(message.bytes)
      channel.release()
      if (Date.now() - this.#toldAt >= PROGRESS_MS) this.#tellProgress()
    }
  }

  /** The list is bounded by the parcel's limit too, or it would be a way around a small one. */
  #most(section: Section): number {
    const most = sealedSize(this.#parts.allowance.settings.maxParcel)
    if (section === 'content') return most
    return Math.min(MAX_SEALED[section], Math.max(most, MAX_SEALED.pictures))
  }

  async #write(section: Section, nth: number, bytes: Uint8Array): Promise<void> {
    const { parcels, allowance, id } = this.#parts
    const { content, pictures, list } = this.#sizes
    await allowance.reserve(this.#reservation, content + pictures + list)
    await parcels.shelf.writePart(id, partName(this.#run, section, nth), bytes)
    this.#reservation.written += bytes.length
    this.#reservation.activeAt = Date.now()
    if (Date.now() - this.#recordedAt < RECORD_MS) return
    if (!this.#isOwn(await this.#recordProgress())) throw new FerryError('connection-lost')
  }

  async #recordProgress(): Promise<ParcelRecord | null> {
    const bytes = this.#reservation.written
    this.#recordedAt = Date.now()
    const record = await this.#parts.parcels.update(this.#parts.id, (found) =>
      this.#isOwn(found) && bytes > found!.bytes
        ? { ...found!, bytes, until: Date.now() + ABANDONED_MS }
        : found,
    )
    if (this.#isOwn(record)) this.#reservation.recorded = bytes
    return record
  }

  #tellProgress(): void {
    this.#toldAt = Date.now()
    const progress = { received: this.#received, flushed: this.#writer.flushed }
    this.#parts.channel.send({ type: 'stored', ...progress }).catch(ignore)
  }

  async #keep({ sizes, lifetime, downloads, tally }: Body<'keep'>): Promise<ParcelRecord | null> {
    const { parcels, allowance, id } = this.#parts
    const whole = SECTIONS.every((section) => sizes[section] === this.#sizes[section])
    if (!whole || sizes.list === 0 || downloads === 0 || tally.holders.length > MAX_PLACES) {
      throw new FerryError('bad-peer', 'the parcel is not as it was sent')
    }
    await this.#writer.finish()
    const record = await parcels.update(id, (found) => {
      if (!this.#isOwn(found)) return found
      const seenAt = Date.now()
      const kept: ParcelRecord = {
        ...{ ...found!, state: 'kept', sizes, downloads, bytes: this.#reservation.written },
        until: seenAt + Math.min(lifetime, allowance.settings.maxLifetime),
        places: tally.holders.map(({ token, signed }) => ({
          token,
          signed,
          stage: 'sender',
          seenAt,
        })),
      }
      return withTally(kept, tally)
    })
    await this.#deleteIfUnused(record)
    return record
  }

  /** Keeps what can be resumed from, and throws `error`. */
  async #broken(error: unknown): Promise<never> {
    if (this.#received > 0) {
      await this.#writer.salvage()
      await this.#recordProgress()
        .then((record) => this.#deleteIfUnused(record))
        .catch(ignore)
    }
    throw error
  }

  /** Parts that were written after the upload was ended or replaced are known to nobody else. */
  async #deleteIfUnused(record: ParcelRecord | null): Promise<void> {
    const { parcels, id } = this.#parts
    const runs = record?.runs ?? []
    if (runs.length > 0 && equal(runs.at(-1)!.name, this.#run.name)) return
    const sizes = await parcels.shelf.listParts(id)
    const { names } = extentOf(runs, sizes)
    const own = [...sizes.keys()].filter((name) => name.startsWith(toHex(this.#run.name)))
    await parcels.shelf.deleteParts(
      id,
      own.filter((name) => !names.has(name)),
    )
  }

  #isOwn(record: ParcelRecord | null): boolean {
    return record?.state === 'arriving' && equal(record.runs.at(-1)!.name, this.#run.name)
  }
}
