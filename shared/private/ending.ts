/**
 * A share that has closed leaves word on the DHT, so that a receiver can tell it from one whose sender
 * is only away. The word lies under a key that comes from the link, and is signed by the share's own.
 */
import { ed25519 } from '@noble/curves/ed25519.js'
import { ignore, withTimeout } from '../async.ts'
import { concat, utf8 } from '../bytes.ts'
import type { FerryError } from '../errors.ts'
import { isSignedBy, keyPair } from '../keys.ts'
import type { KeyPair, Network } from '../network.ts'
import { readRecord, signRecord } from '../open/record.ts'
import { derive } from './derive.ts'

/** Used up, expired, or stopped. Only the signature says which, so a DHT node cannot tell. */
const ENDINGS = ['share-taken', 'share-expired', 'share-ended'] as const
const KEY_BYTES = 32
const SAYING_MS = 3000

export type Ending = (typeof ENDINGS)[number]

/** Never rejects. Where the word cannot be left, a receiver takes the sender to be away. */
export async function sayEnded(
  network: Network,
  { secret, seed }: { secret: Uint8Array; seed: Uint8Array },
  error: FerryError | undefined,
): Promise<void> {
  if (network.status.state !== 'online') return
  const failure = error?.code === 'share-expired' ? error.code : 'share-ended'
  const saying = publishEnding(network, secret, keyPair(seed), error ? failure : 'share-taken')
  await withTimeout(saying, SAYING_MS, () => new Error()).catch(ignore)
}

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
