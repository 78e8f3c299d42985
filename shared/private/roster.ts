/** A sender's list of its receivers, which it calls guests. */
import { Bell, type Deferred, deferred } from '../async.ts'
import { fromHex, toHex } from '../bytes.ts'
import { type ErrorCode, FerryError } from '../errors.ts'
import { EXPLAIN_MS, type TransferStatus } from '../transfer/status.ts'
import type { ShareOptions } from '../transfer/handles.ts'
import { Tracker } from '../transfer/tracker.ts'
import type { Channel } from './channel.ts'
import type { Claimant } from './claim.ts'
import type { HeldCheck } from './resume-check.ts'
import type { ShareRecord } from './records.ts'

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
  /** It has signed for its token, which is then good for nobody else. */
  signed: boolean
  /** It may see the offer. */
  admitted: boolean
  /** The share was full when it connected, and it came for the place of a receiver who had left. */
  replacing?: boolean
  approval: Deferred<void>
  /** Rings for each new connection. */
  readonly returned: Bell
  /** Whether the source has the bytes that it holds. Absent until that has been asked. */
  check?: HeldCheck | 'needless'
  /** Its last connection stopped short of `end`, so it cannot have everything. */
  midway?: boolean
  /** Its reply key, if both sides have one. */
  contact?: string
  /** How often it has been given addresses for a direct path. */
  trials: number
  /** When it last lost its connection. */
  leftAt: number
  awayTimer?: ReturnType<typeof setTimeout>
}

export function setCheck(guest: Pick<Guest, 'check'>, check: Guest['check']): void {
  if (typeof guest.check === 'object') guest.check.stop()
  guest.check = check
}

/** Who has come to a share, and what became of each. */
export class Roster {
  readonly #guests = new Map<string, Guest>()
  /** Receivers that the sender stopped, which would otherwise reconnect if they missed the word. */
  readonly #barred = new Set<string>()
  /** Receivers that sign, and left between seeing the offer and accepting it, oldest first. */
  readonly #admitted = new Set<string>()
  readonly #onChange: () => void
  readonly #onHash: ShareOptions['onHash']
  #trackers: Tracker[] = []
  #nextId = 1

  constructor(onChange: () => void, onHash: ShareOptions['onHash']) {
    this.#onChange = onChange
    this.#onHash = onHash
  }

  get guests(): Guest[] {
    return [...this.#guests.values()]
  }

  get holders(): ShareRecord['holders'] {
    return this.guests
      .filter((guest) => guest.holder)
      .map(({ token, signed, admitted }) => ({ token: fromHex(token), signed, admitted }))
  }

  get transfers(): TransferStatus[] {
    return this.#trackers.map((tracker) => tracker.status)
  }

  /** Throws for a receiver who was stopped, and for one who shows another's token. */
  find({ token, signed }: Claimant): Guest | undefined {
    if (this.#barred.has(toHex(token))) throw new FerryError('cancelled')
    const guest = this.#guests.get(toHex(token))
    if (guest?.signed && !signed) throw new FerryError('share-taken')
    return guest
  }

  byId(id: number): Guest | undefined {
    return this.guests.find((guest) => guest.tracker.status.id === id)
  }

  add({ token, signed }: Claimant): Guest {
    // As for a dropped connection, the receiver comes back with back-off.
    if (this.#guests.size >= MAX_GUESTS) throw new FerryError('connection-lost')
    const id = this.#nextId++
    const onHash = this.#onHash
    const guest: Guest = {
      token: toHex(token),
      tracker: new Tracker(id, this.#onChange, onHash && ((...file) => onHash(...file, id))),
      channel: null,
      holder: false,
      signed,
      admitted: signed && this.#admitted.delete(toHex(token)),
      trials: 0,
      leftAt: 0,
      approval: deferred(),
      returned: new Bell(),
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
    guest.returned.ring()
    // An answer to the phrase of one connection must not admit another.
    guest.approval = deferred()
  }

  /** Everyone but those who are receiving now must be approved from here on. */
  withdrawAdmissions(): void {
    this.#admitted.clear()
    for (const guest of this.guests) {
      if (guest.holder && guest.channel) continue
      guest.admitted = false
      void guest.channel?.abort(new FerryError('connection-lost'))
    }
  }

  /** A holder keeps its place. `why` is asked once it has been away long enough to need a reason. */
  detach(guest: Guest, why: ErrorCode | (() => ErrorCode)): void {
    guest.channel = null
    guest.leftAt = Date.now()
    if (!guest.holder) {
      if (guest.admitted && guest.signed) this.#admitted.add(guest.token)
      if (this.#admitted.size > MAX_GUESTS) this.#admitted.delete([...this.#admitted][0]!)
      this.#guests.delete(guest.token)
      this.#trackers = this.#trackers.filter((tracker) => tracker !== guest.tracker)
      return this.#onChange()
    }
    const { tracker } = guest
    if (typeof why === 'string') return tracker.enter('reconnecting', { error: { code: why } })
    tracker.interrupt()
    guest.awayTimer = setTimeout(() => tracker.interrupt({ error: { code: why() } }), EXPLAIN_MS)
  }

  /** Ends a guest's transfer with an error, which it is told. With `bar`, it may not come again. */
  dismiss(guest: Guest, error: FerryError, bar = false): void {
    void guest.channel?.abort(error)
    this.remove(guest, bar)
    guest.tracker.fail(error.info)
  }

  /** Takes a guest off the roster. Its transfer stays listed, for the caller to end. */
  remove(guest: Guest, bar = false): void {
    clearTimeout(guest.awayTimer)
    setCheck(guest, undefined)
    guest.channel = null
    this.#guests.delete(guest.token)
    if (bar) this.#barred.add(guest.token)
    const ended = this.#trackers.filter((tracker) => tracker.ended)
    if (ended.length >= MAX_ENDED) this.#trackers.splice(this.#trackers.indexOf(ended[0]!), 1)
  }
}
