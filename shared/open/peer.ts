/** What came of reading a peer's mutable record. */
export type PeerData =
  | { status: 'ok'; encoding: 'utf8' | 'hex'; data: string; seq: number }
  | { status: 'none' }
  | { status: 'error'; error: string }

/** One public key that a lookup found. */
export interface LookupPeer {
  /** In hex. */
  publicKey: string
  /** Each as `host:port`. */
  relayAddresses: string[]
  /** Present once it was asked for and has been read. */
  data?: PeerData
}
