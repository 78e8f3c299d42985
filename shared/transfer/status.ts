import type { ErrorInfo } from '../errors.ts'

export type TransferState =
  'waiting' | 'connecting' | 'offered' | 'transferring' | 'reconnecting' | 'done' | 'failed'

/** A drop that mends within this long needs no explaining. */
export const EXPLAIN_MS = 3000

export interface Progress {
  /** Bytes that the receiver has stored, those from before a resume included. */
  bytes: number
  total: number | null
  bytesPerSecond: number
  secondsLeft: number | null
}

/** All that there is to show of one transfer, on either side. A new object for each change. */
export interface TransferStatus {
  /** Unique within its share. */
  id: number
  state: TransferState
  progress: Progress
  /** The other side's public key, in hex. */
  peer?: string
  /**
   * Unset on the path that a transfer starts on. `direct`: the two sides have found a faster one.
   * `keeper`, for a receiver: it is a keeper that serves it, in place of the sender.
   */
  path?: 'direct' | 'keeper'
  /** Set, in the state `connecting`, while the sender has yet to approve. The same on both sides. */
  checkPhrase?: string
  /** Set with `checkPhrase` if the other side is too old to commit to its part of the phrase. */
  weakPhrase?: boolean
  /** Set with `checkPhrase`, for a sender, if approving gives this receiver the place of one who left. */
  replacing?: boolean
  /** Set, in the state `transferring`, while `done` waits only for the check of resumed bytes. */
  checking?: boolean
  /** Why it failed or, in the states `waiting` and `reconnecting`, why that is taking time. */
  error?: ErrorInfo
  /** For a receiver whose sender stopped midway: how many of the chosen files it has kept. */
  kept?: { files: number; of: number }
  /** The BLAKE3 hash, in hex, of the transfer's only file, in the state `done`. */
  hash?: string
  /** The other side's reply key, in hex, in the state `done`, if both sides have named one. */
  contact?: string
  /** File bytes that have crossed the wire in this process, repeats included. */
  wireBytes: number
}

/** Whom a share serves. */
export interface Policy {
  /** Receivers that may take the share; null for any number. */
  downloads: number | null
  /** Each receiver waits for the sender's approval before it sees the offer. */
  approve: boolean
  /** Milliseconds since 1970 after which no new receiver is served, or null. */
  expiresAt: number | null
}

export const DEFAULT_POLICY: Policy = { downloads: 1, approve: false, expiresAt: null }

/** All that there is to show of the copy that a share leaves with a keeper. */
export interface CopyStatus {
  /** The parcel's id, in hex. */
  id: string
  /** `left` only once the keeper has flushed everything. */
  state: 'leaving' | 'left' | 'failed'
  upload: TransferStatus
  /** The upload can still be stopped with the share going on. */
  stoppable: boolean
  /** Known once it is left. */
  expiresAt: number | null
  /** Downloads that are done, from the sender and the keeper together. */
  served: number
  error?: ErrorInfo
}

/** All that there is to show of one share, private or open. A new object for each change. */
export interface ShareStatus {
  /** `open` from the first announcement on, even while the network is down. */
  state: 'announcing' | 'open' | 'closed'
  /** The four words joined by dashes, or an open share's topic in hex. */
  code: string
  /** What follows `#` in the share's link. */
  fragment: string
  /** Wrong codes so far. At `MAX_CODE_ATTEMPTS` the code is closed, and the link still good. */
  failedAttempts: number
  policy: Policy
  /**
   * Set if a saved share was found for these files. `revived`: its invite is in use again, so whoever
   * was given it can come. `replaced`: it had stricter rules, or was used up, so this invite is new.
   */
  earlier?: 'revived' | 'replaced'
  /** Nobody has accepted, so the files can still be changed. Never set for an open share. */
  editable?: boolean
  copy?: CopyStatus
  /** For a share that is sent to an inbox: why that has yet to take its invite. */
  awaiting?: ErrorInfo
  /** One for each receiver that has come, oldest first. */
  transfers: TransferStatus[]
  /** Why it closed, unless it served all that it was meant to. */
  error?: ErrorInfo
}
