declare module '@hyperswarm/secret-stream' {
  import { Duplex } from 'streamx'

  /** What a finished Noise handshake leaves. */
  export interface SessionKeys {
    publicKey: Uint8Array
    remotePublicKey: Uint8Array
    hash: Uint8Array
    tx: Uint8Array
    rx: Uint8Array
  }

  /** One direction of the stream. `output` may overlap `input`. */
  export interface Cipher {
    /** In libsodium's layout. */
    readonly state: Uint8Array
    next: (input: Uint8Array, output: Uint8Array) => Uint8Array
  }

  export default class SecretStream extends Duplex {
    constructor(isInitiator: boolean, rawStream: Duplex, options: { handshake: SessionKeys })
    /** Runs the Noise handshake itself. An initiator names the key that it expects. */
    constructor(
      isInitiator: boolean,
      rawStream: Duplex,
      options: {
        pattern: 'IK'
        keyPair: { publicKey: Uint8Array; secretKey: Uint8Array }
        remotePublicKey?: Uint8Array
      },
    )
    /** For HyperDHT to start once it has a raw stream. */
    constructor(
      isInitiator: boolean,
      rawStream: null,
      options: { publicKey: Uint8Array; remotePublicKey: Uint8Array; autoStart: false },
    )
    /** These three are set once the stream has started. */
    readonly rawStream: Duplex
    readonly remotePublicKey: Uint8Array
    readonly handshakeHash: Uint8Array
    readonly opened: Promise<boolean>
    /** A buffer that the next write encrypts in place. */
    alloc: (length: number) => Uint8Array
    /** Private: that buffer, and the frame around it. The package's version is pinned. */
    _outgoingPlain: Uint8Array | null
    _outgoingWrapped: Uint8Array | null
    /** Private, and set once the stream has its keys. */
    readonly _encrypt: Cipher | null
    readonly _decrypt: Cipher | null
    /** Private: true until the other side's header has been read. */
    readonly _setup: boolean
    /** Private: encrypts one message, and calls back when the raw stream has room. */
    _write: (message: Uint8Array, done: (error?: Error | null) => void) => void
    _drainDone: ((error?: Error | null) => void) | null
    read(): Uint8Array | null
    end(): this
  }
}
