import { deferred } from '../async.ts'
import { equal, toHex } from '../bytes.ts'
import { prepareDirect } from '../direct/sender.ts'
import { type ErrorCode, type ErrorInfo, FerryError } from '../errors.ts'
import { loadHasher } from '../hash/blake3.ts'
import { encodeLink } from '../invite/invite.ts'
import { keyPair } from '../keys.ts'
import { MAX_CODE_ATTEMPTS } from '../limits.ts'
import type { Connection, Network } from '../network.ts'
import { Copy } from '../parcel/copy.ts'
import type { ParcelEnding } from '../parcel/messages.ts'
import type { Source } from '../transfer/source.ts'
import type { Policy, ShareStatus } from '../transfer/status.ts'
import { Admission } from './admission.ts'
import { type Channel, PeerAbort } from './channel.ts'
import type { Claimant } from './claim.ts'
import { Connections } from './connections.ts'
import { senderHashOf, topicOf } from './derive.ts'
import { sayEnded } from './ending.ts'
import {
  checkPolicy,
  hasExpired,
  isStream,
  refuseApproval,
  restoreShare,
  withPolicy,
} from './restore-share.ts'
import { offerIdOf, type PreparedOffer, prepareOffer } from './offer.ts'
import { holdLeases } from '../leases.ts'
import { DrawLimit } from './phrase.ts'
import { shareFormat, type ShareRecord } from './records.ts'
import { type Guest, Roster, setCheck } from './roster.ts'
import { type ServedShare, serveConnection } from './serve-connection.ts'
import type { Leaving, PrivateShare, PrivateShareOptions } from './share-handle.ts'
import { ThumbnailSupply } from './thumbnails.ts'

/** How often a share with an expiry looks at the clock, which a sleeping machine's timers do not follow. */
const REVIEW_MS = 60_000

/**
 * Puts up a private share. Resolves before it is announced, and keeps trying while the network is
 * down. Rejects only for a source or a policy that is not valid.
 */
export async function openShare(
  network: Network,
  source: Source,
  options: PrivateShareOptions = {},
): Promise<PrivateShare> {
  const offer = prepareOffer(source.entries)
  await loadHasher()
  const old = shareFormat.decode(options.saved)
  const withdrawn = old?.copy && (await options.copy?.isWithdrawn?.(toHex(old.secret)))
  return new RunningShare(
    network,
    source,
    offer,
    withdrawn ? { ...options, saved: undefined } : options,
  )
}

class RunningShare implements PrivateShare {
  readonly #network: Network
  readonly #options: PrivateShareOptions
  readonly #record: ShareRecord
  readonly #invite: Pick<ShareStatus, 'code' | 'fragment' | 'earlier'>
  readonly #served: ServedShare
  readonly #roster: Roster
  readonly #admission: Admission
  readonly #over = new AbortController()
  readonly #closed = deferred<ShareStatus>()
  readonly #connections = new Connections()
  readonly #released: Promise<void>
  #state: ShareStatus['state'] = 'announcing'
  #error: FerryError | undefined
  #awaiting: ErrorInfo | undefined
  /** What a copy is made from. */
  #source: Source
  #copy: Copy | undefined
  /** Resolves once the keeper has been told all that is due. */
  #farewell = Promise.resolve()
  #expiry: ReturnType<typeof setTimeout> | undefined

  constructor(
    network: Network,
    source: Source,
    offer: PreparedOffer,
    options: PrivateShareOptions,
  ) {
    this.#network = network
    this.#options = options
    this.#source = source
    const { saved, policy, leave, courier } = options
    const { record, earlier } = restoreShare(offer, saved, policy, leave?.keeper)
    if (leave) refuseApproval(record.policy)
    const { secret, words } = (this.#record = record)
    const keys = keyPair(record.seed)
    this.#invite = {
      code: words.join('-'),
      fragment: encodeLink(secret, record.named ? senderHashOf(secret, keys.publicKey) : undefined),
      ...(earlier && { earlier }),
    }
    this.#roster = new Roster(() => this.#report(), options.onHash)
    const mayReplace = options.attended === true && !isStream(offer)
    const admission = (this.#admission = new Admission(record, this.#roster, mayReplace))
    this.#served = {
      source: isStream(offer) && leave ? withheld(source) : source,
      offer,
      credentials: record,
      guard: {
        isClosed: () => courier !== undefined || record.failedAttempts >= MAX_CODE_ATTEMPTS,
        fail: () => {
          record.failedAttempts++
          this.#review()
        },
      },
      draws: new DrawLimit(),
      thumbnails: options.thumbnails ? new ThumbnailSupply() : undefined,
      replyKeys: options.replyKeys,
      direct: network.direct && { transport: network.direct, keys, serve: (it) => this.#serve(it) },
      isOpenToAll: () => !record.policy.approve && !admission.refusal(),
      arrive: (claimant, channel) => this.#arrive(claimant, channel),
      accepted: (guest) => {
        admission.grant(guest)
        const placed = this.#copy?.place(guest.token) ?? Promise.resolve()
        this.#review()
        return placed
      },
      served: (guest) => this.#delivered(guest),
      finished: (claimant) => this.#finished(claimant),
      failed: (guest, error) => this.#failed(guest, error),
    }

    const { ready, released } = holdLeases(
      network,
      [
        () => network.listen(keys, (connection) => this.#connected(connection)),
        () => network.announce(topicOf({ kind: 'link', secret }), keys),
        ...(courier ? [] : [() => network.announce(topicOf({ kind: 'code', words }), keys)]),
      ],
      this.#over.signal,
    )
    this.#released = released
    ready
      .then(() => {
        if (this.#state === 'announcing') this.#state = 'open'
        this.#report()
        const { direct } = this.#served
        if (direct) prepareDirect(direct, offer.entries)
        return courier?.run(this.#invite.fragment, (why) => this.#await(why), this.#over.signal)
      })
      .catch((error: FerryError) => this.#close(error))

    for (const holder of record.holders) {
      const guest = this.#roster.add(holder)
      guest.holder = true
      guest.admitted = holder.admitted
      this.#roster.detach(guest, () => this.#whyAway())
    }
    if (this.#isCopied) this.#startCopy({ ...record.copy!, ...leave })
    else if (leave) this.leave(leave)
    this.#review()
  }

  get status(): ShareStatus {
    const { failedAttempts, policy, served } = this.#record
    return {
      state: this.#state,
      ...this.#invite,
      failedAttempts,
      policy,
      ...(this.#copy && { copy: this.#copy.status }),
      editable:
        !this.#options.courier &&
        !this.#record.copy &&
        served === 0 &&
        !this.#roster.guests.some(({ holder }) => holder),
      ...(this.#awaiting && { awaiting: this.#awaiting }),
      transfers: this.#roster.transfers,
      ...(this.#error ? { error: this.#error.info } : {}),
    }
  }

  get closed(): Promise<ShareStatus> {
    return this.#closed.promise
  }

  get #isCopied(): boolean {
    return (this.#record.copy?.stage ?? 'off') !== 'off'
  }

  setPolicy(policy: Policy): void {
    if (this.#isCopied) return this.#report()
    const stricter = policy.approve && !this.#record.policy.approve
    Object.assign(
      this.#record,
      withPolicy(this.#record, checkPolicy(policy, isStream(this.#served.offer))),
    )
    if (stricter) this.#roster.withdrawAdmissions()
    for (const guest of this.#roster.guests) {
      if (!policy.approve && !guest.replacing) guest.approval.resolve()
    }
    this.#review()
  }

  setSource(source: Source): boolean {
    const offer = prepareOffer(source.entries)
    const same = equal(offer.digest, this.#served.offer.digest)
    if (this.#state === 'closed' || !(same || this.status.editable)) return false
    this.#record.offerId = offerIdOf(this.#record.secret, offer.digest)
    Object.assign(this.#served, { source, offer })
    this.#source = source
    if (!same) this.#served.thumbnails &&= new ThumbnailSupply()
    // Everyone comes back by themselves: to the new offer, or to have what they hold checked.
    for (const guest of this.#roster.guests) setCheck(guest, undefined)
    void this.#connections.abort(new FerryError('connection-lost'))
    this.#review()
    return true
  }

  addThumbnail(index: number, jpeg: Uint8Array): void {
    this.#served.thumbnails?.add(index, jpeg)
  }

  endThumbnails(): void {
    this.#served.thumbnails?.complete()
  }

  leave(leaving: Leaving): void {
    if (this.#state === 'closed' || this.#isCopied) return
    refuseApproval(this.#record.policy)
    this.#startCopy({ ...leaving, stage: 'leaving' })
    this.#review()
  }

  stopLeaving(): void {
    if (this.#state === 'closed' || !this.#copy?.status.stoppable) return
    this.#farewell = this.#copy.finish('abandoned')
    this.#copy = undefined
    this.#record.copy!.stage = 'off'
    this.#review()
  }

  stepAside(): void {
    if (this.#state === 'closed') return
    const interrupted = new FerryError('interrupted')
    this.#shut(interrupted, new FerryError('connection-lost'), this.#copy?.stepAside())
  }

  approve(transfer: number, phrase: string, approved: boolean): void {
    const guest = this.#roster.byId(transfer)
    if (!guest || guest.admitted || guest.tracker.status.checkPhrase !== phrase) return
    if (approved) this.#admission.approve(guest)
    else this.#roster.dismiss(guest, new FerryError('not-approved'))
    this.#review()
  }

  stop(transfer: number): void {
    const guest = this.#roster.byId(transfer)
    if (guest) this.#end(guest, new FerryError('cancelled'), true)
  }

  close(): void {
    this.#close(new FerryError('cancelled'))
  }

  #startCopy(plan: NonNullable<ShareRecord['copy']>): void {
    this.#record.copy = plan
    const { offer, thumbnails } = this.#served
    const read: Source['read'] = (...range) => this.#source.read(...range)
    const share = {
      ...{ record: this.#record, fragment: this.#invite.fragment, offer, thumbnails },
      source: isStream(offer) ? this.#source : { entries: offer.entries, read },
      holders: () => this.#roster.holders,
      onStage: () => this.#review(),
      onStatus: () => this.#report(),
      onUnplaced: (token: string) => this.#admission.unplace(token),
      onEnded: (why: ParcelEnding) => this.#copyEnded(why),
      onWithdrawn: () => this.close(),
      onFailed: (error: FerryError) => {
        if (error.code.startsWith('source-')) return this.#close(error)
        // What the keeper has served still counts.
        if (error.code === 'parcel-lost')
          this.#record.served = Math.max(this.#record.served, this.#copy!.status.served)
        this.#review()
      },
    }
    this.#copy = new Copy(this.#network, share, this.#options.copy ?? {}, this.#farewell)
  }

  /** The link ends with its copy. Whoever is receiving when that expires may finish, as ever. */
  #copyEnded(why: ParcelEnding): void {
    const error = new FerryError(why)
    if (why !== 'share-expired')
      return this.#close(why === 'share-taken' ? undefined : error, error)
    this.#record.policy = { ...this.#record.policy, expiresAt: Date.now() }
    this.#review()
  }

  #connected(connection: Connection): void {
    if (this.#state === 'closed') return connection.destroy()
    this.#serve(connection)
  }

  #serve(opened: Connection | Channel): void {
    this.#connections.add(opened, (channel) => serveConnection(channel, this.#served))
  }

  #arrive(claimant: Claimant, channel: Channel): Guest {
    this.#connections.know(channel)
    const guest = this.#admission.arrive(claimant, channel)
    // Whoever waited for its place has none now.
    if (guest.holder) this.#admission.enforce()
    return guest
  }

  #finished(claimant: Claimant): void {
    const guest = this.#roster.find(claimant)
    // A bare token proves nothing, so it counts only if this run is known to have sent everything.
    if (!guest?.holder || (guest.midway ?? !claimant.signed)) return
    void guest.channel?.abort(new FerryError('connection-lost'))
    const { bytes, total } = guest.tracker.status.progress
    guest.tracker.stored(total ?? bytes)
    this.#delivered(guest)
  }

  #delivered(guest: Guest): void {
    this.#record.served++
    this.#roster.remove(guest)
    guest.tracker.enter('done', guest.contact ? { contact: guest.contact } : {})
    this.#review()
  }

  #failed(guest: Guest, error: FerryError): void {
    if (error instanceof PeerAbort ? error.resumable : error.code === 'connection-lost') {
      this.#roster.detach(guest, error instanceof PeerAbort ? error.code : () => this.#whyAway())
    } else if (error.code.startsWith('source-') && !(error instanceof PeerAbort)) this.#close(error)
    else if (!guest.holder && error.code === 'receiver-left') this.#roster.detach(guest, error.code)
    else this.#end(guest, error)
  }

  #whyAway(): ErrorCode {
    return this.#network.status.error?.code ?? 'receiver-left'
  }

  /** A share for one receiver ends with that receiver's transfer, unless it is to wait for another try. */
  #end(guest: Guest, error: FerryError, stopped = false): void {
    this.#roster.dismiss(guest, error, stopped)
    const alone = !this.#roster.guests.some((other) => other.admitted || other.replacing)
    const own = guest.admitted && !error.code.startsWith('share-')
    const spent = guest.holder && isStream(this.#served.offer)
    const waits = !stopped && (this.#isCopied || (this.#options.attended && !spent))
    if (this.#record.policy.downloads === 1 && own && alone && !waits)
      this.#close(error, new FerryError('cancelled'))
    else this.#review()
  }

  /** Follows every change to the record: turns away whoever now has no place, and closes if spent. */
  #review(): void {
    if (this.#state === 'closed') return
    const { policy, served } = this.#record
    const refusal = this.#admission.refusal()
    this.#admission.enforce()
    const { holders } = this.#roster
    if (refusal && holders.length === 0) {
      return this.#close(served >= (policy.downloads ?? 1) ? undefined : refusal, refusal)
    }
    clearTimeout(this.#expiry)
    if (policy.expiresAt !== null) {
      const delay = hasExpired(policy)
        ? REVIEW_MS
        : Math.min(REVIEW_MS, policy.expiresAt - Date.now())
      this.#expiry = setTimeout(() => this.#review(), delay)
    }
    // Once a copy is left, the same files are a new share: this one no longer needs its sender.
    const needed = !this.#copy?.isLeft
    this.#options.onSave?.(needed ? shareFormat.encode({ ...this.#record, holders }) : null)
    this.#copy?.review()
    this.#report()
  }

  /** `told` is what anyone still connected hears. */
  #close(error: FerryError | undefined, told = error!): void {
    if (this.#state === 'closed') return
    const revoked = error?.code === 'cancelled'
    // While a keeper may have the parcel, it is for the keeper to say when the link has ended.
    const kept = this.#record.copy?.stage === 'handed'
    const outlived = kept && error?.code.startsWith('source-')
    const ended = told.code === 'share-expired' ? told.code : error ? 'abandoned' : 'share-taken'
    const farewell = revoked ? this.#copy?.revoke() : this.#copy?.finish(ended)
    this.#options.onSave?.(null)
    const said = kept ? undefined : sayEnded(this.#network, this.#record, error)
    this.#shut(error, outlived ? new FerryError('connection-lost') : told, farewell, said)
  }

  #shut(error: FerryError | undefined, told: FerryError, ...lastWords: unknown[]): void {
    this.#state = 'closed'
    this.#error = error
    clearTimeout(this.#expiry)
    this.#over.abort()
    for (const guest of this.#roster.guests) this.#roster.dismiss(guest, told)
    const gone = this.#connections.abort(told)
    this.#report()
    const pending = [this.#released, this.#farewell, ...lastWords, gone]
    void Promise.allSettled(pending).then(() => this.#closed.resolve(this.status))
  }

  #await(why: ErrorInfo | undefined): void {
    if (this.#state === 'closed' || why?.code === this.#awaiting?.code) return
    this.#awaiting = why
    this.#report()
  }

  #report(): void {
    const { status } = this
    this.#options.courier?.follow(status)
    this.#options.onStatus?.(status)
  }
}

/** A stream is read once, and its copy takes it. Whoever comes meanwhile waits, and is served from that. */
function withheld({ entries }: Source): Source {
  return { entries, read: () => deferred<Uint8Array>().promise }
}
