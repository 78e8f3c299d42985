/**
 * A share that has closed leaves word on the DHT, so that a receiver can tell it from one whose sender
 * is only away. The word lies under a key that comes from the link, and is signed by the share's own.
 */
import { ed25519 } from '@noble/curves/ed25519.js'
import { concat, utf8 } from '../bytes.ts'
import { isSignedBy, keyPair } from '../keys.ts'
import type { KeyPair, Network } from '../network.ts'
import { readRecord, signRecord } from '../open/record.ts'
import { derive } from './derive.ts'

/** Used up, expired, or stopped. Only the signature says which, so a DHT node cannot tell. */
const ENDINGS = ['share-taken', 'share-expired', 'share-ended'] as const
const KEY_BYTES = 32

export type Ending = (typeof ENDINGS)[number]

export function publishEnding(
  network: Network,
  secret: Uint8Array,
  { publicKey, secretKey }: KeyPair,
  ending: Ending,
): Promise<void> {
  const signature = ed25519.sign(signable(secret, ending), secretKey.subarray(0, KEY_BYTES))
  return network.putRecord(signRecord(recordKeys(secret), 1, concat(publicKey, signature)))
}

/** Null unless a key that the receiver `believes` has said that the share is over. */
export async function readEnding(
  network: Network,
  secret: Uint8Array,
  believes: (key: Uint8Array) => boolean,
  signal: AbortSignal,
): Promise<Ending | null> {
  const record = await readRecord(network, recordKeys(secret).publicKey, signal)
  const key = record?.value.subarray(0, KEY_BYTES)
  if (!record || !key || !believes(key)) return null
  const signature = record.value.subarray(KEY_BYTES)
  return ENDINGS.find((ending) => isSignedBy(key, signable(secret, ending), signature)) ?? null
}

function recordKeys(secret: Uint8Array): KeyPair {
  return keyPair(derive('endingSeed', secret))
}

function signable(secret: Uint8Array, ending: Ending): Uint8Array {
  return derive('ending', secret, utf8(ending))
}
