import { FerryError, toFerryError } from '../../../shared/errors.ts'
import { KIB } from '../../../shared/limits.ts'
import { type Control, isExtended } from '../../../shared/relay/control.ts'
import { MAX_FRAME } from '../../../shared/relay/frames.ts'
import type { RelayMessages } from '../../../shared/relay/messages.ts'
import { onReceive, onSend } from '../../../shared/relay/wire.ts'
import { Quota, type SpoolSpace } from '../../dht/spool.ts'
import type { RelayLimits } from './options.ts'
import { Stream, type StreamParts } from './stream.ts'

const MIN_MESSAGE_BYTES = 16 * KIB
const MAX_CHUNKS = 4096
/** A window widens up to this share of a client's buffer. */
const WIDEST_SHARE = 1 / 4

interface Parts extends Pick<StreamParts, 'control' | 'socket' | 'widening' | 'report'> {
  relay: RelayMessages
  limits: RelayLimits
  /** The whole gateway's, of which this client gets a part. */
  space: SpoolSpace
}

/** One client's streams. */
export class Streams {
  readonly #limits: RelayLimits
  readonly #control: Control
  readonly #common: StreamParts
  readonly #all = new Set<Stream>()
  /** By the gateway's alias. */
  readonly #open = new Map<number, Stream>()
  /** By the client's alias. */
  readonly #named = new Map<number, Stream>()
  #lastAlias = 0
  #messageBytes = MIN_MESSAGE_BYTES
  #closed = false

  constructor({ relay, limits, space, ...common }: Parts) {
    const { control } = common
    this.#limits = limits
    this.#control = control
    this.#common = {
      ...common,
      space: {
        directory: space.directory,
        memory: new Quota(limits.bufferedBytes, space.memory),
        disk: new Quota(limits.spoolBytes, space.disk),
      },
      widest: WIDEST_SHARE * limits.bufferedBytes,
      messageBytes: () => this.#mostForMessage(),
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
    return this.#closed || this.size >= this.#limits.streams
  }

  /** Adds the stream that the client calls `alias`, and has `reach` find its other end. */
  connect(alias: number, reach: (stream: Stream) => Promise<void>): Stream {
    const full = this.full
    const stream = this.add()
    this.#name(stream, alias)
    const attempt = async (): Promise<void> => {
      if (full) throw new FerryError('limit-streams')
      await reach(stream)
    }
    attempt().catch((error) => stream.peerStream.destroy(toFerryError(error, 'peer-unreachable')))
    return stream
  }

  add(): Stream {
    const stream = new Stream(this.#common)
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

  /**
   * A page sees only whole messages, so on a slow link a long one would look like silence: this
   * follows what the client has lately taken.
   */
  #mostForMessage(): number {
    return Math.min(
      isExtended(this.#control) ? this.#messageBytes : MAX_FRAME,
      this.#limits.bytesPerSecond || Infinity,
    )
  }

  #name(stream: Stream, alias: number): void {
    const taken = this.#named.has(alias) || [...this.#named.values()].includes(stream)
    if (taken) throw new FerryError('bad-frame')
    this.#named.set(alias, stream)
    stream.once('close', () => this.#named.delete(alias))
  }
}
