import type SecretStream from '@hyperswarm/secret-stream'
import b4a from 'b4a'
import { KIB } from '../limits.ts'
import { FRAME_OVERHEAD } from './frames.ts'
import { setOutgoing } from './internals.ts'

/** A write of this size is over a stream's high-water mark, so the next one waits for it. */
const LARGE = 32 * KIB
/** Where a message begins in its frame. */
const MESSAGE_OFFSET = 4

/**
 * Where in a page of memory each buffer on a sender's path begins. On AMD's Zen 3 and 4, a copy takes
 * ten times as long if its target lies 1 to 31 bytes further into a page than its source does, and a
 * header in front of a message would see to that.
 */
export const STAGGER = { read: 512, encrypt: 1536, encode: 2560 }

/**
 * An allocator whose large buffers are all the same memory, each valid until the next is asked for.
 * Touching fresh memory for every message costs a page more than encrypting it does.
 */
export function scratchSpace(stagger = 0): (length: number) => Uint8Array {
  let space = new Uint8Array(0)
  return (length) => {
    if (length < LARGE) return b4a.allocUnsafe(length)
    if (length > space.length) space = new Uint8Array(stagger + length + KIB).subarray(stagger)
    return space.subarray(0, length)
  }
}

/** Only for a stream whose carrier has copied each frame by the time that it drains. */
export function encryptInScratchSpace(secret: SecretStream): void {
  const alloc = scratchSpace(STAGGER.encrypt)
  secret.alloc = (length) => {
    const frame = alloc(length + FRAME_OVERHEAD)
    const message = frame.subarray(MESSAGE_OFFSET, MESSAGE_OFFSET + length)
    setOutgoing(secret, frame, message)
    return message
  }
}
