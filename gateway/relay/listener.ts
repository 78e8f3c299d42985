import type { CreateHandshake, PublicKey, RemoteSigners } from '@hyperswarm/dht-relay'
import HyperDHT, { type Address } from 'hyperdht'
import { EventEmitter } from 'node:events'
import { deferred } from '../../shared/async.ts'
import { randomBytes } from '../../shared/bytes.ts'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import { handshakeFailure } from '../network/dial.ts'
import type { Client } from './client.ts'
import type { ClientHandshake, Outcome } from './handshakes.ts'
import type { ClientSigners } from './signatures.ts'
import type { Stream } from './stream.ts'

/** Handshakes that a client may be in before strangers are turned away from its listeners. */
const MAX_HANDSHAKES = 128

/** One listen of a client's, in the shape of the server that the relay package expects. */
export class Listener extends EventEmitter {
  /** These two are set by `listen`, which the package calls at once. */
  publicKey!: Uint8Array
  signers!: ClientSigners
  readonly #client: Client
  readonly #alias: number
  readonly #createHandshake: CreateHandshake
  readonly #listening = deferred()
  #closed = false

  constructor(client: Client, alias: number, createHandshake: CreateHandshake) {
    super()
    if (client.listeners.has(alias)) throw new FerryError('bad-frame')
    this.#client = client
    this.#alias = alias
    this.#createHandshake = createHandshake
  }

  /** Resolves once the client has been told that it is listening. */
  get listening(): Promise<void> {
    return this.#listening.promise
  }

  listen({ publicKey }: PublicKey, signers: RemoteSigners): void {
    this.publicKey = new Uint8Array(publicKey)
    this.signers = this.#client.signatures.signers(signers)
    this.#start().catch((error) => {
      if (!this.#closed) this.#client.fail(this.#alias, toFerryError(error))
      this.close()
    })
  }

  address(): Address {
    const { host, port } = this.#client.hub.joined.dht
    return { host: host ?? '0.0.0.0', port }
  }

  async beginHandshake(): Promise<ClientHandshake> {
    await this.listening
    const { handshakes } = this.#client
    if (!this.#hasRoom() || handshakes.size >= MAX_HANDSHAKES) throw handshakeFailure()
    return handshakes.begin(this.#createHandshake({ publicKey: this.publicKey }, null))
  }

  /** Tells the client of a connection, unless it has no room for one. */
  accept({ id, remotePublicKey }: Outcome): Stream | undefined {
    if (!this.#hasRoom()) return undefined
    const { streams } = this.#client
    const stream = Object.assign(streams.add(), { handshakeId: id, remotePublicKey })
    streams.open(stream, () => this.emit('connection', stream))
    return stream
  }

  close(): void {
    if (this.#closed) return
    this.#closed = true
    this.#listening.reject(handshakeFailure())
    this.signers.cancel()
    const { listeners, hub } = this.#client
    void hub.listeners.remove(this).then(() => {
      if (listeners.get(this.#alias) === this) listeners.delete(this.#alias)
      this.emit('close')
    })
  }

  async #start(): Promise<void> {
    const { listeners, hub } = this.#client
    if (listeners.size >= hub.options.limits.listeners) throw new FerryError('limit-listeners')
    this.#client.spendQuery()
    listeners.set(this.#alias, this)
    // A signature over a fresh token, for a node that does not exist, proves that it holds the key.
    const { publicKey } = this
    await this.signers.signAnnounce(HyperDHT.hash(publicKey), randomBytes(32), randomBytes(32), {
      peer: { publicKey, relayAddresses: [] },
    })
    if (!this.#closed) await hub.listeners.add(this)
    if (this.#closed) return
    this.emit('listening')
    this.#listening.resolve()
  }

  #hasRoom(): boolean {
    if (this.#closed) return false
    if (this.#client.streams.full) this.#client.report(new FerryError('limit-streams'))
    return !this.#client.streams.full
  }
}
