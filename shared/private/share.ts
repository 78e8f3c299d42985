import { deferred } from '../async.ts'
import { type ErrorCode, FerryError } from '../errors.ts'
import { loadHasher } from '../hash/blake3.ts'
import { encodeLink } from '../invite/invite.ts'
import { keyPair } from '../keys.ts'
import { EXPIRY_GRACE_MS, MAX_CODE_ATTEMPTS, MAX_STRANGERS } from '../limits.ts'
import type { Connection, Network } from '../network.ts'
import type { Share, ShareOptions } from '../transfer/handles.ts'
import type { Source } from '../transfer/source.ts'
import type { Policy, ShareStatus } from '../transfer/status.ts'
import { Channel, PeerAbort } from './channel.ts'
import type { Claimant } from './claim.ts'
import { senderHashOf, topicOf } from './derive.ts'
import { checkPolicy, hasExpired, restoreShare, withPolicy } from './restore-share.ts'
import { type PreparedOffer, prepareOffer } from './offer.ts'
import { holdLeases } from '../leases.ts'
import { DrawLimit } from './phrase.ts'
import { shareFormat, type ShareRecord } from './records.ts'
import { type Guest, Roster } from './roster.ts'
import { type ServedShare, serveConnection } from './serve-connection.ts'

/** How often a share with an expiry looks at the clock, which a sleeping machine's timers do not follow. */
const REVIEW_MS = 60_000

export interface PrivateShareOptions extends ShareOptions {
  /** What `onSave` last gave for these files, to keep their invite. */
  saved?: Uint8Array
  /** A record to keep safe, as it holds the share's secrets; or null once there is none to keep. */
  onSave?: (record: Uint8Array | null) => void
}

/**
 * Puts up a private share. Resolves before it is announced, and keeps trying while the network is
 * down. Rejects only for a source or a policy that is not valid.
 */
export async function openShare(
  network: Network,
  source: Source,
  options: PrivateShareOptions = {},
): Promise<Share> {
  const offer = prepareOffer(source.entries)
  await loadHasher()
  return new PrivateShare(network, source, offer, options)
}

class PrivateShare implements Share {
  readonly #network: Network
  readonly #options: PrivateShareOptions
  readonly #record: ShareRecord
  readonly #invite: Pick<ShareStatus, 'code' | 'fragment' | 'earlier'>
  readonly #forConnections: ServedShare
  readonly #roster: Roster
  readonly #over = new AbortController()
  readonly #closed = deferred<ShareStatus>()
  readonly #connections = new Map<Channel, Promise<void>>()
  /** Connections that have yet to claim a place, oldest first. */
  readonly #strangers = new Set<Channel>()
  readonly #released: Promise<void>
  #state: ShareStatus['state'] = 'announcing'
  #error: FerryError | undefined
  #expiry: ReturnType<typeof setTimeout> | undefined

  constructor(
    network: Network,
    source: Source,
    offer: PreparedOffer,
    options: PrivateShareOptions,
  ) {
    this.#network = network
    this.#options = options
    const { record, earlier } = restoreShare(offer, options.saved, options.policy)
    const { secret, words } = (this.#record = record)
    const keys = keyPair(record.seed)
    this.#invite = {
      code: words.join('-'),
      fragment: encodeLink(secret, record.named ? senderHashOf(secret, keys.publicKey) : undefined),
      ...(earlier && { earlier }),
    }
    this.#roster = new Roster(() => this.#report(), options.onHash)
    this.#forConnections = {
      source,
      offer,
      credentials: record,
      guard: {
        isClosed: () => record.failedAttempts >= MAX_CODE_ATTEMPTS,
        fail: () => {
          record.failedAttempts++
          this.#review()
        },
      },
      draws: new DrawLimit(),
      isOpenToAll: () => !record.policy.approve && !this.#refusal(),
      arrive: (claimant, channel) => this.#arrive(claimant, channel),
      accepted: (guest) => this.#accepted(guest),
      served: (guest) => this.#served(guest),
      finished: (claimant) => this.#finished(claimant),
      failed: (guest, error) => this.#failed(guest, error),
    }

    const { ready, released } = holdLeases(
      network,
      [
        () => network.listen(keys, (connection) => this.#connected(connection)),
        () => network.announce(topicOf({ kind: 'link', secret }), keys),
        () => network.announce(topicOf({ kind: 'code', words }), keys),
      ],
      this.#over.signal,
    )
    this.#released = released
    ready.then(
      () => {
        if (this.#state === 'announcing') this.#state = 'open'
        this.#report()
      },
      (error: FerryError) => this.#close(error),
    )

    for (const holder of record.holders) {
      const guest = this.#roster.add(holder)
      guest.holder = true
      guest.admitted = holder.admitted
      this.#roster.detach(guest, () => this.#whyAway())
    }
    this.#review()
  }

  get status(): ShareStatus {
    const { failedAttempts, policy } = this.#record
    return {
      state: this.#state,
      ...this.#invite,
      failedAttempts,
      policy,
      transfers: this.#roster.transfers,
      ...(this.#error ? { error: this.#error.info } : {}),
    }
  }

  get closed(): Promise<ShareStatus> {
    return this.#closed.promise
  }

  setPolicy(policy: Policy): void {
    const stricter = policy.approve && !this.#record.policy.approve
    Object.assign(
      this.#record,
      withPolicy(this.#record, checkPolicy(policy, this.#forConnections.offer)),
    )
    if (stricter) this.#roster.withdrawAdmissions()
    if (!policy.approve) for (const guest of this.#roster.guests) guest.approval.resolve()
    this.#review()
  }

  approve(transfer: number, phrase: string, approved: boolean): void {
    const guest = this.#roster.byId(transfer)
    if (!guest || guest.admitted || guest.tracker.status.checkPhrase !== phrase) return
    if (approved) return guest.approval.resolve()
    this.#dismiss(guest, new FerryError('not-approved'))
    this.#review()
  }

  stop(transfer: number): void {
    const guest = this.#roster.byId(transfer)
    if (guest) this.#end(guest, new FerryError('cancelled'), true)
  }

  close(): void {
    this.#close(new FerryError('cancelled'))
  }

  #connected(connection: Connection): void {
    if (this.#state === 'closed') return connection.destroy()
    // The oldest gives way, so that idle strangers cannot keep a receiver out.
    const [oldest] = this.#strangers
    if (oldest && this.#strangers.size >= MAX_STRANGERS) {
      this.#strangers.delete(oldest)
      void oldest.abort(new FerryError('connection-lost'))
    }
    const channel = new Channel(connection)
    this.#strangers.add(channel)
    const ended = serveConnection(channel, this.#forConnections).then(() => {
      this.#strangers.delete(channel)
      this.#connections.delete(channel)
    })
    this.#connections.set(channel, ended)
  }

  /** Why someone who holds no download cannot have one. */
  #refusal(): FerryError | null {
    const { policy, served } = this.#record
    if (this.#state === 'closed') return new FerryError('cancelled')
    if (hasExpired(policy)) return new FerryError('share-expired')
    const full = served + this.#roster.holders.length >= (policy.downloads ?? Infinity)
    return full ? new FerryError('share-taken') : null
  }

  #arrive(claimant: Claimant, channel: Channel): Guest {
    this.#strangers.delete(channel)
    const known = this.#roster.find(claimant)
    // The claim of a receiver that was killed may come after that of its next run.
    if (known?.channel && known.channel.serial > channel.serial) {
      throw new FerryError('connection-lost')
    }
    const refusal = known?.holder ? null : this.#refusal()
    if (refusal) throw refusal
    const guest = known ?? this.#roster.add(claimant)
    guest.signed = claimant.signed
    // A client that does not sign shows its token to anyone who holds the link, so that proves nothing.
    guest.admitted = !this.#record.policy.approve || (guest.admitted && claimant.signed)
    this.#roster.attach(guest, channel)
    return guest
  }

  #accepted(guest: Guest): void {
    const refusal = guest.holder ? null : this.#refusal()
    if (refusal) throw refusal
    guest.holder = true
    this.#review()
  }

  #finished(claimant: Claimant): void {
    const guest = this.#roster.find(claimant)
    // A bare token proves nothing, so it counts only if this run is known to have sent everything.
    if (!guest?.holder || (guest.midway ?? !claimant.signed)) return
    void guest.channel?.abort(new FerryError('connection-lost'))
    const { bytes, total } = guest.tracker.status.progress
    guest.tracker.stored(total ?? bytes)
    this.#served(guest)
  }

  #served(guest: Guest): void {
    this.#record.served++
    this.#roster.remove(guest)
    guest.tracker.enter('done')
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

  /** A share for one receiver ends with that receiver's transfer. */
  #end(guest: Guest, error: FerryError, bar = false): void {
    this.#dismiss(guest, error, bar)
    const alone = !this.#roster.guests.some((other) => other.admitted)
    const own = guest.admitted && !error.code.startsWith('share-')
    if (this.#record.policy.downloads === 1 && own && alone)
      this.#close(error, new FerryError('cancelled'))
    else this.#review()
  }

  #dismiss(guest: Guest, error: FerryError, bar = false): void {
    void guest.channel?.abort(error)
    this.#roster.remove(guest, bar)
    guest.tracker.fail(error.info)
  }

  /** Follows every change to the record: turns away whoever now has no place, and closes if spent. */
  #review(): void {
    if (this.#state === 'closed') return
    const { policy, served } = this.#record
    const refusal = this.#refusal()
    if (refusal) {
      for (const guest of this.#roster.guests) {
        if (!guest.holder) {
          void guest.channel?.abort(refusal)
          this.#roster.detach(guest, refusal.code)
        } else if (
          hasExpired(policy) &&
          !guest.channel &&
          Date.now() - guest.leftAt >= EXPIRY_GRACE_MS
        ) {
          this.#dismiss(guest, refusal)
        }
      }
    }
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
    this.#options.onSave?.(shareFormat.encode({ ...this.#record, holders }))
    this.#report()
  }

  /** `told` is what anyone still connected hears. */
  #close(error: FerryError | undefined, told = error!): void {
    if (this.#state === 'closed') return
    this.#state = 'closed'
    this.#error = error
    clearTimeout(this.#expiry)
    this.#over.abort()
    for (const guest of this.#roster.guests) this.#dismiss(guest, told)
    for (const channel of this.#connections.keys()) void channel.abort(told)
    this.#options.onSave?.(null)
    this.#report()
    void Promise.all([this.#released, ...this.#connections.values()]).then(() => {
      this.#closed.resolve(this.status)
    })
  }

  #report(): void {
    this.#options.onStatus?.(this.status)
  }
}
