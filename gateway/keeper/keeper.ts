/** A keeper on a network: it listens, announces its parcels, serves each connection, and sweeps. */
import { abortable, ignore } from '../../shared/async.ts'
import { type ErrorCode, FerryError, toFerryError } from '../../shared/errors.ts'
import { keyPair } from '../../shared/keys.ts'
import { holdLeases } from '../../shared/leases.ts'
import type { Connection, KeyPair, Network } from '../../shared/network.ts'
import { isRefusal } from '../../shared/parcel/keeper-line.ts'
import { isEnding, type ParcelState } from '../../shared/parcel/messages.ts'
import { ALL_KEEPERS, keeperTopic } from '../../shared/parcel/proofs.ts'
import { Channel, PeerAbort } from '../../shared/private/channel.ts'
import type { KeeperSettings } from '../common/keeper-settings.ts'
import { Allowance } from './allowance.ts'
import { Announcer } from './announcer.ts'
import { converse, type Host, type Totals } from './conversation.ts'
import { Parcels } from './parcels.ts'
import type { Shelf } from './shelves/shelf.ts'
import { keepSwept } from './sweep.ts'

/** Past this, whichever has been idle longest gives way, and comes back by itself. */
const MAX_CONNECTIONS = 256
/** Past this, a newcomer tries again later, unless an upload has been idle for so long. */
const MAX_UPLOADS = 32
const IDLE_UPLOAD_MS = 30_000
/** With more connections, no reader's chunks are fetched ahead, which bounds the memory for them. */
const BUSY_CONNECTIONS = 24

export interface KeeperParts {
  network: Network
  /** Announces the keeper's key on a topic, once. */
  announce(topic: Uint8Array): Promise<void>
  isPublic: boolean
  shelf: Shelf
  keys: KeyPair
  settings: KeeperSettings
  onRefusal(reason: ErrorCode): void
  onFault(error: unknown): void
  onState?(state: ParcelState): void
}

export class Keeper {
  readonly parcels: Parcels
  readonly announcer: Announcer
  readonly totals: Totals = { receivedBytes: 0, sentBytes: 0, collected: 0 }
  /** Resolves once clients can reach it. */
  readonly ready: Promise<void>
  /** Resolves once it knows how full the shelf is, which only uploads wait for. */
  readonly counted: Promise<void>
  readonly #parts: KeeperParts
  readonly #allowance: Allowance
  readonly #over = new AbortController()
  readonly #released: Promise<void>
  /** When each was last active, the one that has been idle longest first. */
  readonly #channels = new Map<Channel, number>()
  readonly #conversations = new Set<Promise<void>>()
  readonly #uploads = new Map<string, { channel: Channel; over: Promise<unknown> }>()

  constructor(parts: KeeperParts) {
    const { network, shelf, keys, settings } = (this.#parts = parts)
    const { signal } = this.#over
    this.parcels = new Parcels(shelf)
    this.announcer = new Announcer(this.parcels, (topic) => parts.announce(topic), signal)
    this.parcels.onNew = (id) => this.announcer.add(id)
    this.parcels.onState = (state) => parts.onState?.(state)
    this.#allowance = new Allowance(settings, this.parcels)

    // A key leads to one process, so each also listens on one of its own, found by the keeper's topic.
    const own = keyPair()
    const accept = (connection: Connection): void => this.#connected(connection)
    const { ready, released } = holdLeases(
      network,
      [
        () => network.listen(own, accept),
        () => network.listen(keys, accept),
        () => network.announce(keeperTopic(keys.publicKey), own),
        // It is not withdrawn, as other keepers of the shelf may go on.
        ...(parts.isPublic ? [] : [() => network.announce(ALL_KEEPERS, keys).then(() => KEPT_UP)]),
      ],
      signal,
    )
    ;[this.ready, this.#released] = [ready, released]
    this.counted = keepSwept(this.parcels, signal, (error) => parts.onFault(error))
  }

  get connections(): number {
    return this.#channels.size
  }

  get uploads(): number {
    return this.#uploads.size
  }

  /** Uploads keep their whole chunks, and every client goes on at another keeper, or later. */
  async close(): Promise<void> {
    this.#over.abort()
    for (const channel of [...this.#channels.keys()]) this.#drop(channel)
    await Promise.all([this.#released, ...this.#conversations])
  }

  #connected(connection: Connection): void {
    if (this.#over.signal.aborted) return connection.destroy()
    if (this.#channels.size >= MAX_CONNECTIONS) this.#drop([...this.#channels.keys()][0]!)
    const channel = new Channel(connection)
    this.#channels.set(channel, Date.now())
    const host: Host = {
      ...{ parcels: this.parcels, allowance: this.#allowance, keys: this.#parts.keys },
      totals: this.totals,
      onActive: () =>
        void (this.#channels.delete(channel) && this.#channels.set(channel, Date.now())),
      isBusy: () => this.#channels.size > BUSY_CONNECTIONS,
      inTurn: (id, upload) => this.#inTurn(id, channel, upload),
      onBegun: (id) => this.announcer.add(id, true),
    }
    const conversation = converse(channel, host).catch(async (thrown: unknown) => {
      const error = toFerryError(thrown)
      const own = !(error instanceof PeerAbort)
      if (own && isRefusal(error) && !isEnding(error.code)) this.#parts.onRefusal(error.code)
      if (own && ['internal', 'storage-failed'].includes(error.code))
        this.#parts.onFault(error.cause ?? error)
      await channel.abort(error)
      this.#channels.delete(channel)
      this.#conversations.delete(conversation)
    })
    this.#conversations.add(conversation)
  }

  async #inTurn<T>(id: string, channel: Channel, upload: () => Promise<T>): Promise<T> {
    await abortable(this.counted, channel.signal)
    const earlier = this.#uploads.get(id)
    if (earlier) this.#drop(earlier.channel)
    else if (this.#uploads.size >= MAX_UPLOADS) {
      const uploading = new Set([...this.#uploads.values()].map((it) => it.channel))
      const [idlest, activeAt = 0] = [...this.#channels].find(([it]) => uploading.has(it)) ?? []
      if (!idlest || Date.now() - activeAt < IDLE_UPLOAD_MS) throw new FerryError('connection-lost')
      this.#drop(idlest)
    }
    const running = Promise.resolve(earlier?.over).then(() => {
      channel.signal.throwIfAborted()
      return upload()
    })
    const turn = { channel, over: running.catch(ignore) }
    this.#uploads.set(id, turn)
    return running.finally(() => this.#uploads.get(id) === turn && this.#uploads.delete(id))
  }

  #drop(channel: Channel): void {
    this.#channels.delete(channel)
    void channel.abort(new FerryError('connection-lost'))
  }
}

const KEPT_UP = { close: (): Promise<void> => Promise.resolve() }
