/** What a front end gives to a share or a receive, and what it gets back. */
import type { KeyPair } from '../network.ts'
import type { NewAead } from '../parcel/chunks.ts'
import type { Sink } from './sink.ts'
import type { Entry } from './source.ts'
import type { Policy, ShareStatus, TransferStatus } from './status.ts'

/** A running share, private or open. */
export interface Share {
  readonly status: ShareStatus
  /** The last status, once the share has closed and unannounced. Never rejects. */
  readonly closed: Promise<ShareStatus>
  setPolicy(policy: Policy): void
  /** Answers a check phrase. Does nothing if the transfer no longer shows that one. */
  approve(transfer: number, phrase: string, approved: boolean): void
  /** Cancels one transfer. */
  stop(transfer: number): void
  /** Cancels every transfer, tells the receivers, and unannounces. */
  close(): void
}

export interface ShareOptions {
  policy?: Partial<Policy>
  /** Called on each change of state, and twice a second for progress. */
  onStatus?: (status: ShareStatus) => void
  /** As for a receiver, with the id of the transfer. */
  onHash?: (index: number, hash: string, transfer: number) => void
}

export interface Offer {
  /** 32 hex digits. The same for as long as the share and its files are, so it can name a partial. */
  id: string
  entries: Entry[]
  /** What an earlier run chose and stored. To go on from there, choose the same entries. */
  held?: { chosen: number[]; bytes: number }
  /** The sender makes thumbnails. */
  thumbnails?: boolean
}

export interface Acceptance {
  /** Indexes of the entries to fetch, ascending. */
  chosen: number[]
  sink: Sink
}

/** What a receive must not forget if it is started again by anything but a person. Plain JSON. */
export interface Memo {
  /** Proofs of the code that went to peers who did not prove it back. */
  guesses: number
  /** The public key, in hex, of the first sender to authenticate. No other is believed. */
  sender?: string
}

/** How to receive, privately or on an open topic. */
export interface ReceiveOptions {
  /**
   * Asked once for an offer, however often the connection drops. Null declines. `signal` ends with the
   * transfer, or when the sender changes the offer, which is then asked about anew.
   */
  decide: (offer: Offer, signal: AbortSignal) => Promise<Acceptance | null>
  /** The last record saved to the journal of a sink for this offer id, if there is one. */
  recall?: (id: string) => Promise<Uint8Array | null>
  /**
   * The last record of every journal that `recall` could be asked for, read without taking a lock.
   * One that belongs to this invite says which sender to believe.
   */
  partials?: () => Promise<Uint8Array[]>
  /** What `onMemo` last gave for this invite. */
  memo?: Memo
  /** Called before each proof of a code is sent, and once the sender is known. */
  onMemo?: (memo: Memo) => void
  /** Given the BLAKE3 hash, in hex, of each chosen file in turn, just before the status `done`. */
  onHash?: (index: number, hash: string) => void
  /** Called on each change of state, the last included, and twice a second for progress. */
  onStatus?: (status: TransferStatus) => void
  /**
   * Random bytes by which a sender knows this receiver again when no journal does, as after a reload
   * of a tab that saves to memory. Receivers that run side by side need different ones.
   */
  identity?: Uint8Array
  /**
   * Cancels, which discards what is held. A `FerryError` as its reason is reported in place of
   * `cancelled`; `interrupted` keeps what is held, and the sender waits.
   */
  signal?: AbortSignal
  /** Given a checked JPEG for some of the photos and videos of the offer that is being decided. */
  onThumbnail?: (index: number, jpeg: Uint8Array) => void
  /**
   * Waits for a private share's sender for as long as it takes, unless the share is known to have
   * ended. After `findTimeoutMs` the state is `waiting`, with the reason as its error.
   */
  patient?: boolean
  /** Of an inbox at which the sender can reach this side after the transfer. */
  replyKeys?: KeyPair
  /** The cipher to open a parcel with, if there is a faster one than the plain. */
  aead?: NewAead
  /** How long to look for the sender. */
  findTimeoutMs?: number
  /** How long to wait for a sender who has dropped out or, on an open topic, gone silent. */
  stallTimeoutMs?: number
}
