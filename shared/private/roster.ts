import { type Deferred, deferred } from '../async.ts'
import { fromHex, toHex } from '../bytes.ts'
import { type ErrorCode, FerryError } from '../errors.ts'
import { EXPLAIN_MS, type TransferStatus } from '../transfer/status.ts'
import { Tracker } from '../transfer/tracker.ts'
import type { Channel } from './channel.ts'

/** Receivers present or expected back, and ended transfers that are still listed. */
const MAX_GUESTS = 256
const MAX_ENDED = 256

/** A receiver, as a sender knows it across connections. */
export interface Guest {
  readonly token: string
  readonly tracker: Tracker
  channel: Channel | null
  /** It has accepted, and so holds one of the share's downloads. */
  holder: boolean
  /** It may see the offer. */
  admitted: boolean
  approval: Deferred<void>
  /** When it last lost its connection. */
  leftAt: number
  awayTimer?: ReturnType<typeof setTimeout>
}

/** Who has come to a share, and what became of each. */
export class Roster {
  readonly #guests = new Map<string, Guest>()
  /** Receivers that the sender stopped, which would otherwise reconnect if they missed the word. */
  readonly #barred = new Set<string>()
  /** Receivers that left between seeing the offer and accepting it, oldest first. */
  readonly #admitted = new Set<string>()
  readonly #onChange: () => void
  #trackers: Tracker[] = []
  #nextId = 1

  constructor(onChange: () => void) {
    this.#onChange = onChange
  }

  get guests(): Guest[] {
    return [...this.#guests.values()]
  }

  get holders(): Uint8Array[] {
    return this.guests.filter((guest) => guest.holder).map((guest) => fromHex(guest.token))
  }

  get transfers(): TransferStatus[] {
    return this.#trackers.map((tracker) => tracker.status)
  }

  find(token: Uint8Array): Guest | undefined {
    if (this.#barred.has(toHex(token))) throw new FerryError('cancelled')
    return this.#guests.get(toHex(token))
  }

  byId(id: number): Guest | undefined {
    return this.guests.find((guest) => guest.tracker.status.id === id)
  }

  add(token: Uint8Array): Guest {
    // As for a dropped connection, the receiver comes back with back-off.
    if (this.#guests.size >= MAX_GUESTS) throw new FerryError('connection-lost')
    const guest: Guest = {
      token: toHex(token),
      tracker: new Tracker(this.#nextId++, this.#onChange),
      channel: null,
      holder: false,
      admitted: this.#admitted.delete(toHex(token)),
      leftAt: 0,
      approval: deferred(),
    }
    this.#guests.set(guest.token, guest)
    this.#trackers.push(guest.tracker)
    return guest
  }

  /** The newest connection wins: the one before is most likely dead without a sign. */
  attach(guest: Guest, channel: Channel): void {
    clearTimeout(guest.awayTimer)
    void guest.channel?.abort(new FerryError('busy'))
    guest.channel = channel
  }

  /** A holder keeps its place. `why` is asked once it has been away long enough to need a reason. */
  detach(guest: Guest, why: ErrorCode | (() => ErrorCode)): void {
    guest.channel = null
    guest.leftAt = Date.now()
    if (!guest.holder) {
      if (guest.admitted) this.#admitted.add(guest.token)
      if (this.#admitted.size > MAX_GUESTS) this.#admitted.delete([...this.#admitted][0]!)
      this.#guests.delete(guest.token)
      this.#trackers = this.#trackers.filter((tracker) => tracker !== guest.tracker)
      return this.#onChange()
    }
    const explain = (code: ErrorCode): void =>
      guest.tracker.enter('reconnecting', { error: { code } })
    if (typeof why === 'string') return explain(why)
    guest.tracker.enter('reconnecting')
    guest.awayTimer = setTimeout(() => explain(why()), EXPLAIN_MS)
  }

  /** Takes a guest off the roster. Its transfer stays listed, for the caller to end. */
  remove(guest: Guest, bar = false): void {
    clearTimeout(guest.awayTimer)
    guest.channel = null
    this.#guests.delete(guest.token)
    if (bar) this.#barred.add(guest.token)
    const ended = this.#trackers.filter((tracker) => tracker.ended)
    if (ended.length >= MAX_ENDED) this.#trackers.splice(this.#trackers.indexOf(ended[0]!), 1)
  }
}
