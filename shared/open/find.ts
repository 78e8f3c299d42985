import { deferred, ignore, onAbort, sleep } from '../async.ts'
import { toHex } from '../bytes.ts'
import { atStep, FerryError, toFerryError } from '../errors.ts'
import type { Connection, Network, Peer } from '../network.ts'

const LOOKUP_EVERY_MS = 5_000
/** How long a peer has to itself before the next is tried too: at first, and at least. */
const FIRST_TURN_MS = 3_000
const SHORTEST_TURN_MS = 1_000
const MAX_ATTEMPTS_AT_ONCE = 16

export interface Sender {
  connection: Connection
  firstMessage: Uint8Array
}

/**
 * The first peer on a topic to send a message. A connection uses a `cp` sender up, so peers are
 * tried in turn; a dead or silent one loses its turn but is still listened to.
 */
export async function findSender(
  network: Network,
  topic: Uint8Array,
  timeoutMs: number,
  cancel: AbortSignal,
): Promise<Sender> {
  const search = new Search(network, topic)
  const timer = setTimeout(() => search.fail(search.whyNobody()), timeoutMs)
  const unwatch = onAbort(cancel, () => search.fail(toFerryError(cancel.reason, 'cancelled')))
  search.run().catch((error) => search.fail(toFerryError(error, 'lookup-failed')))
  try {
    return await search.result.promise
  } finally {
    clearTimeout(timer)
    unwatch()
  }
}

class Search {
  readonly result = deferred<Sender>()
  readonly #over = new AbortController()
  readonly #seen = new Set<string>()
  readonly #trying = new Set<string>()
  readonly #silent = new Set<Connection>()
  readonly #network: Network
  readonly #topic: Uint8Array
  #turnMs = FIRST_TURN_MS
  /** Null while the latest lookup to end was answered. */
  #lookupError: FerryError | null = new FerryError('dht-unreachable', 'no answer in time')
  #refusal: FerryError | undefined

  constructor(network: Network, topic: Uint8Array) {
    this.#network = network
    this.#topic = topic
  }

  async run(): Promise<never> {
    for (let round = 0; ; round++) {
      const next = sleep(LOOKUP_EVERY_MS, this.#over.signal)
      next.catch(ignore)
      try {
        await this.#tryEachPeer()
      } catch (error) {
        // A network that has worked once may well come back.
        if (round === 0) throw error
        this.#lookupError = toFerryError(error, 'lookup-failed')
      }
      await next
    }
  }

  fail(error: FerryError): void {
    this.result.reject(error)
    this.#end()
  }

  whyNobody(): FerryError {
    if (this.#silent.size > 0) return new FerryError('stalled', 'it connected but sent no header')
    const unanswered = `${this.#seen.size} announced, but none sent a file`
    return (
      this.#lookupError ??
      this.#refusal ??
      new FerryError('no-sender', this.#seen.size > 0 ? unanswered : undefined)
    )
  }

  /** New peers first, as they arrive; then those that failed in an earlier round. */
  async #tryEachPeer(): Promise<void> {
    const round = new Set<string>()
    const again: Peer[] = []
    for await (const peer of this.#network.lookup(this.#topic, this.#over.signal)) {
      this.#lookupError = null
      const key = toHex(peer.publicKey)
      if (round.has(key)) continue
      round.add(key)
      if (this.#seen.has(key)) again.push(peer)
      else await this.#giveTurn(peer)
    }
    this.#lookupError = null
    for (const peer of again) await this.#giveTurn(peer)
  }

  async #giveTurn(peer: Peer): Promise<void> {
    const key = toHex(peer.publicKey)
    if (this.#over.signal.aborted) return
    if (this.#trying.has(key) || this.#trying.size >= MAX_ATTEMPTS_AT_ONCE) return
    this.#seen.add(key)
    this.#trying.add(key)
    const attempt = this.#attempt(peer).finally(() => this.#trying.delete(key))
    await Promise.race([attempt, sleep(this.#turnMs, this.#over.signal)])
    this.#turnMs = Math.max(SHORTEST_TURN_MS, this.#turnMs / 2)
  }

  async #attempt(peer: Peer): Promise<void> {
    let connection: Connection | undefined
    let answered = false
    try {
      connection = await this.#network.connect(peer, this.#over.signal, () => (answered = true))
      this.#silent.add(connection)
      const firstMessage = this.#over.signal.aborted ? null : await connection.read()
      this.#silent.delete(connection)
      if (firstMessage && !this.#over.signal.aborted) {
        this.result.resolve({ connection, firstMessage })
        return this.#end()
      }
    } catch (thrown) {
      const error = toFerryError(thrown)
      if (error.code === 'bad-peer') this.fail(error)
      if (error.code.startsWith('limit-')) this.#refusal = error
      if (error.code === 'peer-unreachable' && answered) this.#refusal = atStep(error, 'path')
    }
    if (connection) this.#silent.delete(connection)
    connection?.destroy()
  }

  #end(): void {
    this.#over.abort()
    for (const connection of this.#silent) connection.destroy()
  }
}
