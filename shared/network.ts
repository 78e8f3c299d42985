import type { ErrorInfo } from './errors.ts'

export interface KeyPair {
  publicKey: Uint8Array
  /** libsodium's layout: the seed, then the public key. */
  secretKey: Uint8Array
}

/** One announcement, as one DHT node reported it. */
export interface Peer {
  publicKey: Uint8Array
  relayAddresses: { host: string; port: number }[]
}

/** A key's mutable record. A network carries it; the caller signs and verifies it. */
export interface SignedRecord {
  publicKey: Uint8Array
  seq: number
  value: Uint8Array
  signature: Uint8Array
}

/** An open SecretStream, as whole messages. Memory stays flat however slowly it is read. */
export interface Connection {
  readonly remotePublicKey: Uint8Array
  /** The same at both ends of one Noise session, and at no other. */
  readonly handshakeHash: Uint8Array
  /** The address that the peer seems to come from, where that can be known. */
  readonly origin?: string
  /** Resolves once the connection is gone, for any reason. */
  readonly closed: Promise<void>
  /**
   * The next message, which the caller then owns, or null once the peer has ended its side. Empty
   * messages are keep-alives and never appear. Messages that arrived before a failure are still
   * read; after them it rejects. One read at a time.
   */
  read(): Promise<Uint8Array | null>
  /** Says that nothing will look at a message again, so that its memory may be freed. Once at most. */
  release?(message: Uint8Array): void
  /**
   * Queues the parts, joined, as one message, in call order, and resolves when there is room for
   * more. The parts are copied before it returns.
   */
  write(...parts: Uint8Array[]): Promise<void>
  /** Ends this side. Resolves once all that was written has been delivered; rejects if it was not. */
  end(): Promise<void>
  /** Drops the connection at once. A pending or later read or write rejects. */
  destroy(): void
}

/** Something that a network keeps up, across refreshes and reconnects, until it is closed. */
export interface Lease {
  /** Never rejects, and does not wait on a network that is down. */
  close(): Promise<void>
}

/** One attempt to connect a transfer's two sides directly. The receiver starts the Noise handshake. */
export interface Trial {
  side: 'sender' | 'receiver'
  /** The share's, or a receiver's fresh ones. */
  keys: KeyPair
  /** Random, and known only to the two sides. */
  secret: Uint8Array
  /** Where the first path seems to lead, if that is known. */
  origin: string | undefined
  /** The only key to admit, and that side's addresses, which are not to be trusted. */
  peer: Promise<{ key: Uint8Array; addresses: Uint8Array }>
  /** Ends all but the connections that `onConnection` has been given. */
  signal: AbortSignal
  onConnection(connection: Connection): void
}

/** What the direct path needs of TCP or WebRTC. docs/direct-path.md describes the whole. */
export interface DirectTransport {
  readonly kind: 'tcp' | 'webrtc'
  /** False while its person has turned it off. */
  readonly isOn: boolean
  /** With less than this to go, a transfer stays where it is. */
  readonly minBytes: number
  /** It is seldom the slower path, and cheap to try, so it need not wait for the first to be measured. */
  readonly eager: boolean
  /** A trial is likely to follow. This shows the peer nothing. */
  prepare(side: Trial['side']): void
  /** Resolves with this side's addresses, and goes on trying. A failure to connect is never reported. */
  open(trial: Trial): Promise<Uint8Array>
}

export type NetworkKind = 'local' | 'private' | 'public'

export interface NetworkStatus {
  state: 'connecting' | 'online' | 'offline'
  /** Known once online. */
  kind?: NetworkKind
  /** The key, in hex, of the keeper that the gateway offers. Known once online. */
  keeper?: string
  /** Why it is offline. It stays set while the network tries again, with back-off. */
  error?: ErrorInfo
}

/**
 * The HyperDHT, joined directly or through a gateway. A call made while it is connecting waits for
 * that attempt; while offline it rejects with the reason. Every rejection is a `FerryError`.
 */
export interface Network {
  readonly status: NetworkStatus
  /** With one, private transfers look for a faster path than the network's. */
  readonly direct?: DirectTransport
  /** Calls `listener` on each change of status, until the returned function is called. */
  watch(listener: (status: NetworkStatus) => void): () => void
  /** Peers as they arrive, repeats included. Throws if the lookup failed or no node answered. */
  lookup(topic: Uint8Array, signal?: AbortSignal): AsyncIterable<Peer>
  /** Resolves once a lookup would find the key. Closing the lease unannounces. */
  announce(topic: Uint8Array, keyPair: KeyPair): Promise<Lease>
  /** Resolves once a peer could connect. Closing the lease leaves open connections alone. */
  listen(keyPair: KeyPair, onConnection: (connection: Connection) => void): Promise<Lease>
  /**
   * Connects under a fresh key pair. `signal` covers the attempt only. `onAnswer` is called when the
   * peer has shown that it is there, after which finding a path to it may still take a minute.
   */
  connect(peer: Peer, signal?: AbortSignal, onAnswer?: () => void): Promise<Connection>
  getRecord(publicKey: Uint8Array, signal?: AbortSignal): Promise<SignedRecord | null>
  putRecord(record: SignedRecord, signal?: AbortSignal): Promise<void>
  /** Closes every lease and connection, and leaves no timer or socket behind. */
  close(): Promise<void>
}
