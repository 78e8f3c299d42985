/** Who may see a share's offer, and who holds its downloads. */
import { FerryError } from '../errors.ts'
import { EXPIRY_GRACE_MS } from '../limits.ts'
import type { Channel } from './channel.ts'
import type { Claimant } from './claim.ts'
import type { ShareRecord } from './records.ts'
import { hasExpired } from './restore-share.ts'
import type { Guest, Roster } from './roster.ts'

export class Admission {
  readonly #record: Pick<ShareRecord, 'policy' | 'served'>
  readonly #roster: Roster
  /** Whether there is someone to ask if a newcomer may take the place of a receiver who has left. */
  readonly #mayReplace: boolean

  constructor(record: Pick<ShareRecord, 'policy' | 'served'>, roster: Roster, mayReplace: boolean) {
    this.#record = record
    this.#roster = roster
    this.#mayReplace = mayReplace
  }

  /** Why someone who holds no download cannot have one. */
  refusal(): FerryError | null {
    const { policy, served } = this.#record
    if (hasExpired(policy)) return new FerryError('share-expired')
    const full = served + this.#roster.holders.length >= (policy.downloads ?? Infinity)
    return full ? new FerryError('share-taken') : null
  }

  /** Throws if the receiver is to be turned away. */
  arrive(claimant: Claimant, channel: Channel): Guest {
    const known = this.#roster.find(claimant)
    // The claim of a receiver that was killed may come after that of its next run.
    if (known?.channel && known.channel.serial > channel.serial) {
      throw new FerryError('connection-lost')
    }
    const refusal = known?.holder ? null : this.refusal()
    if (refusal && !this.#absentee()) throw refusal
    const guest = known ?? this.#roster.add(claimant)
    guest.signed = claimant.signed
    guest.replacing = refusal !== null
    // A client that does not sign shows its token to anyone who holds the link, so that proves nothing.
    const approved = !this.#record.policy.approve || (guest.admitted && claimant.signed)
    guest.admitted = approved && !guest.replacing
    this.#roster.attach(guest, channel)
    return guest
  }

  approve(guest: Guest): void {
    const absentee = guest.replacing && this.refusal() ? this.#absentee() : undefined
    if (absentee) this.#roster.dismiss(absentee, new FerryError('place-given'))
    // The place is this guest's from now on, and not anyone's who accepts sooner.
    if (guest.replacing && !this.refusal()) guest.holder = true
    guest.approval.resolve()
  }

  /** Gives a guest one of the downloads, or throws. */
  grant(guest: Guest): void {
    const refusal = guest.holder ? null : this.refusal()
    if (refusal) throw refusal
    guest.holder = true
  }

  /** The keeper has no place for this holder. One who is away has gone on there, or given up. */
  unplace(token: string): void {
    const guest = this.#roster.guests.find((it) => it.token === token && it.holder)
    if (!guest) return
    if (guest.channel) return this.#roster.dismiss(guest, new FerryError('share-taken'))
    guest.holder = false
    clearTimeout(guest.awayTimer)
    this.#roster.detach(guest, 'receiver-left')
  }

  /** Turns away whoever no longer has a place. */
  enforce(): void {
    const refusal = this.refusal()
    if (!refusal) return
    for (const guest of this.#roster.guests) {
      if (guest.holder) {
        const overdue = !guest.channel && Date.now() - guest.leftAt >= EXPIRY_GRACE_MS
        if (overdue && refusal.code === 'share-expired') this.#roster.dismiss(guest, refusal)
      } else if (!guest.replacing || !this.#absentee()) {
        void guest.channel?.abort(refusal)
        this.#roster.detach(guest, refusal.code)
      }
    }
  }

  /** The receiver who has been away longest, if its place can be given to another. */
  #absentee(): Guest | undefined {
    if (!this.#mayReplace || hasExpired(this.#record.policy)) return undefined
    const away = this.#roster.guests.filter(({ holder, channel }) => holder && !channel)
    return away.sort((a, b) => a.leftAt - b.leftAt)[0]
  }
}
