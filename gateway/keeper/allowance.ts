/** Whether an upload may begin, and go on: the operator's limits, and the room that is promised. */
import { createHash, timingSafeEqual } from 'node:crypto'
import { FerryError } from '../../shared/errors.ts'
import { plainSize } from '../../shared/parcel/chunks.ts'
import type { Terms } from '../../shared/parcel/messages.ts'
import type { KeeperSettings } from '../common/keeper-settings.ts'
import { Bucket } from '../../shared/token-bucket.ts'
import type { Parcels } from './parcels.ts'

/** Each takes a little memory, and an announcement every few minutes. */
const MAX_PARCELS = 200_000
const HOUR_MS = 3_600_000
/** Room is promised only to an upload that is seen to use it. */
const PROMISE_MS = 60_000
const MAX_ADDRESSES = 10_000

/** One upload's claim on the shelf, in sealed bytes. */
export interface Reservation {
  expected: number
  written: number
  /** What its record says, and so what the shelf's total has of it. */
  recorded: number
  /** When its last part was written. */
  activeAt: number
}

export class Allowance {
  readonly settings: KeeperSettings
  readonly #parcels: Parcels
  readonly #reservations = new Set<Reservation>()
  readonly #starts = new Map<string, Bucket>()

  constructor(settings: KeeperSettings, parcels: Parcels) {
    this.settings = settings
    this.#parcels = parcels
  }

  async terms(): Promise<Terms> {
    const { maxParcel, maxLifetime, token } = this.settings
    const room = plainSize(this.#room(await this.#parcels.shelf.freeBytes()))
    return { maxBytes: maxParcel, room, maxLifetime, needsToken: token !== undefined }
  }

  checkToken(given: string): void {
    const { token } = this.settings
    const digest = (text: string): Buffer => createHash('sha256').update(text).digest()
    if (token && !timingSafeEqual(digest(given), digest(token)))
      throw new FerryError('keeper-token')
  }

  /** Counts a new parcel against the address that it comes from, which is kept in memory only. */
  countStart(origin = ''): void {
    if (this.#parcels.size >= MAX_PARCELS) throw new FerryError('keeper-full')
    if (this.#starts.size >= MAX_ADDRESSES) {
      for (const [address, bucket] of this.#starts)
        if (bucket.isFull()) this.#starts.delete(address)
    }
    const bucket = this.#starts.get(origin) ?? new Bucket(this.settings.uploadsPerHour, HOUR_MS)
    if (!this.#starts.has(origin) && this.#starts.size >= MAX_ADDRESSES)
      throw new FerryError('keeper-limit')
    this.#starts.set(origin, bucket)
    if (!bucket.take()) throw new FerryError('keeper-limit')
  }

  /** Promises an upload room for `expected` bytes in all, or throws `keeper-full`. */
  async reserve(reservation: Reservation, expected: number): Promise<void> {
    const free = await this.#parcels.shelf.freeBytes()
    const before = reservation.expected
    reservation.expected = Math.max(before, expected)
    this.#reservations.add(reservation)
    if (this.#room(free, reservation) >= 0) return
    reservation.expected = before
    throw new FerryError('keeper-full')
  }

  release(reservation: Reservation): void {
    this.#reservations.delete(reservation)
  }

  #room(freeBytes: number, own?: Reservation): number {
    let onShelf = this.settings.maxTotal - this.#parcels.bytes
    let onDisk = freeBytes - this.settings.minFree
    for (const reservation of this.#reservations) {
      const { written, recorded, activeAt } = reservation
      const promised = reservation === own || Date.now() - activeAt < PROMISE_MS
      const expected = promised ? reservation.expected : written
      onShelf -= Math.max(0, expected - recorded)
      onDisk -= Math.max(0, expected - written)
    }
    return Math.min(onShelf, onDisk)
  }
}
