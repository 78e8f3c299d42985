import { abortable, deferred, ignore, onAbort, withTimeout } from '../async.ts'
import { toHex } from '../bytes.ts'
import { type ErrorInfo, FerryError, toFerryError } from '../errors.ts'
import { loadHasher, type NewHasher } from '../hash/blake3.ts'
import { keyPair } from '../keys.ts'
import { MAX_CHUNK } from '../limits.ts'
import type { Connection, Network } from '../network.ts'
import { holdLeases } from '../leases.ts'
import type { Share, ShareOptions } from '../transfer/handles.ts'
import type { Source } from '../transfer/source.ts'
import {
  DEFAULT_POLICY,
  type Policy,
  type ShareStatus,
  type TransferStatus,
} from '../transfer/status.ts'
import { Tracker } from '../transfer/tracker.ts'
import { encodeHeader } from './header.ts'

const MESSAGE_BYTES = 65_536
/** Anyone can connect to an open share, so what they can make it hold is bounded. */
const MAX_RUNNING = 32
const MAX_LISTED = 256
/** Timers stop while a device sleeps, so a distant expiry is checked against the clock. */
const EXPIRY_CHECK_MS = 60_000
/**
 * How long a receiver has to close first. peeroxide acknowledges a small file while it is still
 * setting up the stream, and drops it if the sender has gone by then. It never closes.
 */
const LINGER_MS = 3000

/**
 * Offers the source's one file to whoever connects on `topic`. Resolves at once, in the state
 * `announcing`, and keeps trying while the network is down. Each connection counts as a download,
 * whatever comes of it: the protocol has no answer from the receiver.
 */
export async function openCpShare(
  network: Network,
  source: Source,
  topic: Uint8Array,
  options: ShareOptions = {},
): Promise<Share> {
  const [entry, second] = source.entries
  if (!entry) throw new FerryError('nothing-to-send')
  if (second || entry.kind === 'folder') {
    throw new FerryError('usage', 'an open share carries exactly one file')
  }
  if (options.policy?.approve)
    throw new FerryError('usage', 'an open share cannot ask for approval')
  const header = encodeHeader({ name: entry.path.at(-1) ?? '', size: entry.size })
  return new CpShare(network, source, topic, header, await loadHasher(), options)
}

class CpShare implements Share {
  readonly #source: Source
  readonly #size: number | null
  readonly #header: Uint8Array
  readonly #createHasher: NewHasher
  readonly #options: ShareOptions
  readonly #closed = deferred<ShareStatus>()
  readonly #closing = new AbortController()
  readonly #running = new Map<number, AbortController>()
  readonly #released: Promise<void>[] = []
  #status: ShareStatus
  #served = 0
  #lastError: ErrorInfo | undefined
  #expiry: ReturnType<typeof setTimeout> | undefined

  constructor(
    network: Network,
    source: Source,
    topic: Uint8Array,
    header: Uint8Array,
    createHasher: NewHasher,
    options: ShareOptions,
  ) {
    this.#source = source
    this.#size = source.entries[0]!.size
    this.#header = header
    this.#createHasher = createHasher
    this.#options = options
    const code = toHex(topic)
    this.#status = {
      state: 'announcing',
      code,
      fragment: `open=${code}`,
      failedAttempts: 0,
      policy: this.#possible({ ...DEFAULT_POLICY, ...options.policy }),
      transfers: [],
    }
    this.#expiry = setTimeout(() => this.#review())
    this.#announce(network, topic).catch((error) => this.#close(toFerryError(error).info))
  }

  get status(): ShareStatus {
    return this.#status
  }

  get closed(): Promise<ShareStatus> {
    return this.#closed.promise
  }

  setPolicy(policy: Policy): void {
    this.#update({ policy: this.#possible(policy) })
    this.#review()
  }

  approve(): void {}

  stop(transfer: number): void {
    this.#running.get(transfer)?.abort()
  }

  close(): void {
    this.#close({ code: 'cancelled' })
  }

  #possible(policy: Policy): Policy {
    return { ...policy, approve: false, downloads: this.#size === null ? 1 : policy.downloads }
  }

  /** Listens first, so that nobody finds a key that cannot be reached yet. */
  async #announce(network: Network, topic: Uint8Array): Promise<void> {
    const keys = keyPair()
    const { signal } = this.#closing
    for (const take of [
      () => network.listen(keys, (connection) => this.#accept(connection)),
      () => network.announce(topic, keys),
    ]) {
      const { ready, released } = holdLeases(network, [take], signal)
      this.#released.push(released)
      await ready
      signal.throwIfAborted()
    }
    this.#update({ state: 'open' })
  }

  #accept(connection: Connection): void {
    const full = this.#running.size >= MAX_RUNNING
    if (this.#closing.signal.aborted || this.#usedUp() || this.#expired() || full) {
      return connection.destroy()
    }
    const id = ++this.#served
    const cancel = new AbortController()
    const list = (transfer: TransferStatus): void => {
      const listed = this.#status.transfers
      const transfers = listed.some((other) => other.id === id)
        ? listed.map((other) => (other.id === id ? transfer : other))
        : [
            ...listed.filter((other) => other.id > id - MAX_LISTED || this.#running.has(other.id)),
            transfer,
          ]
      this.#update({ transfers })
    }
    const tracker = new Tracker(id, list, (index, hash) => this.#options.onHash?.(index, hash, id))
    this.#running.set(id, cancel)
    tracker.stored(0, this.#size)
    tracker.enter('transferring', { peer: toHex(connection.remotePublicKey) })
    // A reset, never an end: a receiver who was told no size takes an end for the whole file.
    onAbort(cancel.signal, () => {
      connection.destroy()
      tracker.fail({ code: 'cancelled' })
    })
    void abortable(this.#send(connection, tracker), cancel.signal)
      .catch((error) => tracker.fail(toFerryError(error).info))
      .then(() => {
        cancel.abort()
        this.#running.delete(id)
        this.#lastError = tracker.status.error
        if (this.#lastError?.code.startsWith('source-')) this.#close(this.#lastError)
        this.#review()
      })
  }

  async #send(connection: Connection, tracker: Tracker): Promise<void> {
    const left = new AbortController()
    const lost = (): never => {
      throw new FerryError('peer-cancelled', 'the receiver declined or lost its connection')
    }
    // A receiver has nothing to say. Reading drops what one says anyway, and notices when it goes.
    const closed = discard(connection).catch(() => left.abort())

    await connection.write(this.#header).catch(lost)
    const hasher = this.#createHasher()
    let offset = 0
    do {
      const reading = this.#read(offset)
      const bytes = await abortable(reading, left.signal).catch(() =>
        left.signal.aborted ? lost() : reading,
      )
      if (bytes.length === 0) break
      for (let at = 0; at < bytes.length; at += MESSAGE_BYTES) {
        await connection.write(bytes.subarray(at, at + MESSAGE_BYTES)).catch(lost)
      }
      hasher.update(bytes)
      offset += bytes.length
      this.#source.release?.(offset)
      tracker.carried(bytes.length)
      tracker.stored(offset)
    } while (offset !== this.#size)
    await connection.end().catch(lost)
    tracker.hashed(0, hasher.digest())
    tracker.enter('done')
    await withTimeout(closed, LINGER_MS, () => new Error()).catch(ignore)
  }

  #read(offset: number): Promise<Uint8Array> {
    return this.#source.read(0, offset, Math.min(MAX_CHUNK, (this.#size ?? Infinity) - offset))
  }

  #usedUp(): boolean {
    return this.#served >= (this.#status.policy.downloads ?? Infinity)
  }

  #expired(): boolean {
    return Date.now() >= (this.#status.policy.expiresAt ?? Infinity)
  }

  /** Closes the share if it has nobody left to serve. */
  #review(): void {
    clearTimeout(this.#expiry)
    if (this.#running.size > 0 || this.#closing.signal.aborted) return
    const { expiresAt } = this.#status.policy
    if (this.#usedUp()) this.#close(this.#lastError)
    else if (this.#expired()) this.#close({ code: 'share-expired' })
    else if (expiresAt !== null) {
      const wait = Math.min(EXPIRY_CHECK_MS, expiresAt - Date.now())
      this.#expiry = setTimeout(() => this.#review(), wait)
    }
  }

  #close(error: ErrorInfo | undefined): void {
    if (this.#closing.signal.aborted) return
    this.#closing.abort()
    clearTimeout(this.#expiry)
    for (const cancel of this.#running.values()) cancel.abort()
    Promise.all(this.#released)
      .then(() => this.#update({ state: 'closed', ...(error && { error }) }))
      .finally(() => this.#closed.resolve(this.#status))
      .catch(ignore)
  }

  #update(change: Partial<ShareStatus>): void {
    if (this.#status.state === 'closed') return
    this.#status = { ...this.#status, ...change }
    this.#options.onStatus?.(this.#status)
  }
}

async function discard(connection: Connection): Promise<void> {
  while (await connection.read());
}
