import type HyperDHT from 'hyperdht'
import type { LookupReply, Query } from 'hyperdht'
import { onAbort } from '../../shared/async.ts'
import { type ErrorCode, FerryError, toFerryError } from '../../shared/errors.ts'
import { KIB } from '../../shared/limits.ts'
import type { SignedRecord } from '../../shared/network.ts'
import { Persistent } from './internals/hyperdht.ts'

/** A record has to fit in one UDP packet. */
const MAX_RECORD_BYTES = KIB

/** A query's replies. Throws `failure` if it fails, and also if no node answers at all. */
export async function* replies(
  start: () => Query,
  failure: ErrorCode,
  signal?: AbortSignal,
): AsyncGenerator<LookupReply> {
  let query: Query | undefined
  const stop = onAbort(signal, () => query?.destroy())
  try {
    signal?.throwIfAborted()
    query = start()
    yield* query
    signal?.throwIfAborted()
    if (query.successes === 0) throw new FerryError(failure)
  } catch (error) {
    throw signal?.aborted ? toFerryError(signal.reason, 'cancelled') : toFerryError(error, failure)
  } finally {
    stop()
  }
}

export async function getRecord(dht: HyperDHT, key: Uint8Array): Promise<SignedRecord | null> {
  const before = dht.stats.requests.responses
  const found = await dht.mutableGet(key).catch((error: unknown) => {
    throw toFerryError(error, 'lookup-failed')
  })
  if (dht.stats.requests.responses === before) throw new FerryError('lookup-failed')
  if (!found) return null
  const { seq, value, signature } = found
  return { publicKey: key, seq, value: new Uint8Array(value), signature: new Uint8Array(signature) }
}

export async function putRecord(dht: HyperDHT, record: SignedRecord): Promise<void> {
  const { publicKey, seq, value, signature } = record
  if (value.length > MAX_RECORD_BYTES) throw new FerryError('usage', 'the record is too long')
  try {
    // Nodes ignore a bad record, which would look like a network that is down.
    if (!Persistent.verifyMutable(signature, seq, value, publicKey)) {
      throw new FerryError('bad-record')
    }
    await dht.mutablePut({ publicKey }, value, { seq, signMutable: () => signature })
  } catch (error) {
    throw toFerryError(error, 'dht-unreachable')
  }
}
