/**
 * The copy that a running share leaves with a keeper. Until it is handed over, the share alone gives
 * out downloads. From then on the keeper does, and the share asks it before serving anyone.
 */
import { abortable, backoff, Bell, type Deferred, deferred, ignore, sleep } from '../async.ts'
import { withTimeout } from '../async.ts'
import { EMPTY, fromHex, toHex } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { keyPair } from '../keys.ts'
import { pause } from '../leases.ts'
import type { KeyPair, Network } from '../network.ts'
import { PeerAbort } from '../private/channel.ts'
import type { Body } from '../private/messages.ts'
import type { PreparedOffer } from '../private/offer.ts'
import type { ShareRecord } from '../private/records.ts'
import { Selection } from '../private/selection.ts'
import type { ThumbnailSupply } from '../private/thumbnails.ts'
import type { Source } from '../transfer/source.ts'
import type { CopyStatus } from '../transfer/status.ts'
import { Tracker } from '../transfer/tracker.ts'
import { ChunkCipher, type NewAead } from './chunks.ts'
import { isRefusal, type KeeperLine, type ParcelView, withKeeper } from './keeper-line.ts'
import { describeEntries, type LeftParcel, withView } from './left.ts'
import { isEnding, type ParcelEnding, type Tally } from './messages.ts'
import { makeTicket, parcelIdOf, readerKeys } from './proofs.ts'
import { ParcelUpload } from './upload.ts'

const POLL_MS = 3000
/** A connection that has lasted longer than any wait for an answer was no failure, even with nothing to send. */
const SOUND_MS = 150_000
/** How long a share that closes tries to tell the keeper. */
const FAREWELL_MS = 4000

/** What a front end provides so that its shares can leave copies. */
export interface CopyOptions {
  aead?: NewAead
  /** The keeper's token, if it needs one. */
  token?(keeper: Uint8Array): string | undefined
  /** Stores the record of a parcel in place of the last. With `forget`, deletes it. */
  onLeft?(left: LeftParcel, forget: boolean): void
  /** Whether the link with this secret, in hex, has been revoked or has ended, going by those records. */
  isWithdrawn?(secret: string): Promise<boolean>
  /** How long an upload may gain nothing before it fails. Without it, there is no limit. */
  stallTimeoutMs?: number
}

/** The share, as its copy sees it. */
export interface CopiedShare {
  record: ShareRecord
  fragment: string
  source: Source
  offer: PreparedOffer
  thumbnails: ThumbnailSupply | undefined
  holders(): ShareRecord['holders']
  /** `record.copy` has changed, and must be saved. */
  onStage(): void
  onStatus(): void
  /** The keeper has no place for this holder. */
  onUnplaced(token: string): void
  onEnded(why: ParcelEnding): void
  onWithdrawn(): void
  onFailed(error: FerryError): void
}

export class Copy {
  readonly #network: Network
  readonly #share: CopiedShare
  readonly #options: CopyOptions
  readonly #plan: NonNullable<ShareRecord['copy']>
  readonly #owner: KeyPair
  readonly #tracker: Tracker
  readonly #over = new AbortController()
  readonly #changed = new Bell()
  /** Holders whose place the keeper has yet to confirm, and those whose place it has. */
  readonly #asking = new Map<string, Deferred<void>>()
  #placed = new Set<string>()
  #left: LeftParcel
  #upload: ParcelUpload | undefined
  /** The last tally that the keeper has answered, as text. */
  #told = ''
  /** The keeper has said, on this connection, that it has no whole parcel. */
  #isMissing = false
  /** It had some of it from an earlier run. */
  #isBegun = false
  #error: FerryError | undefined

  /** It starts once `after` has settled. */
  constructor(network: Network, share: CopiedShare, options: CopyOptions, after: Promise<void>) {
    const { secret, seed, policy, served } = share.record
    this.#network = network
    this.#share = share
    this.#options = options
    this.#plan = share.record.copy!
    this.#owner = keyPair(seed)
    this.#tracker = new Tracker(0, () => share.onStatus())
    this.#left = {
      version: 1,
      id: toHex(parcelIdOf(readerKeys(secret).publicKey)),
      fragment: share.fragment,
      secret: toHex(secret),
      seed: toHex(seed),
      keeper: toHex(this.#plan.keeper),
      ...describeEntries(share.offer.entries),
      bytes: Selection.all(share.offer.entries).total,
      ...{ state: 'unfinished', leftAt: Date.now(), expiresAt: null },
      ...{ downloads: policy.downloads, served },
    }
    options.onLeft?.(this.#left, false)
    after.then(() => this.#run()).catch((error: unknown) => this.#fail(toFerryError(error)))
  }

  get status(): CopyStatus {
    const { id, expiresAt, served } = this.#left
    const upload = this.#tracker.status
    return {
      id,
      state: this.#error ? 'failed' : upload.state === 'done' ? 'left' : 'leaving',
      upload,
      stoppable: this.#plan.stage === 'leaving',
      expiresAt,
      served,
      ...(this.#error && { error: this.#error.info }),
    }
  }

  get isLeft(): boolean {
    return this.status.state === 'left'
  }

  /** Resolves once a holder may be served. If it may not, `onUnplaced` is called in place of that. */
  place(token: string): Promise<void> {
    if (this.#plan.stage !== 'handed') return Promise.resolve()
    const asked = this.#asking.get(token) ?? deferred()
    this.#asking.set(token, asked)
    this.#changed.ring()
    // A keeper that is down need not hold up someone whom it could not refuse.
    const sure = this.#share.record.policy.downloads === null || this.#placed.has(token)
    return sure ? Promise.resolve() : asked.promise
  }

  /** The share's holders, or its count, may have changed. */
  review(): void {
    if (this.#isBehind()) this.#changed.ring()
  }

  /** Revokes the parcel. If the keeper cannot be told now, the record says that it is still to be. */
  revoke(): Promise<void> {
    this.#note({ ...this.#left, state: 'revoking' })
    return this.#lastWords((line) => line.ask({ type: 'drop', as: 'share-revoked' }))
  }

  /** The share has ended by itself. A parcel that is whole stays for as long as its own rules say. */
  finish(as: Body<'drop'>['as']): Promise<void> {
    if (this.#plan.stage === 'leaving' && as === 'abandoned')
      this.#options.onLeft?.(this.#left, true)
    else
      this.#note({ ...this.#left, served: Math.max(this.#left.served, this.#share.record.served) })
    const tally = this.#tally()
    return this.#lastWords((line, { state }) =>
      line.ask(state === 'kept' ? { type: 'tally', tally } : { type: 'drop', as }),
    )
  }

  /** The share goes away, and leaves all as it is. */
  async stepAside(): Promise<void> {
    const tally = this.#tally()
    if (!this.isLeft || !this.#isBehind()) return this.#stop()
    await this.#lastWords((line) => line.ask({ type: 'tally', tally }))
  }

  async #run(): Promise<void> {
    const { signal } = this.#over
    const { stallTimeoutMs = Infinity } = this.#options
    let outage = { since: Date.now(), failures: 0 }
    while (!signal.aborted) {
      this.#isMissing = false
      const before = { at: Date.now(), flushed: this.#upload?.flushed ?? 0 }
      try {
        return await withKeeper(this.#network, this.#plan.keeper, signal, (line) =>
          this.#talk(line),
        )
      } catch (thrown) {
        const error = toFerryError(thrown)
        if (signal.aborted) return
        if (this.#isFinal(error)) throw error
        const useful =
          (this.#upload?.flushed ?? 0) !== before.flushed || Date.now() - before.at > SOUND_MS
        if (useful) outage = { since: Date.now(), failures: 0 }
        const why = this.#network.status.error ?? { code: 'keeper-unreachable' }
        if (!this.isLeft && Date.now() - outage.since > stallTimeoutMs)
          throw new FerryError(why.code)
        const known = outage.failures > 1 || error.code === 'keeper-unreachable'
        this.#tracker.enter('reconnecting', known ? { error: why } : {})
        await pause(this.#network, backoff(outage.failures++, 20, 8000), signal).catch(ignore)
      }
    }
  }

  /** Trying again would not help. While the keeper may have the parcel, it stays in charge of the count. */
  #isFinal(error: FerryError): boolean {
    if (error instanceof PeerAbort && (!isRefusal(error) || isEnding(error.code))) return false
    if (this.#plan.stage === 'handed' && !this.#isMissing) return error.code === 'parcel-foreign'
    return (
      error instanceof PeerAbort ||
      /^(source-|parcel-|cannot-resume|incompatible|internal)/.test(error.code)
    )
  }

  async #talk(line: KeeperLine): Promise<void> {
    let view = await line.open(this.#share.record.secret, this.#owner)
    this.#isMissing = view.state !== 'kept'
    this.#isBegun ||= view.state !== 'none'
    if (this.#isMissing && !isEnding(view.state) && !this.isLeft) view = await this.#put(line)
    for (;;) {
      this.#over.signal.throwIfAborted()
      if (view.state !== 'kept') return this.#ended(view)
      this.#isMissing = false
      this.#kept(view)
      if (!this.#isBehind()) {
        const rested = new AbortController()
        const due = Promise.race([this.#changed.wait(), sleep(POLL_MS, rested.signal)])
        await line.channel.during(abortable(due, this.#over.signal)).finally(() => rested.abort())
      }
      view = await this.#tell(line)
    }
  }

  async #put(line: KeeperLine): Promise<ParcelView> {
    const { record, source, offer, thumbnails } = this.#share
    this.#upload ??= new ParcelUpload(
      {
        ...{ source, offer, owner: this.#owner },
        cipher: await ChunkCipher.load(record.secret, this.#owner.publicKey, this.#options.aead),
        pictures: () => thumbnails?.encoded() ?? Promise.resolve(EMPTY),
        handOver: () => this.#handOver(),
        terms: () => {
          const { expiresAt, downloads } = record.policy
          const left = Math.max(0, (expiresAt ?? Infinity) - Date.now())
          return { lifetime: Math.min(this.#plan.lifetime, left), downloads, tally: this.#tally() }
        },
      },
      this.#tracker,
    )
    const ticket = makeTicket(this.#owner, fromHex(this.#left.id), line.key, record.offerId)
    const view = await this.#upload.run(line.channel, {
      ticket,
      token: this.#options.token?.(line.key) ?? '',
    })
    if (view.state === 'kept' || isEnding(view.state)) return view
    throw new FerryError('connection-lost')
  }

  async #tell(line: KeeperLine): Promise<ParcelView> {
    const tally = this.#tally()
    const asked = new Map(this.#asking)
    const view = await line.ask({ type: 'tally', tally })
    this.#over.signal.throwIfAborted()
    if (view.state !== 'kept') return view
    this.#told = textOf(tally)
    this.#placed = new Set(view.holders.map(toHex))
    for (const token of tally.holders.map((holder) => toHex(holder.token))) {
      // One that has begun to ask meanwhile gets its answer next time.
      if (this.#placed.has(token)) asked.get(token)?.resolve()
      else if (asked.has(token) || !this.#asking.has(token)) this.#share.onUnplaced(token)
    }
    for (const token of asked.keys()) this.#asking.delete(token)
    return view
  }

  #tally(): Tally {
    const holders = this.#share.holders().map(({ token, signed }) => {
      return { token, signed, asks: this.#asking.has(toHex(token)) }
    })
    return { served: this.#share.record.served, holders }
  }

  #isBehind(): boolean {
    return this.#asking.size > 0 || textOf(this.#tally()) !== this.#told
  }

  #kept(view: ParcelView): void {
    const first = !this.isLeft
    const bytes = this.#left.bytes ?? this.#tracker.storedBytes
    this.#note(withView({ ...this.#left, bytes }, view))
    if (!first) return
    this.#upload = undefined
    this.#tracker.stored(bytes)
    this.#plan.stage = 'handed'
    this.#tracker.enter('done')
    this.#share.onStage()
  }

  #ended(view: ParcelView): void {
    this.#note(withView(this.#left, view))
    this.#isMissing = true
    if (!isEnding(view.state)) throw new FerryError('parcel-lost')
    // It was whole, though the word of that was lost, and has been collected since.
    if (view.state === 'share-taken') this.#tracker.enter('done')
    this.#stop()
    this.#share.onEnded(view.state)
  }

  #fail(error: FerryError): void {
    if (this.#over.signal.aborted) return
    this.#error = error
    if (this.#isFinal(error)) {
      const begun = this.#isBegun || this.isLeft || this.#tracker.storedBytes > 0
      if (!begun && this.#left.state === 'unfinished') this.#options.onLeft?.(this.#left, true)
      this.#plan.stage = 'off'
      for (const asked of this.#asking.values()) asked.resolve()
    }
    this.#stop()
    this.#share.onFailed(error)
  }

  /** A revocation from another tab or process finds nothing at the keeper until the upload has begun. */
  async #handOver(): Promise<void> {
    const withdrawn = await this.#options.isWithdrawn?.(this.#left.secret)
    this.#over.signal.throwIfAborted()
    if (withdrawn) this.#share.onWithdrawn()
    this.#over.signal.throwIfAborted()
    this.#plan.stage = 'handed'
    this.#share.onStage()
  }

  #note(left: LeftParcel): void {
    if (JSON.stringify(left) === JSON.stringify(this.#left)) return
    this.#left = left
    this.#options.onLeft?.(left, false)
    this.#share.onStatus()
  }

  #stop(): void {
    this.#over.abort(new FerryError('cancelled'))
    this.#tracker.fail(this.#error?.info ?? { code: 'cancelled' })
  }

  /** Never rejects. */
  async #lastWords(
    say: (line: KeeperLine, view: ParcelView) => Promise<ParcelView>,
  ): Promise<void> {
    this.#stop()
    const late = new AbortController()
    const telling = withKeeper(this.#network, this.#plan.keeper, late.signal, async (line) => {
      const view = await say(line, await line.open(this.#share.record.secret, this.#owner))
      const told = view.state === 'kept' || isEnding(view.state) || this.#left.state === 'revoking'
      if (told) this.#note(withView(this.#left, view))
    })
    await withTimeout(telling, FAREWELL_MS, () => new Error()).catch(ignore)
    late.abort()
  }
}

function textOf({ served, holders }: Tally): string {
  return [served, ...holders.map(({ token }) => toHex(token))].join()
}
