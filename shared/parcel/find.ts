/** The part of a receiver's search that asks keepers for a link's parcel. */
import { ignore, onAbort } from '../async.ts'
import { fromHex, toHex } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import type { Network } from '../network.ts'
import { type KeeperLine, type ParcelView, reachKeeper } from './keeper-line.ts'
import type { Sizes } from './chunks.ts'
import { isEnding } from './messages.ts'
import { ALL_KEEPERS, isTicketFor, parcelIdOf, parcelTopic, readerKeys } from './proofs.ts'
import type { Ticket } from './proofs.ts'

/** Keepers that are asked at once, besides the gateway's own and one that was met before. */
const MAX_ASKED = 8
/** A keeper that did not answer may be long gone, and is left alone for this long. */
const SILENT_MS = 60_000
/** Lookups of keepers are a quarter of the search's age apart, up to this, so that a long wait costs little. */
const LOOK_MS = 120_000

export interface FoundParcel {
  line: KeeperLine
  ticket: Ticket
  sizes: Sizes
}

interface Options {
  secret: Uint8Array
  /** Whether this key may be the sender's. */
  believes(key: Uint8Array): boolean
  /** The keeper's key, if it was met before. */
  known?: Uint8Array
  signal: AbortSignal
  onFound(parcel: FoundParcel): void
  onEnded(why: FerryError): void
}

/** Only a keeper that the sender has named in a ticket is heeded, so nobody else can say "revoked". */
export class ParcelSearch {
  readonly #network: Network
  readonly #options: Options
  readonly #asking = new Set<string>()
  readonly #silentAt = new Map<string, number>()
  #id: Uint8Array | undefined
  readonly #began = Date.now()
  #lookAt = 0
  #looking = false

  constructor(network: Network, options: Options) {
    this.#network = network
    this.#options = options
  }

  /** Asks every keeper that may have the parcel, unless that one is being asked already. */
  round(): void {
    const { known, secret, signal } = this.#options
    if (signal.aborted) return
    const { keeper, kind, state } = this.#network.status
    const id = (this.#id ??= parcelIdOf(readerKeys(secret).publicKey))
    for (const key of [known, keeper && fromHex(keeper)]) if (key) void this.#ask(key)
    const now = Date.now()
    if (this.#looking || now < this.#lookAt) return
    if (state === 'online') this.#lookAt = now + Math.min((now - this.#began) / 4, LOOK_MS)
    this.#looking = true
    // A keeper that has just started has yet to announce most of its parcels. On the public network
    // its earlier announcements are still there, and asking all keepers would tell strangers too much.
    const topics = [parcelTopic(id), ...(kind && kind !== 'public' ? [ALL_KEEPERS] : [])]
    const lookups = topics.map((topic) => this.#look(topic).catch(ignore))
    void Promise.all(lookups).then(() => (this.#looking = false))
  }

  async #look(topic: Uint8Array): Promise<void> {
    for await (const { publicKey } of this.#network.lookup(topic, this.#options.signal)) {
      const silent = Date.now() < (this.#silentAt.get(toHex(publicKey)) ?? -Infinity) + SILENT_MS
      if (!silent && this.#asking.size < MAX_ASKED) void this.#ask(publicKey)
    }
  }

  async #ask(key: Uint8Array): Promise<void> {
    const { secret, signal } = this.#options
    const name = toHex(key)
    if (this.#asking.has(name)) return
    this.#asking.add(name)
    let line: KeeperLine | undefined
    const hangUp = (): void => void line?.channel.abort(new FerryError('connection-lost'))
    const release = onAbort(signal, hangUp)
    try {
      line = await reachKeeper(this.#network, key, signal)
      const view = await line.open(secret)
      release()
      if (signal.aborted || !this.#heed(line, view)) hangUp()
    } catch (error) {
      if (!line && (error as FerryError).code === 'keeper-unreachable') {
        this.#silentAt.set(name, Date.now())
      }
      hangUp()
    }
    release()
    this.#asking.delete(name)
  }

  /** True if the line has been handed on. */
  #heed(line: KeeperLine, { state, ticket, sizes }: ParcelView): boolean {
    const options = this.#options
    if (!ticket || !options.believes(ticket.key) || !isTicketFor(ticket, this.#id!, line.key)) {
      return false
    }
    if (isEnding(state)) options.onEnded(new FerryError(state))
    if (state !== 'kept') return false
    const own = {
      ...ticket,
      key: new Uint8Array(ticket.key),
      offerId: new Uint8Array(ticket.offerId),
    }
    options.onFound({ line, ticket: own, sizes })
    return true
  }
}
