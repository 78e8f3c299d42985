import RelayedDht, { type Query, type Server } from '@hyperswarm/dht-relay'
import { abortable, Bell, deferred, type Deferred, ignore } from '../async.ts'
import { toHex } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import type { Connection, KeyPair, NetworkKind, Peer, SignedRecord } from '../network.ts'
import { parseErrorCode } from './codes.ts'
import { type Control, openControl } from './control.ts'
import { aliasOf } from './internals.ts'
import { relayMessages } from './messages.ts'
import { scratchSpace, STAGGER } from './scratch.ts'
import { GatewaySocket, type SocketOptions } from './socket.ts'
import { splitData } from './split-data.ts'
import { Streams } from './streams.ts'
import { onSend, Wire } from './wire.ts'

export interface SessionEvents {
  online(kind: NetworkKind, keeper: string | undefined): void
  closed(error: FerryError): void
}

export interface Listening {
  /** False once the session has ended, or the same key has begun to listen on another one. */
  active(): boolean
  close(): Promise<void>
}

/** The DHT, through one socket to a gateway. Requests can be made before that is open. */
export class Session {
  readonly socket: GatewaySocket
  readonly streams: Streams
  readonly #dht: RelayedDht
  readonly #control: Control
  /** How to fail each query and listen, by the id that the package gave it. */
  readonly #requests = new Map<number, Deferred<never>>()
  readonly #answers = new Map<number, Deferred<SignedRecord | null>>()
  readonly #ended = new AbortController()
  #lastAnswer = 0
  #lastUnannounce = 0

  constructor(options: SocketOptions, events: SessionEvents) {
    const wire = new Wire(
      (frame) => this.socket.send(frame),
      (error) => this.socket.close(toFerryError(error, 'bad-frame')),
      scratchSpace(STAGGER.encode),
    )
    this.socket = new GatewaySocket(options, {
      frame: (frame) => wire.receive(frame),
      probe: () => relay.ping.send(),
      closed: (error) => {
        this.#ended.abort(error)
        wire.close()
        events.closed(error)
        this.streams.close(error)
        for (const pending of [...this.#requests.values(), ...this.#answers.values()]) {
          pending.reject(error)
        }
      },
    })
    // Ours opens first, so the gateway knows what kind of client this is from its first request.
    this.#control = openControl(wire.mux, () => this.socket.close(new FerryError('incompatible')))
    this.#dht = new RelayedDht(wire.mux, { custodial: false })
    wire.seal()
    const relay = relayMessages(wire.mux)
    splitData(relay, this.#control)
    this.streams = new Streams(this.#dht, relay, this.#control, options.free, options.offload)

    onSend(relay.unannounce, ({ id }) => (this.#lastUnannounce = id))
    let keeper: string | undefined
    this.#control.keeper.onmessage = ({ key }) => void (keeper = toHex(key))
    this.#control.hello.onmessage = ({ kind }) => events.online(kind, keeper)
    this.#control.failed.onmessage = ({ id, error }) => {
      this.#requests.get(id)?.reject(new FerryError(parseErrorCode(error, 'lookup-failed')))
    }
    this.#control.answer.onmessage = ({ id, error, records }) => {
      const answer = this.#answers.get(id)
      if (error) answer?.reject(new FerryError(parseErrorCode(error, 'lookup-failed')))
      else answer?.resolve(records[0] ?? null)
    }
  }

  async *lookup(topic: Uint8Array, signal?: AbortSignal): AsyncGenerator<Peer> {
    const query = this.#dht.lookup(topic)
    const found: Peer[] = []
    const news = new Bell()
    let running = true
    const take = (peers: Peer[]): void => {
      if (running) found.push(...peers.map(plainPeer))
      news.ring()
    }
    query.on('data', ({ peers }) => take(peers))
    this.streams.shortcuts.offerPeers(topic, take)
    const outcome = abortable(this.#finish(query), signal).finally(() => {
      running = false
      news.ring()
    })
    outcome.catch(ignore)
    try {
      while ((running || found.length > 0) && !signal?.aborted) {
        if (found.length > 0) yield found.shift()!
        else await news.wait()
      }
      await abortable(outcome, signal)
    } finally {
      query.destroy()
    }
  }

  announce(topic: Uint8Array, keyPair: KeyPair): Promise<void> {
    return this.#finish(this.#dht.announce(topic, keyPair).on('data', ignore))
  }

  unannounce(topic: Uint8Array, keyPair: KeyPair): Promise<void> {
    const finished = this.#dht.unannounce(topic, keyPair)
    return this.#request(this.#lastUnannounce, finished)
  }

  async listen(keyPair: KeyPair, accept: (connection: Connection) => void): Promise<Listening> {
    const server: Server = this.#dht.createServer((secret) => {
      const connection = this.streams.accept(secret)
      // Outside the frame's handler, where an error in `accept` would count as a bad frame.
      queueMicrotask(() => accept(connection))
    })
    try {
      await this.#request(aliasOf(server), server.listen(keyPair))
    } catch (error) {
      server.emit('close')
      throw error
    }
    return {
      active: () => !server.closed && !this.#ended.signal.aborted,
      close: () => abortable(server.close(), this.#ended.signal),
    }
  }

  getRecord(publicKey: Uint8Array): Promise<SignedRecord | null> {
    return this.#ask((id) => this.#control.getRecord.send({ id, publicKey }))
  }

  async putRecord(record: SignedRecord): Promise<void> {
    await this.#ask((id) => this.#control.putRecord.send({ id, record }))
  }

  /** The package reports the end of a failed query as that of any other. */
  #finish(query: Query): Promise<void> {
    return this.#request(query.id, new Promise((resolve) => query.on('close', resolve)))
  }

  #request(id: number, finished: Promise<void>): Promise<void> {
    const request = deferred<never>()
    this.#requests.set(id, request)
    return Promise.race([request.promise, finished]).finally(() => this.#requests.delete(id))
  }

  #ask(send: (id: number) => void): Promise<SignedRecord | null> {
    const id = ++this.#lastAnswer
    const answer = deferred<SignedRecord | null>()
    send(id)
    this.#answers.set(id, answer)
    return answer.promise.finally(() => this.#answers.delete(id))
  }
}

/** Leaves out the extra fields that codecs add, and the buffer that the key was cut from. */
export function plainPeer({ publicKey, relayAddresses }: Peer): Peer {
  return {
    publicKey: new Uint8Array(publicKey),
    relayAddresses: relayAddresses.map(({ host, port }) => ({ host, port })),
  }
}
