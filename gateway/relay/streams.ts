import type { DhtFacade } from '@hyperswarm/dht-relay'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import { KIB } from '../../shared/limits.ts'
import { MAX_FRAME } from '../../shared/relay/frames.ts'
import { onReceive, onSend } from '../../shared/relay/wire.ts'
import { Quota, type SpoolSpace } from '../spool.ts'
import type { Client } from './client.ts'
import { connect } from './connect.ts'
import { Stream } from './stream.ts'

const MIN_MESSAGE_BYTES = 16 * KIB
const MAX_CHUNKS = 4096

/** One client's streams. */
export class Streams {
  readonly space: SpoolSpace
  readonly #client: Client
  readonly #all = new Set<Stream>()
  /** By the gateway's alias. */
  readonly #open = new Map<number, Stream>()
  /** By the client's alias. */
  readonly #named = new Map<number, Stream>()
  #lastAlias = 0
  #messageBytes = MIN_MESSAGE_BYTES
  #closed = false

  constructor(client: Client) {
    const { hub, relay, control } = client
    const { limits } = hub.options
    this.#client = client
    this.space = {
      directory: hub.space.directory,
      memory: new Quota(limits.bufferedBytes, hub.space.memory),
      disk: new Quota(limits.spoolBytes, hub.space.disk),
    }
    onSend(relay.open, ({ alias }) => (this.#lastAlias = alias))
    onSend(relay.connection, ({ alias }) => (this.#lastAlias = alias))
    // The package leaves this out for a stream that it accepted, and then fails to encode it.
    onSend(relay.destroy, (message) => (message.paired ??= true))
    onReceive(relay.data, ({ data }, pass) => {
      if (data.length > MAX_CHUNKS) throw new FerryError('bad-frame')
      pass()
    })
    onReceive(relay.connected, ({ alias, remoteAlias }, pass) => {
      const stream = this.#open.get(remoteAlias)
      if (stream) this.#name(stream, alias)
      pass()
    })
    control.credit.onmessage = ({ stream, bytes }) => {
      this.#messageBytes = Math.min(MAX_FRAME, this.#messageBytes + bytes)
      this.#open.get(stream)?.grant(bytes)
    }
  }

  get size(): number {
    return this.#all.size
  }

  get full(): boolean {
    return this.#closed || this.size >= this.#client.hub.options.limits.streams
  }

  /**
   * The most stream data for one message. A page sees only whole messages, so on a slow link a long
   * one would look like silence: this follows what the client has lately taken.
   */
  get messageBytes(): number {
    const { bytesPerSecond } = this.#client.hub.options.limits
    return Math.min(
      this.#client.extended ? this.#messageBytes : MAX_FRAME,
      bytesPerSecond || Infinity,
    )
  }

  connect(alias: number, ...request: Parameters<DhtFacade['connect']>): Stream {
    const full = this.full
    const stream = this.add()
    this.#name(stream, alias)
    const attempt = async (): Promise<void> => {
      if (full) throw new FerryError('limit-streams')
      this.#client.spendQuery()
      await connect(this.#client, stream, ...request)
    }
    attempt().catch((error) => stream.conduit.destroy(toFerryError(error, 'peer-unreachable')))
    return stream
  }

  add(): Stream {
    const stream = new Stream(this.#client)
    this.#all.add(stream)
    stream.once('close', () => {
      this.#all.delete(stream)
      this.#open.delete(stream.alias!)
    })
    return stream
  }

  /** Notes the alias under which the package, in `tell`, tells the client of an open stream. */
  open(stream: Stream, tell: () => void): void {
    tell()
    stream.alias = this.#lastAlias
    this.#open.set(stream.alias, stream)
  }

  beat(): void {
    this.#messageBytes = Math.max(MIN_MESSAGE_BYTES, this.#messageBytes >> 2)
  }

  close(): void {
    this.#closed = true
    for (const stream of this.#all) stream.destroy()
  }

  #name(stream: Stream, alias: number): void {
    const taken = this.#named.has(alias) || [...this.#named.values()].includes(stream)
    if (taken) throw new FerryError('bad-frame')
    this.#named.set(alias, stream)
    stream.once('close', () => this.#named.delete(alias))
  }
}
