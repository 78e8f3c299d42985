import type { CreateHandshake, PublicKey, RemoteSigners } from '@hyperswarm/dht-relay'
import HyperDHT, { type Address } from 'hyperdht'
import { EventEmitter } from 'node:events'
import { deferred } from '../../../shared/async.ts'
import { randomBytes } from '../../../shared/bytes.ts'
import { FerryError, toFerryError } from '../../../shared/errors.ts'
import { handshakeFailure } from '../../dht/handshake.ts'
import type { ClientHandshake, Handshakes, Outcome } from './handshakes.ts'
import type { Requests } from './requests.ts'
import type { ClientSigners, Signatures } from './signatures.ts'
import type { Stream } from './stream.ts'
import type { Streams } from './streams.ts'

/** Handshakes that a client may be in before strangers are turned away from its listeners. */
const MAX_HANDSHAKES = 128

/** What the listeners of one client have in common. */
export interface ListenerParts {
  dht: Pick<HyperDHT, 'host' | 'port'>
  /** Where the gateway keeps the listeners of all its clients. */
  registry: { add(listener: Listener): Promise<void>; remove(listener: Listener): Promise<void> }
  /** The client's own, by its alias, and how many it may have. */
  own: Map<number, Listener>
  limit: number
  requests: Requests
  handshakes: Pick<Handshakes, 'size' | 'begin'>
  signatures: Pick<Signatures, 'signers'>
  streams: Pick<Streams, 'full' | 'add' | 'open'>
}

/** One listen of a client's, in the shape of the server that the relay package expects. */
export class Listener extends EventEmitter {
  /** These two are set by `listen`, which the package calls at once. */
  publicKey!: Uint8Array
  signers!: ClientSigners
  readonly #parts: ListenerParts
  readonly #alias: number
  readonly #createHandshake: CreateHandshake
  readonly #listening = deferred()
  #closed = false

  constructor(parts: ListenerParts, alias: number, createHandshake: CreateHandshake) {
    super()
    if (parts.own.has(alias)) throw new FerryError('bad-frame')
    this.#parts = parts
    this.#alias = alias
    this.#createHandshake = createHandshake
  }

  /** Resolves once the client has been told that it is listening. */
  get listening(): Promise<void> {
    return this.#listening.promise
  }

  listen({ publicKey }: PublicKey, signers: RemoteSigners): void {
    this.publicKey = new Uint8Array(publicKey)
    this.signers = this.#parts.signatures.signers(signers)
    this.#start().catch((error) => {
      if (!this.#closed) this.#parts.requests.fail(this.#alias, toFerryError(error))
      this.close()
    })
  }

  address(): Address {
    const { host, port } = this.#parts.dht
    return { host: host ?? '0.0.0.0', port }
  }

  async beginHandshake(): Promise<ClientHandshake> {
    await this.listening
    const { handshakes } = this.#parts
    if (!this.#hasRoom() || handshakes.size >= MAX_HANDSHAKES) throw handshakeFailure()
    return handshakes.begin(this.#createHandshake({ publicKey: this.publicKey }, null))
  }

  /** Tells the client of a connection, unless it has no room for one. */
  accept({ id, remotePublicKey }: Outcome): Stream | undefined {
    if (!this.#hasRoom()) return undefined
    const { streams } = this.#parts
    const stream = Object.assign(streams.add(), { handshakeId: id, remotePublicKey })
    streams.open(stream, () => this.emit('connection', stream))
    return stream
  }

  close(): void {
    if (this.#closed) return
    this.#closed = true
    this.#listening.reject(handshakeFailure())
    this.signers.cancel()
    const { own, registry } = this.#parts
    void registry.remove(this).then(() => {
      if (own.get(this.#alias) === this) own.delete(this.#alias)
      this.emit('close')
    })
  }

  async #start(): Promise<void> {
    const { own, limit, registry, requests } = this.#parts
    if (own.size >= limit) throw new FerryError('limit-listeners')
    requests.spend()
    own.set(this.#alias, this)
    // A signature over a fresh token, for a node that does not exist, proves that it holds the key.
    const { publicKey } = this
    await this.signers.signAnnounce(HyperDHT.hash(publicKey), randomBytes(32), randomBytes(32), {
      peer: { publicKey, relayAddresses: [] },
    })
    if (!this.#closed) await registry.add(this)
    if (this.#closed) return
    this.emit('listening')
    this.#listening.resolve()
  }

  #hasRoom(): boolean {
    if (this.#closed) return false
    const { streams, requests } = this.#parts
    if (streams.full) requests.report(new FerryError('limit-streams'))
    return !streams.full
  }
}
