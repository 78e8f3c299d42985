// Members with a leading underscore are private to the package, whose version is pinned.
declare module '@hyperswarm/dht-relay' {
  import type SecretStream from '@hyperswarm/secret-stream'
  import type { KeyPair, LookupReply, NoisePayload, Sign } from 'hyperdht'
  import type Protomux from 'protomux'

  export interface Query {
    readonly id: number
    on(event: 'data', listener: (reply: LookupReply) => void): this
    on(event: 'close', listener: () => void): this
    destroy(): void
  }

  export interface Server {
    readonly _alias: number
    readonly closed: boolean
    listen(keyPair: KeyPair): Promise<void>
    close(): Promise<void>
    emit(event: 'close'): void
  }

  export default class RelayedDht {
    constructor(mux: Protomux, options: { custodial: false })
    readonly _handshakes: Map<number, { _id: number }>
    connect(publicKey: Uint8Array, options: { keyPair: KeyPair }): SecretStream
    createServer(onConnection: (stream: SecretStream) => void): Server
    lookup(topic: Uint8Array): Query
    announce(topic: Uint8Array, keyPair: KeyPair): Query
    unannounce(topic: Uint8Array, keyPair: KeyPair): Promise<void>
    static keyPair(): KeyPair
  }

  /** A Noise handshake whose steps run in the client. */
  export interface HandshakeProxy {
    readonly _id: number
    _onNoiseReply: ((message: unknown) => void) | null
    send(payload: NoisePayload): Promise<Uint8Array>
    recv(noise: Uint8Array): Promise<NoisePayload>
    final(): { remotePublicKey: Uint8Array | null; holepunchSecret: Uint8Array | null }
  }

  export interface PublicKey {
    publicKey: Uint8Array
  }

  export type CreateHandshake = (own: PublicKey, remote: Uint8Array | null) => HandshakeProxy

  /** Asks the client for a signature. It takes `peer` for the list of relay addresses. */
  export type RemoteSign = (
    target: Uint8Array,
    token: Uint8Array,
    nodeId: Uint8Array,
    announcement: { peer: Parameters<Sign>[3]['peer']['relayAddresses'] },
  ) => Promise<Uint8Array>

  export interface RemoteSigners {
    signAnnounce: RemoteSign
    signUnannounce: RemoteSign
  }

  /** What the package asks of a DHT. Each method returns an event emitter. */
  export interface DhtFacade {
    connect(
      remote: Uint8Array,
      options: { keyPair: PublicKey; createHandshake: CreateHandshake },
    ): object
    createServer(options: { createHandshake: CreateHandshake }): object
    lookup(topic: Uint8Array): object
    announce(topic: Uint8Array, own: PublicKey, relays: [], signers: RemoteSigners): object
    lookupAndUnannounce(topic: Uint8Array, own: PublicKey, signers: RemoteSigners): object
  }

  export interface NodeProxy {
    readonly _handshakes: Map<number, unknown>
    readonly _signatures: Map<number, unknown>
  }

  /** Resolves when the client's handshake arrives. */
  export function relay(dht: DhtFacade, mux: Protomux): Promise<NodeProxy>
}
