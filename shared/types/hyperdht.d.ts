declare module 'hyperdht' {
  import type SecretStream from '@hyperswarm/secret-stream'
  import type { Duplex } from 'streamx'

  export interface Address {
    host: string
    port: number
  }

  export interface KeyPair {
    publicKey: Uint8Array
    /** Absent where the handshake and the signatures are made elsewhere. */
    secretKey?: Uint8Array
  }

  export interface Announcer {
    publicKey: Uint8Array
    relayAddresses: Address[]
  }

  export interface LookupReply {
    token: Uint8Array | null
    from: Address & { id?: Uint8Array | null }
    to: Address & { id?: Uint8Array | null }
    peers: Announcer[]
  }

  export interface Query extends AsyncIterable<LookupReply> {
    /** Nodes that have answered. */
    readonly successes: number
    destroy(): void
  }

  export type Sign = (
    target: Uint8Array,
    token: Uint8Array,
    nodeId: Uint8Array,
    announcement: { peer: Announcer },
  ) => Promise<Uint8Array>

  export interface Signers {
    signAnnounce?: Sign
    signUnannounce?: Sign
  }

  export interface NoisePayload {
    error: number
    firewall: number
    holepunch?: { id: number; relays: { relayAddress: Address; peerAddress: Address }[] } | null
    relayThrough?: object | null
    addresses4?: Address[]
    relayAddresses?: Address[] | null
  }

  export interface Handshake<Result> {
    send(payload: NoisePayload): Uint8Array | Promise<Uint8Array>
    recv(noise: Uint8Array): NoisePayload | Promise<NoisePayload>
    final(): Result & { holepunchSecret: Uint8Array }
  }

  export interface UdxSocket {
    send: (packet: Uint8Array, port: number, host: string, ttl?: number) => Promise<boolean>
    trySend: (packet: Uint8Array, port: number, host: string, ttl?: number) => void
  }

  export type Firewall = (socket: UdxSocket, port: number, host: string) => boolean

  export interface UdxStream extends Duplex {
    readonly connected: boolean
    /** These two are set once it is connected. */
    readonly remoteHost: string
    readonly remotePort: number
    readonly bytesReceived: number
    /** Sends a message outside the stream, which may be lost. */
    trySend(message: Uint8Array): void
    changeRemote: (...to: Parameters<UdxStream['connect']>) => Promise<void> | null
    connect: (socket: UdxSocket, remoteId: number, port: number, host: string) => void
    /** Resolves true once the peer has acknowledged all writes. May never resolve after a close. */
    flush(): Promise<boolean>
    end(): this
    /** Whether to report each packet, or only a buffer with less than two packets of room left. */
    setInteractive: (this: { _closed: boolean; _handle: Uint8Array }, each: boolean) => void
    readonly _handle: Uint8Array
    /** Where the next bytes go, if it is set while bytes are being pushed. */
    _buffer: Uint8Array
    /** Takes the bytes that have been put in `_buffer`, for `push`. */
    _consumeData: (length: number) => Uint8Array
  }

  export interface Udx {
    createSocket: (options?: object) => UdxSocket
    createStream: (id: number, options: { firewall: Firewall }) => UdxStream
  }

  /** What `connect` needs of the stream that it starts. */
  export interface PendingStream<Result> {
    rawStream: UdxStream | null
    destroying: boolean
    on(event: 'close', listener: () => void): void
    start(rawStream: UdxStream, options: { handshake: Result }): void
    destroy(error?: unknown): void
  }

  export interface Server {
    readonly relayAddresses: Address[]
    readonly listening: boolean
    readonly _announcer: { _sleeper: { resume(): void } } | null
    /** The handshakes whose streams have no direct path yet. */
    readonly _holepunches: ({
      relayPaired: boolean
      rawStream: UdxStream | null
      puncher: { destroy(): void } | null
    } | null)[]
    on(event: 'connection', listener: (socket: SecretStream) => void): void
    listen(keyPair: KeyPair, signers?: Signers): Promise<unknown>
    refresh(): void
    notifyOnline(): void
    close: () => Promise<void>
  }

  export interface ConnectOptions<Result> {
    relayAddresses: Address[]
    localConnection: boolean
    /** Asked once both NATs are known, unless no punch can work. */
    holepunch?: () => boolean
    createHandshake: () => Handshake<Result>
    createSecretStream: () => PendingStream<Result> | SecretStream
  }

  export interface ServerOptions<Result> {
    createHandshake: () => Handshake<Result>
    createSecretStream?: (initiator: false, raw: UdxStream, options: { handshake: Result }) => void
    shareLocalAddress?: boolean
    holepunch?: false
    /** True turns the caller away, with no answer. */
    firewall?: (publicKey: Uint8Array, payload: NoisePayload, from: Address) => boolean
    /** The key of the blind relay to name to the next caller. */
    relayThrough?: () => Uint8Array | null
  }

  /** The two ends of a handshake, as the node that passed it on saw them. */
  export interface HandshakeRoute {
    serverAddress: Address
    clientAddress: Address
  }

  export interface Router {
    peerHandshake(
      key: Uint8Array,
      sent: { noise: Uint8Array },
      via: Address,
    ): Promise<HandshakeRoute>
  }

  export interface Options {
    bootstrap?: string[]
    host?: string
    /** A port, or a range of them. `[0, 0]` is any. */
    port?: number | [number, number]
    anyPort?: boolean
    ephemeral?: boolean
    firewalled?: boolean
    maxWindow?: number
  }

  export interface MutableRecord {
    seq: number
    value: Uint8Array
    signature: Uint8Array
  }

  export default class HyperDHT {
    constructor(options: Options)
    static readonly BOOTSTRAP: string[]
    static readonly FIREWALL: { UNKNOWN: number; OPEN: number }
    static bootstrapper(port: number, host: string, options: Options): HyperDHT
    static keyPair(): Required<KeyPair>
    static hash(data: Uint8Array): Uint8Array

    /** Our address as other nodes see it: null and 0 while unknown. */
    readonly host: string | null
    readonly port: number
    readonly udx: Udx
    firewalled: boolean
    readonly nodes: { length: number; toArray(): { sampled: number }[] }
    readonly listening: Iterable<Server>
    readonly rawStreams: Iterable<UdxStream>
    readonly health: { reset(): void }
    readonly stats: { requests: { responses: number } }
    readonly io: {
      firewalled: boolean
      serverSocket: { address(): Address }
      networkInterfaces: { destroy(): unknown }
      onrequest: (request: { internal: boolean; command: number }, external: boolean) => void
    }
    readonly _router: Router
    readonly _relayAddressesCache: { delete(publicKeyHex: string): void }
    /** Samples of our own address. */
    _nat: { constructor: new () => HyperDHT['_nat'] }
    _updateNetworkState(onlyFirewall: true): Promise<boolean>
    _request(
      to: Address & { id: null },
      force: boolean,
      internal: boolean,
      command: number,
      target: null,
      value: Uint8Array,
      session: null,
      onResponse: () => void,
      onError: () => void,
    ): void

    on(event: 'network-change', listener: () => void): void
    bind(): Promise<void>
    /** Null unless peers can reach us there unasked. */
    remoteAddress(): Address | null
    /** The nodes that were heard from last. */
    toArray(options: { limit: number }): Address[]
    ping(node: Address): Promise<{ to: Address }>
    request(request: object, to: Address): Promise<{ error: number }>
    fullyBootstrapped(): Promise<void>
    address(): Address
    refresh(): void
    createRawStream(options: { firewall: Firewall }): UdxStream
    destroy(options?: { force: boolean }): Promise<void>

    lookup(topic: Uint8Array): Query
    /** With `clear` it first unannounces: nodes keep a key's old relay addresses otherwise. */
    announce(
      topic: Uint8Array,
      keyPair: KeyPair,
      relays: Address[],
      options: Signers & { clear: boolean },
    ): Query
    lookupAndUnannounce(topic: Uint8Array, keyPair: KeyPair, signers?: Signers): Query
    mutableGet(publicKey: Uint8Array): Promise<MutableRecord | null>
    mutablePut(
      keyPair: KeyPair,
      value: Uint8Array,
      options: { seq: number; signMutable: () => Uint8Array },
    ): Promise<unknown>
    connect<Result>(publicKey: Uint8Array, options: ConnectOptions<Result>): unknown
    createServer<Result>(options: ServerOptions<Result>): Server
  }
}

declare module 'hyperdht/lib/noise-wrap.js' {
  import type { SessionKeys } from '@hyperswarm/secret-stream'
  import type { KeyPair, NoisePayload } from 'hyperdht'

  export default class NoiseWrap {
    constructor(keyPair: KeyPair, remotePublicKey: Uint8Array | null)
    send(payload: NoisePayload): Uint8Array
    recv(noise: Uint8Array): NoisePayload
    final(): SessionKeys & { holepunchSecret: Uint8Array }
  }
}

declare module 'hyperdht/lib/persistent.js' {
  import type { Sign } from 'hyperdht'

  /** Hands the bytes that a signature covers to `sign`, and returns what that returns. */
  type WithSignable = <T>(
    ...args: [...Parameters<Sign>, { sign: (signable: Uint8Array) => T }]
  ) => T

  const Persistent: {
    signAnnounce: WithSignable
    signUnannounce: WithSignable
    verifyMutable(signature: Uint8Array, seq: number, value: Uint8Array, key: Uint8Array): boolean
  }
  export default Persistent
}
