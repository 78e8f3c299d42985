/** A receiver from start to end: it finds the sender, shows the offer, and resumes after each drop. */
import { abortable, backoff, ignore, onAbort, sleep, withTimeout } from '../async.ts'
import { equal, randomBytes, toHex } from '../bytes.ts'
import { PathChooser } from '../direct/receiver.ts'
import { type ErrorCode, FerryError, toFerryError } from '../errors.ts'
import { loadHasher } from '../hash/blake3.ts'
import type { PrivateInvite } from '../invite/invite.ts'
import type { Network } from '../network.ts'
import { ParcelFeed } from '../parcel/feed.ts'
import type { FoundParcel } from '../parcel/find.ts'
import type { ParcelList } from '../parcel/list.ts'
import { ParcelReader } from '../parcel/reader.ts'
import type { Acceptance, Offer, ReceiveOptions } from '../transfer/handles.ts'
import type { Sink } from '../transfer/sink.ts'
import type { Entry } from '../transfer/source.ts'
import { EXPLAIN_MS, type TransferStatus } from '../transfer/status.ts'
import { Tracker } from '../transfer/tracker.ts'
import { prove } from './auth.ts'
import type { Channel } from './channel.ts'
import { makeClaim, type Pass, passFor, unsignedPassFor } from './claim.ts'
import { Download } from './download.ts'
import { findSender, type Found } from './find.ts'
import { readOffer } from './offer.ts'
import { UnseenPhrases } from './phrase.ts'
import { Pin } from './sender-pin.ts'
import { partialFormat, type PartialRecord } from './records.ts'
import { Selection } from './selection.ts'
import { ThumbnailFetcher } from './thumbnails.ts'

const FIND_MS = 10_000
const STALL_MS = 10 * 60_000
/** How long to seek a sender who was there a moment ago, and for a receipt if the network is down. */
const RECEIPT_MS = 5000
const RECEIPT_OFFLINE_MS = 30_000
/** How long a cancel waits for a sink that is stuck in a write. */
const STUCK_MS = 1000

/** The sender has withdrawn the share. */
const STOPPED: ErrorCode[] = ['peer-cancelled', 'share-ended', 'share-revoked', 'share-removed']

/** Failures after which what is held can be of no use. */
export const FINAL: ErrorCode[] = [
  ...STOPPED,
  'cancelled',
  'declined',
  'corrupt',
  'bad-peer',
  'source-changed',
  'cannot-resume',
  'too-large',
  'inbox-full',
]

/**
 * Fetches a private share, through any number of dropped connections. Resolves with the last status,
 * `done` or `failed`, and never rejects.
 */
export async function receiveShare(
  network: Network,
  invite: PrivateInvite,
  options: ReceiveOptions,
): Promise<TransferStatus> {
  const tracker = new Tracker(0, options.onStatus, options.onHash)
  const pin = Pin.load(invite, options)
  const phrases = new UnseenPhrases()
  for (let offers = 0; !tracker.ended; offers++) {
    if (offers > 1) await sleep(backoff(offers, 50, 2000), options.signal).catch(ignore)
    await new Receiver(network, options, tracker, phrases).run(pin)
  }
  return tracker.status
}

/** The sender changed its files before anything was sent. */
class OfferChanged extends FerryError {
  constructor() {
    super('source-changed')
  }
}

/** What is known of the share once it has first been reached. */
interface Contact extends Pick<Found, 'welcome' | 'peer'> {
  pin: Pin
  pass: Pass
  /** To try if the share is taken, since this receiver may be who took it before an update. */
  formerPass: Pass | null
  held: PartialRecord | null
}

/** The fetching of one offer. It ends the tracker, unless the sender has put another offer in its place. */
class Receiver {
  readonly #network: Network
  readonly #options: ReceiveOptions
  readonly #tracker: Tracker
  readonly #phrases: UnseenPhrases
  readonly #over = new AbortController()
  #channel: Channel | undefined
  /** Set while the last to answer was a keeper. */
  #parcel: FoundParcel | undefined
  #reader: ParcelReader | undefined
  #list: ParcelList | undefined
  #sink: Sink | undefined
  /** Set once the offer is whole. It resolves when that is accepted. */
  #accepted: Promise<Download> | undefined
  #download: Download | undefined
  #thumbnails: ThumbnailFetcher | undefined
  #paths: PathChooser | undefined

  constructor(network: Network, options: ReceiveOptions, tracker: Tracker, phrases: UnseenPhrases) {
    this.#phrases = phrases
    this.#network = network
    this.#options = options
    this.#tracker = tracker
  }

  async run(pin: Promise<Pin>): Promise<void> {
    const { signal } = this.#options
    const release = onAbort(signal, () => {
      this.#over.abort(
        signal?.reason instanceof FerryError ? signal.reason : new FerryError('cancelled'),
      )
    })
    this.#tracker.enter('connecting')
    loadHasher().catch(ignore)
    const work = pin.then((loaded) => this.#transfer(loaded))
    try {
      const contact = await abortable(work, this.#over.signal)
      this.#tracker.enter(
        'done',
        this.#download!.contact ? { contact: this.#download!.contact } : {},
      )
      await this.#sendReceipt(contact).catch(ignore)
    } catch (thrown) {
      await this.#giveUp(toFerryError(thrown), work)
    }
    release()
    this.#over.abort()
    void this.#paths?.take()?.channel.abort(new FerryError('connection-lost'))
  }

  async #giveUp(error: FerryError, work: Promise<unknown>): Promise<void> {
    this.#over.abort(error)
    const keep = !FINAL.includes(error.code)
    // Before accepting, nothing is held that a second run would need to be known by.
    const resumable = keep && (!this.#sink || !!(this.#sink.journal ?? this.#options.identity))
    const told = this.#channel?.abort(error, resumable)
    const settled = new AbortController()
    void work.catch(ignore).then(() => settled.abort())
    await sleep(STUCK_MS, settled.signal).catch(ignore)
    const stopped = STOPPED.includes(error.code) && this.#download?.started
    // If keeping them fails, they stay where they are.
    const kept = stopped ? await this.#download!.keepWhole().catch(() => null) : undefined
    this.#download?.stop()
    if (!kept?.files) await this.#sink?.abort(keep || kept === null)
    if (error instanceof OfferChanged) return
    this.#tracker.enter('failed', { error: error.info, ...(kept && { kept }) })
    await told
  }

  async #transfer(pin: Pin): Promise<Contact> {
    const { patient, stallTimeoutMs = STALL_MS } = this.#options
    let found = this.#take(await this.#find(pin))
    if (this.#tracker.status.state === 'waiting') this.#tracker.enter('connecting')
    const contact = await this.#meet(found, pin)
    this.#paths = this.#pathChooser(contact)
    let failures = 0
    let lostAt = 0
    for (;;) {
      const before = { at: Date.now(), bytes: this.#download?.bytes ?? 0 }
      const { channel, parcel } = found
      try {
        await (parcel ? this.#collect(parcel, contact) : this.#session(found, contact))
        return contact
      } catch (thrown) {
        const error = toFerryError(thrown)
        if (error.code === 'share-taken' && contact.formerPass && !this.#accepted) {
          void channel.abort(error)
          ;[contact.pass, contact.formerPass] = [contact.formerPass, null]
          found = await this.#reconnect(contact, RECEIPT_MS).catch(() => Promise.reject(error))
          continue
        }
        if (error.code !== 'connection-lost') throw error
        void channel.abort(error)
      }
      this.#tracker.interrupt()
      const ready = this.#paths?.take()
      if (ready) {
        found = this.#take(ready)
        continue
      }
      // Connections that die at once, with nothing gained, count as one outage.
      const useful =
        (this.#download?.bytes ?? 0) > before.bytes || Date.now() - before.at > EXPLAIN_MS
      if (useful || lostAt === 0) [failures, lostAt] = [0, Date.now()]
      if (failures++ > 0) await sleep(backoff(failures, 50, 5000), this.#over.signal)
      const timeoutMs = patient ? null : lostAt + stallTimeoutMs - Date.now()
      found = await this.#reconnect(contact, timeoutMs)
    }
  }

  #take(found: Found): Found {
    this.#channel = found.channel
    this.#parcel = found.parcel
    this.#tracker.via(found.channel.isDirect)
    return found
  }

  #pathChooser({ welcome, peer, pin, pass }: Contact): PathChooser | undefined {
    const network = this.#network
    // A claim that is not signed would have to be approved anew on each connection.
    if (!network.direct || !pass.seed) return undefined
    const same = (found: Found): Found => {
      if (equal(found.welcome.offerId, welcome.offerId)) return found
      void found.channel.abort(new FerryError('connection-lost'))
      throw new FerryError('source-changed')
    }
    const search = { timeoutMs: FIND_MS, lenient: true, known: peer, hasOffer: true }
    return new PathChooser(network.direct, this.#tracker, {
      async greet(channel) {
        const hello = await channel.expect('hello')
        return same({ channel, peer, welcome: await prove(channel, hello, pin.invite, true) })
      },
      findFirst: (signal) =>
        findSender(network, pin, { ...search, signal, only: 'sender' }).then(same),
    })
  }

  /** The first contact. If it is not whom an earlier run met, that one is sought in its place. */
  async #find(pin: Pin): Promise<Found> {
    const { patient, findTimeoutMs } = this.#options
    // A limit that the caller has set holds, whatever a peer does.
    const limit = {
      timeoutMs: findTimeoutMs ?? FIND_MS,
      lenient: patient || findTimeoutMs === undefined,
    }
    const explain = ({ code, info }: FerryError): void => {
      if (code !== this.#tracker.status.error?.code) this.#tracker.enter('waiting', { error: info })
    }
    for (let rivals = false; ; rivals = true) {
      const onWaiting = patient && !rivals ? explain : undefined
      const options = { signal: this.#over.signal, ...limit, hasOffer: false, onWaiting }
      const found = await findSender(this.#network, pin, options).catch((error: FerryError) => {
        throw rivals && !options.signal.aborted ? new FerryError('other-sender') : error
      })
      if (pin.settle(found.welcome.secret, found.peer.publicKey)) return found
      void found.channel.abort(new FerryError('connection-lost'))
    }
  }

  async #meet({ welcome, peer }: Found, pin: Pin): Promise<Contact> {
    const { recall, identity } = this.#options
    const { secret, offerId } = welcome
    const record = partialFormat.decode(await recall?.(toHex(offerId)))
    const own =
      record &&
      equal(record.secret, secret) &&
      equal(record.sender ?? peer.publicKey, peer.publicKey)
    if (own) {
      const pass = { token: record.token, seed: record.seed }
      return { welcome, peer, pin, pass, formerPass: null, held: record }
    }
    const pass = passFor(secret, peer.publicKey, identity ?? randomBytes(16))
    // A link that names its sender never settles for an unsigned claim.
    const formerPass = identity && !pin.isNamed ? unsignedPassFor(secret, identity) : null
    return { welcome, peer, pin, pass, formerPass, held: null }
  }

  /** With a timeout of null, it waits for as long as it takes. */
  async #reconnect(
    { welcome, peer, pin }: Contact,
    timeoutMs: number | null,
    only?: 'sender' | 'keeper',
  ): Promise<Found> {
    const absence = this.#parcel ? 'keeper-unreachable' : 'sender-left'
    const explain = (): void => {
      if (this.#tracker.status.state !== 'reconnecting') return
      const { state, error } = this.#network.status
      const why = state === 'online' ? ({ code: absence } as const) : error
      if (why?.code !== this.#tracker.status.error?.code) {
        this.#tracker.enter('reconnecting', why ? { error: why } : {})
      }
    }
    const timer = setInterval(explain, EXPLAIN_MS)
    try {
      if (timeoutMs !== null && timeoutMs <= 0) throw new FerryError('connection-lost')
      const found = await findSender(this.#network, pin, {
        signal: this.#over.signal,
        timeoutMs: timeoutMs ?? FIND_MS,
        onWaiting: timeoutMs === null ? ignore : undefined,
        known: peer,
        keeper: this.#parcel?.line.key,
        only,
        hasOffer: this.#accepted !== undefined,
      })
      this.#take(found)
      if (equal(found.welcome.offerId, welcome.offerId)) return found
      throw this.#download?.started ? new FerryError('source-changed') : new OfferChanged()
    } catch (thrown) {
      const error = toFerryError(thrown)
      const absent = error.code === 'no-sender' || error.code === 'peer-unreachable'
      throw absent && error.info.step !== 'path' ? new FerryError(absence) : error
    } finally {
      clearInterval(timer)
    }
  }

  /** One connection, from the welcome until all is stored. */
  async #session({ channel, welcome }: Found, contact: Contact): Promise<void> {
    const peer = toHex(channel.connection.remotePublicKey)
    if (channel.isDirect) this.#paths?.watch(channel, this.#accepted!)
    await channel.send(makeClaim(channel, contact.pass, false))
    let message = await channel.expect('wait', 'offer')
    if (message.type === 'wait') {
      const phrase = await this.#phrases.join(channel, welcome.key, message)
      this.#tracker.enter('connecting', { peer, ...phrase })
      message = await channel.expect('offer')
    }
    if (!this.#accepted) {
      const entries = await readOffer(() => channel.expect('entries'), message.count, welcome)
      this.#tracker.stored(0, Selection.all(entries).total)
      this.#tracker.enter('offered', { peer })
      this.#offer(entries, message.thumbnails === true, contact)
    } else if (!this.#sink) this.#tracker.enter('offered', { peer })
    else if (this.#tracker.status.path === 'keeper') this.#tracker.enter('reconnecting', { peer })
    if (!channel.isDirect) this.#paths?.seek(channel, this.#accepted!)
    const stopThumbnails = this.#sink ? undefined : this.#thumbnails?.fetch(channel)
    this.#download = await channel.during(this.#accepted!)
    stopThumbnails?.()
    await this.#download.run(channel, this.#options.replyKeys)
  }

  /** The same, with a keeper in the sender's place. */
  async #collect(parcel: FoundParcel, contact: Contact): Promise<void> {
    const route = { peer: toHex(contact.peer.publicKey), path: 'keeper' } as const
    const reader = await this.#readerFor(parcel, contact)
    await reader.place('ask')
    const list = (this.#list ??= await reader.list())
    if (!this.#accepted) this.#tracker.stored(0, Selection.all(list.entries).total)
    this.#tracker.enter(this.#sink ? this.#tracker.status.state : 'offered', route)
    if (!this.#accepted) this.#offer(list.entries, reader.hasPictures, contact)
    const thumbnails = this.#thumbnails
    if (thumbnails && !thumbnails.isComplete) {
      thumbnails.take(await reader.pictures(list, () => !this.#sink))
    }
    this.#download = await reader.during(this.#accepted!)
    await this.#download.run(new ParcelFeed(reader, list))
  }

  async #readerFor(parcel: FoundParcel, { welcome, pass }: Contact): Promise<ParcelReader> {
    return (this.#reader = await ParcelReader.start(
      parcel,
      welcome.secret,
      pass,
      this.#options.aead,
    ))
  }

  #offer(entries: Entry[], hasThumbnails: boolean, contact: Contact): void {
    const { onThumbnail } = this.#options
    if (onThumbnail && hasThumbnails) this.#thumbnails = new ThumbnailFetcher(entries, onThumbnail)
    this.#accepted = this.#decide(entries, contact)
    // A refusal must end the transfer even while there is no connection to carry it.
    this.#accepted.catch((error: unknown) => this.#over.abort(toFerryError(error)))
  }

  async #decide(entries: Entry[], { welcome, peer, pin, pass, held }: Contact): Promise<Download> {
    const { signal } = this.#over
    const offer: Offer = { id: toHex(welcome.offerId), entries }
    if (held)
      offer.held = { chosen: new Selection(entries, held.skipped).chosen, bytes: held.bytes }
    if (this.#thumbnails) offer.thumbnails = true
    const acceptance: Acceptance | null = await this.#options.decide(offer, signal)
    if (signal.aborted) await acceptance?.sink.abort(held !== null)
    signal.throwIfAborted()
    this.#sink = acceptance?.sink
    if (!acceptance || acceptance.chosen.length === 0) throw new FerryError('declined')
    const selection = Selection.of(entries, acceptance.chosen)
    const codeMark = pin.codeMark ?? held?.codeMark ?? null
    const owner = { ...pass, secret: welcome.secret, sender: peer.publicKey, codeMark }
    return Download.open(selection, acceptance.sink, owner, this.#tracker, held)
  }

  /**
   * The files are safe by now. If the receipt may have been lost, whoever served them is sought once
   * more. Nobody else is, or the download would count twice.
   */
  async #sendReceipt(contact: Contact): Promise<void> {
    const served = this.#parcel ? 'keeper' : 'sender'
    if (await this.#receiptArrives()) return
    const online = this.#network.status.state === 'online'
    try {
      const timeoutMs = online ? RECEIPT_MS : RECEIPT_OFFLINE_MS
      const { channel, parcel } = await this.#reconnect(contact, timeoutMs, served)
      if (parcel) await this.#readerFor(parcel, contact).then(() => this.#receiptArrives())
      else await channel.send(makeClaim(channel, contact.pass, true))
    } finally {
      await this.#channel!.close()
    }
  }

  async #receiptArrives(): Promise<boolean> {
    const channel = this.#channel!
    if (!this.#parcel) {
      await channel.send({ type: 'receipt' }).catch(ignore)
      return channel.close()
    }
    const late = (): FerryError => new FerryError('connection-lost')
    const told = await withTimeout(this.#reader!.place('done'), RECEIPT_MS, late).then(
      () => true,
      ({ code }: FerryError) => code !== 'connection-lost',
    )
    await channel.abort(late())
    return told
  }
}
