import { ed25519 } from '@noble/curves/ed25519.js'
import c from 'compact-encoding'
import { concat, utf8 } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { isSignedBy } from '../keys.ts'
import type { KeyPair, Network, SignedRecord } from '../network.ts'
import { hash256 } from './topic.ts'

/** The HyperDHT's command number for a mutable put, which also names its signing namespace. */
const MUTABLE_PUT = 6

function signable(seq: number, value: Uint8Array): Uint8Array {
  const namespace = hash256(concat(hash256(utf8('hyperswarm/dht')), Uint8Array.of(MUTABLE_PUT)))
  const fields = concat(c.encode(c.uint, seq), c.encode(c.uint, value.length), value)
  return concat(namespace, hash256(fields))
}

export function signRecord(keys: KeyPair, seq: number, value: Uint8Array): SignedRecord {
  const signature = ed25519.sign(signable(seq, value), keys.secretKey.subarray(0, 32))
  return { publicKey: keys.publicKey, seq, value, signature }
}

/** A key's record, or null if it has none. Rejects with `bad-record` unless that key signed it. */
export async function readRecord(
  network: Network,
  publicKey: Uint8Array,
  signal?: AbortSignal,
): Promise<SignedRecord | null> {
  const record = await network.getRecord(publicKey, signal)
  if (record && !isSignedBy(publicKey, signable(record.seq, record.value), record.signature)) {
    throw new FerryError('bad-record')
  }
  return record
}
