import type HyperDHT from 'hyperdht'
import type { LookupReply, Query } from 'hyperdht'
import { onAbort } from '../../shared/async.ts'
import { type ErrorCode, FerryError, toFerryError } from '../../shared/errors.ts'
import { KIB } from '../../shared/limits.ts'
import type { SignedRecord } from '../../shared/network.ts'
import { overlay, Persistent } from './internals/hyperdht.ts'

/** A record has to fit in one UDP packet. */
const MAX_RECORD_BYTES = KIB
/** A node's refusals of a record whose `seq` is taken, or lower than the one it has. */
const OUTDATED = [16, 17]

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

/** HyperDHT's `announce`, except that it fails if every node refuses, as after a late signature. */
export function announce(dht: HyperDHT, ...request: Parameters<HyperDHT['announce']>): Query {
  return heedingRefusals(
    dht,
    () => new FerryError('dht-unreachable', 'every node refused'),
  ).announce(...request)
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
    const strict = heedingRefusals(
      dht,
      (code) => new FerryError(OUTDATED.includes(code) ? 'record-outdated' : 'dht-unreachable'),
    )
    await strict.mutablePut({ publicKey }, value, { seq, signMutable: () => signature })
  } catch (error) {
    throw toFerryError(error, 'dht-unreachable')
  }
}

/** The same DHT, except that a node's refusal of a request is an error. HyperDHT counts it as success. */
function heedingRefusals(dht: HyperDHT, toError: (code: number) => FerryError): HyperDHT {
  const request: HyperDHT['request'] = async (...sent) => {
    const reply = await dht.request(...sent)
    if (reply.error !== 0) throw toError(reply.error)
    return reply
  }
  return overlay(dht, { request })
}
