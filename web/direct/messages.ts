/** What the worker and the main thread say over the port of one peer connection. */

export interface PeerRequest {
  port: MessagePort
  /** The sender makes the offer. */
  side: 'sender' | 'receiver'
  stun: string | undefined
}

/** A buffer is ciphertext. `end` follows the last. */
export type ToPeer = ArrayBuffer | { sdp: string } | 'end' | 'close'

/** `room` answers each buffer, and `end`. */
export type FromPeer = ArrayBuffer | { sdp: string } | 'open' | 'room' | 'end' | 'lost'
