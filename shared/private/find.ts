import { backoff, deferred, ignore, onAbort, sleep } from '../async.ts'
import { EMPTY, toHex } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import type { PrivateInvite } from '../invite/invite.ts'
import { keyPair } from '../keys.ts'
import type { Network, Peer } from '../network.ts'
import { type FoundParcel, ParcelSearch } from '../parcel/find.ts'
import { prove, type Welcome } from './auth.ts'
import { Channel } from './channel.ts'
import { topicOf } from './derive.ts'
import { DIAL_MS, dialPeer } from './dial.ts'
import { readEnding } from './ending.ts'
import type { Pin } from './sender-pin.ts'
import { pause } from '../leases.ts'

const MAX_DIALS = 16
/** A dial that has hung this long no longer keeps the same peer from being dialled again. */
const REDIAL_MS = 3000
/** Time for a sender that could not be reached to find a relay, or move to its gateway. */
const REPUNCH_MS = 500
/** After one peer has turned a code down, others on its topic get this long to take it. */
const GRACE_MS = 1000
/** The longest pause between lookups: at first, and once the search has gone on for `EAGER_MS`. */
const PAUSE_MS = { eager: 3000, later: 8000 }
const EAGER_MS = 60_000
/** Lookups between two checks of whether the share has ended. */
const ENDING_ROUNDS = 4
/** The sender's head start on a keeper. */
const KEEPER_MS = 700
/** By now the first requests are out, and there is nothing to do but wait. */
const IDLE_MS = 5

export interface Found {
  channel: Channel
  welcome: Welcome
  /** The sender, even if it is a keeper that has answered. */
  peer: Peer
  parcel?: FoundParcel
}

export interface FindOptions {
  signal: AbortSignal
  timeoutMs: number
  /** Lets a sender that has answered within `timeoutMs` be dialled for as long as a punch takes. */
  lenient?: boolean
  /** The sender, if it was met before. It is dialled at once, and a network that is down is waited for. */
  known?: Peer
  /** The key of a keeper that was met before. */
  keeper?: Uint8Array
  /** Passes the other of the two over. */
  only?: 'sender' | 'keeper'
  hasOffer: boolean
  /** Makes the search outlast `timeoutMs`, from when on this is told why it has found nobody yet. */
  onWaiting?: (why: FerryError) => void
}

/**
 * Looks the invite's topic up, again and again, and dials every peer on it that `pin` allows, side by
 * side, until one proves that it holds the share. Anyone can announce on a topic, so the others are
 * passed over. For a link it also asks keepers, and takes a parcel if that comes first.
 */
export function findSender(network: Network, pin: Pin, options: FindOptions): Promise<Found> {
  return new Search(network, pin, options).run()
}

class Search {
  readonly #network: Network
  readonly #pin: Pin
  readonly #invite: PrivateInvite
  readonly #options: FindOptions
  readonly #result = deferred<Found>()
  readonly #over = new AbortController()
  /** When each peer may be dialled again. */
  readonly #notBefore = new Map<string, number>()
  /** Peers that have had their one guess at a code. */
  readonly #tried = new Set<string>()
  /** Dials that were answered and have yet to find a path, each until it has ended either way. */
  readonly #punching = new Map<string, Promise<void>>()
  readonly #parcels: ParcelSearch | undefined
  #dials = 0
  #answers = 0
  #waiting = false
  /** What to report if time runs out. */
  #outcome = new FerryError('no-sender')

  constructor(network: Network, pin: Pin, options: FindOptions) {
    this.#network = network
    this.#pin = pin
    this.#invite = pin.invite
    this.#options = options
    if (pin.invite.kind !== 'link' || options.only === 'sender') return
    const { secret } = pin.invite
    this.#parcels = new ParcelSearch(network, {
      secret,
      believes: (key) => pin.believes(key),
      known: options.keeper,
      signal: this.#over.signal,
      onEnded: (why) => this.#fail(why),
      onFound: (parcel) => {
        const { key, offerId } = parcel.ticket
        const peer = options.known ?? { publicKey: key, relayAddresses: [] }
        const welcome = { secret, offerId, key: EMPTY }
        this.#result.resolve({ channel: parcel.line.channel, welcome, peer, parcel })
        this.#over.abort()
      },
    })
  }

  async run(): Promise<Found> {
    const { signal, timeoutMs, lenient } = this.#options
    this.#pin.checkGuesses()
    const release = onAbort(signal, () => this.#fail(toFerryError(signal.reason, 'cancelled')))
    this.#after(timeoutMs, () => {
      void Promise.all(lenient ? [...this.#punching.values()] : []).then(() => this.#timeUp())
    })
    this.#look().catch(ignore)
    // The first key pair builds the curve's tables, which the claim would otherwise wait for.
    this.#after(IDLE_MS, () => keyPair())
    this.#after(this.#options.keeper ? 0 : KEEPER_MS, () => this.#parcels?.round())
    return this.#result.promise.finally(release)
  }

  #fail(error: FerryError): void {
    this.#result.reject(error)
    this.#over.abort()
  }

  #after(ms: number, action: () => void): void {
    sleep(ms, this.#over.signal).then(action, ignore)
  }

  #timeUp(): void {
    if (this.#over.signal.aborted) return
    const { onWaiting, known } = this.#options
    if (this.#punching.size > 0 && this.#answers === 0 && !onWaiting) {
      this.#outcome = new FerryError('peer-unreachable', 'time ran out while one was sought', {
        step: 'path',
      })
    }
    const { state, error } = this.#network.status
    const reached = state === 'online' || this.#answers > 0
    if (onWaiting && (reached || known) && this.#outcome.code !== 'incompatible') {
      this.#waiting = true
      onWaiting(this.#outcome)
    } else if (reached) this.#fail(this.#outcome)
    else this.#fail(new FerryError(error?.code ?? 'connection-lost', error?.detail))
  }

  async #look(): Promise<void> {
    const { signal } = this.#over
    const { known, onWaiting } = this.#options
    const began = Date.now()
    let lookupError: FerryError | undefined
    for (let round = 0; !signal.aborted; round++) {
      if (known) this.#consider(known)
      try {
        for await (const peer of this.#network.lookup(topicOf(this.#invite), signal)) {
          this.#consider(peer)
        }
        if (this.#outcome === lookupError) this.#outcome = new FerryError('no-sender')
      } catch (thrown) {
        const error = toFerryError(thrown)
        const down = this.#network.status.state === 'offline' && error.code !== 'gateway-draining'
        if (down && !known && !this.#waiting) return this.#fail(error)
        if (this.#answers === 0) this.#outcome = lookupError = error
      }
      // A first round that has found someone is left to connect, with no query beside it.
      const due = round === 0 ? this.#notBefore.size === 0 : round % ENDING_ROUNDS === 2
      if (onWaiting && due) this.#checkEnding().catch(ignore)
      if (round === 0 ? due : round % 2 === 0) this.#parcels?.round()
      signal.throwIfAborted()
      if (this.#waiting && this.#network.status.state === 'online') this.#timeUp()
      if (this.#network.status.state !== 'online') round = 0
      const longest = Date.now() - began < EAGER_MS ? PAUSE_MS.eager : PAUSE_MS.later
      await pause(this.#network, backoff(round, 250, longest), signal)
    }
  }

  async #checkEnding(): Promise<void> {
    if (this.#invite.kind !== 'link') return
    const believes = (key: Uint8Array): boolean => this.#pin.believes(key)
    const ending = await readEnding(this.#network, this.#invite.secret, believes, this.#over.signal)
    if (ending) this.#fail(new FerryError(ending))
  }

  #consider(peer: Peer): void {
    const key = toHex(peer.publicKey)
    if (this.#dials >= MAX_DIALS || this.#tried.has(key) || this.#punching.has(key)) return
    if (!this.#pin.believes(peer.publicKey) || this.#options.only === 'keeper') return
    if (Date.now() < (this.#notBefore.get(key) ?? 0)) return
    this.#notBefore.set(key, Date.now() + REDIAL_MS)
    this.#dials++
    void this.#dial(peer, key).finally(() => this.#dials--)
  }

  async #dial(peer: Peer, key: string): Promise<void> {
    const attempt = new AbortController()
    const ended = deferred()
    const giveUp = (): void => attempt.abort()
    const release = onAbort(this.#over.signal, giveUp)
    let timer: ReturnType<typeof setTimeout> | undefined
    let channel: Channel | undefined
    let guessed = false
    try {
      const connection = await dialPeer(this.#network, peer, attempt.signal, () =>
        this.#punching.set(key, ended.promise),
      ).finally(() => this.#punching.get(key) === ended.promise && this.#punching.delete(key))
      // It has as long again to prove itself.
      timer = setTimeout(giveUp, DIAL_MS)
      const opened = (channel = new Channel(connection))
      onAbort(attempt.signal, () => void opened.abort(new FerryError('connection-lost')))
      const hello = await channel.expect('hello')
      if (this.#invite.kind === 'code') {
        if (this.#tried.has(key) || attempt.signal.aborted) throw new FerryError('connection-lost')
        this.#pin.spendGuess()
        this.#tried.add(key)
        guessed = true
      }
      const welcome = await prove(channel, hello, this.#invite, this.#options.hasOffer)
      if (guessed) this.#pin.refundGuess()
      this.#over.signal.throwIfAborted()
      release()
      this.#result.resolve({ channel, welcome, peer })
      this.#over.abort()
    } catch (thrown) {
      const error = toFerryError(thrown)
      void channel?.abort(error)
      this.#failed(key, error, guessed)
    } finally {
      clearTimeout(timer)
      release()
      ended.resolve()
    }
  }

  /** Nothing that a peer says before it has authenticated ends the search while another may be the sender. */
  #failed(key: string, error: FerryError, guessed: boolean): void {
    if (guessed) {
      this.#outcome = error
      this.#answers++
      this.#after(GRACE_MS, () => this.#fail(this.#outcome))
    } else if (error.code === 'code-spent') this.#tried.add(key)
    else if (['wrong-code', 'bad-peer', 'incompatible'].includes(error.code)) {
      if (error.code === 'incompatible') this.#outcome = error
      this.#notBefore.set(key, Date.now() + DIAL_MS)
    } else {
      const telling = error.code === 'peer-unreachable' || error.code.startsWith('limit-')
      if (telling && this.#answers === 0) this.#outcome = error
      const pauseMs = this.#waiting ? REDIAL_MS : error.info.step === 'path' ? REPUNCH_MS : 100
      this.#notBefore.set(key, Date.now() + pauseMs)
    }
  }
}
