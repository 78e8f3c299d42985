/** How a receiver says who it is, so that a sender knows it again and nobody else can pass for it. */
import { ed25519 } from '@noble/curves/ed25519.js'
import { equal } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { isSignedBy } from '../keys.ts'
import type { Channel } from './channel.ts'
import { derive } from './derive.ts'
import type { Message } from './messages.ts'

const TOKEN_BYTES = 16

/** What a receiver claims its place with. A token with no seed is good for whoever shows it. */
export interface Pass {
  token: Uint8Array
  /** Of the key pair that the token names. */
  seed: Uint8Array | null
}

/** A receiver, as its claim shows it to a sender. */
export interface Claimant {
  token: Uint8Array
  /** It has shown that the token is its own. */
  signed: boolean
}

/** Another sender gets another pass, so one who poses as the sender learns nothing of use. */
export function passFor(secret: Uint8Array, sender: Uint8Array, identity: Uint8Array): Pass {
  const seed = derive('holderSeed', secret, sender, identity)
  return { token: tokenOf(ed25519.getPublicKey(seed)), seed }
}

/** The pass under which a client that signs no claims would hold this identity's place. */
export function unsignedPassFor(secret: Uint8Array, identity: Uint8Array): Pass {
  return { token: derive('token', secret, identity).subarray(0, TOKEN_BYTES), seed: null }
}

export function makeClaim(
  channel: Channel,
  { token, seed }: Pass,
  finished: boolean,
): Message<'claim'> {
  if (!seed) return { type: 'claim', token, finished }
  const signature = ed25519.sign(signable(channel), seed)
  return { type: 'claim', token, finished, holder: { key: ed25519.getPublicKey(seed), signature } }
}

/** Throws `bad-peer` if the claim is signed, but not for this token on this connection. */
export function checkClaim(channel: Channel, { token, holder }: Message<'claim'>): Claimant {
  const sound =
    !holder ||
    (equal(tokenOf(holder.key), token) &&
      isSignedBy(holder.key, signable(channel), holder.signature))
  if (!sound) throw new FerryError('bad-peer', 'the claim’s signature is wrong')
  return { token, signed: holder !== undefined }
}

function tokenOf(key: Uint8Array): Uint8Array {
  return derive('holderToken', key).subarray(0, TOKEN_BYTES)
}

function signable({ connection }: Channel): Uint8Array {
  return derive('claim', connection.handshakeHash)
}
