import { abortable, ignore, onAbort, withTimeout } from '../async.ts'
import { randomBytes, toHex } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { loadHasher } from '../hash/blake3.ts'
import type { Connection, Network } from '../network.ts'
import type { Offer, ReceiveOptions } from '../transfer/handles.ts'
import type { Sink } from '../transfer/sink.ts'
import type { TransferStatus } from '../transfer/status.ts'
import { Tracker } from '../transfer/tracker.ts'
import { findSender } from './find.ts'
import { type Header, parseHeader } from './header.ts'

const DEFAULT_TIMEOUT_MS = 60_000
/** How long a finished receiver stays, so that a sender who is still there sees a clean close. */
const LINGER_MS = 300

/**
 * Fetches one file from a `cp` sender. Resolves with the last status, `done` or `failed`, and never
 * rejects. The protocol cannot resume, so a failed sink is never asked to keep anything.
 */
export async function receiveCp(
  network: Network,
  topic: Uint8Array,
  options: ReceiveOptions,
): Promise<TransferStatus> {
  const { findTimeoutMs = DEFAULT_TIMEOUT_MS, stallTimeoutMs = DEFAULT_TIMEOUT_MS } = options
  const tracker = new Tracker(0, options.onStatus, options.onHash)
  const ending = new AbortController()
  const { signal } = ending
  const unwatch = onAbort(options.signal, () => ending.abort(options.signal?.reason))
  let sink: Sink | undefined
  try {
    tracker.enter('connecting')
    const { connection, firstMessage } = await findSender(network, topic, findTimeoutMs, signal)
    onAbort(signal, () => connection.destroy())
    const header = parseHeader(firstMessage)
    tracker.stored(0, header.size)
    tracker.enter('offered', { peer: toHex(connection.remotePublicKey) })

    const acceptance = await abortable(options.decide(offerOf(header), signal), signal)
    sink = acceptance?.sink
    if (!sink || acceptance?.chosen.length === 0) throw new FerryError('declined')
    if (!(await sink.seek({ index: 0, offset: 0 }))) throw new FerryError('storage-failed')
    tracker.enter('transferring')
    await store(connection, header, sink, tracker, stallTimeoutMs)
    signal.throwIfAborted()

    const closed = withTimeout(connection.end(), LINGER_MS, () => new Error()).catch(ignore)
    await sink.endEntry(0)
    await sink.finish()
    tracker.enter('done')
    await closed
  } catch (thrown) {
    const error = signal.aborted ? toFerryError(signal.reason, 'cancelled') : toFerryError(thrown)
    await sink?.abort(false)
    tracker.fail(error.info)
  } finally {
    unwatch()
    ending.abort()
  }
  return tracker.status
}

function offerOf({ name, size }: Header): Offer {
  return {
    id: toHex(randomBytes(16)),
    entries: [{ kind: 'file', path: [name], size, mtime: 0, executable: false }],
  }
}

async function store(
  connection: Connection,
  { size }: Header,
  sink: Sink,
  tracker: Tracker,
  stallMs: number,
): Promise<void> {
  const hasher = (await loadHasher())()
  let bytes = 0
  const soFar = (): string => `got ${bytes}${size === null ? '' : ` of ${size}`} bytes`
  const stalled = (): Error =>
    new FerryError('stalled', `no data for ${stallMs / 1000}s; ${soFar()}`)
  const broken = (thrown: unknown): null => {
    // A sender may exit without a goodbye. With every byte here, nothing is missing.
    if (bytes === size) return null
    const error = toFerryError(thrown, 'connection-lost')
    throw error.code === 'connection-lost' ? new FerryError('cut-short', soFar()) : error
  }

  for (;;) {
    const chunk = await withTimeout(connection.read(), stallMs, stalled).catch(broken)
    if (!chunk) break
    bytes += chunk.length
    if (size !== null && bytes > size) {
      throw new FerryError('bad-peer', `it sent more than the size it offered, ${size} bytes`)
    }
    tracker.carried(chunk.length)
    hasher.update(chunk)
    await sink.write(0, chunk)
    tracker.stored(bytes)
  }
  if (size !== null && bytes < size) throw new FerryError('cut-short', `size mismatch: ${soFar()}`)
  tracker.hashed(0, hasher.digest())
}
