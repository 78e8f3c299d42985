/** Reaches one of the processes that hold a keeper's key, and has it prove that it does. */
import { abortable, backoff, deferred, ignore, onAbort, sleep, withTimeout } from '../async.ts'
import { equal, toHex } from '../bytes.ts'
import { type ErrorCode, FerryError, toFerryError } from '../errors.ts'
import { pause } from '../leases.ts'
import { PUNCH_MS } from '../limits.ts'
import type { KeyPair, Network, Peer } from '../network.ts'
import { Channel } from '../private/channel.ts'
import type { Message } from '../private/messages.ts'
import { isProof, prove } from '../private/signatures.ts'
import { PARCEL_ENDINGS, PARCEL_VERSION, type Terms } from './messages.ts'
import { keeperTopic, readerKeys } from './proofs.ts'

const REACH_MS = 15_000
const ANSWER_MS = 60_000
const MAX_DIALS = 8
/**
 * The keeper's own key leads to one process only, so it is dialled last. It is also the way that
 * nobody can block by crowding the topic.
 */
const SPREAD_MS = 400

/** What a keeper may end a conversation with. Anything else is a fault of its own. */
const REFUSALS: ErrorCode[] = [
  ...PARCEL_ENDINGS,
  'keeper-full',
  'keeper-token',
  'keeper-limit',
  'parcel-too-large',
  'parcel-foreign',
  'bad-parcel',
]

export type ParcelView = Message<'parcel'>

export function isRefusal({ code }: FerryError): boolean {
  return REFUSALS.includes(code)
}

/** A side whose shelf is stuck, or that never reads, still sends pings. */
export function inTime<T>(step: Promise<T>): Promise<T> {
  return withTimeout(step, ANSWER_MS, () => new FerryError('connection-lost'))
}

export class KeeperLine {
  readonly channel: Channel
  readonly key: Uint8Array
  readonly terms: Terms

  constructor(channel: Channel, key: Uint8Array, terms: Terms) {
    this.channel = channel
    this.key = key
    this.terms = terms
  }

  /** Turns to a link's parcel: as a reader, or with the share's keys as its owner. */
  open(secret: Uint8Array, owner?: KeyPair): Promise<ParcelView> {
    const { handshakeHash } = this.channel.connection
    return this.ask({
      type: 'open',
      reader: prove('parcelReader', readerKeys(secret), handshakeHash),
      owner: owner ? prove('parcelOwner', owner, handshakeHash) : null,
    })
  }

  async ask(message: Message<'open' | 'tally' | 'drop'>): Promise<ParcelView> {
    await this.channel.send(message)
    return inTime(this.channel.expect('parcel'))
  }
}

/** Rejects with `keeper-unreachable`, or with why the network is down. `signal` covers the attempt. */
export async function reachKeeper(
  network: Network,
  key: Uint8Array,
  signal?: AbortSignal,
): Promise<KeeperLine> {
  const reached = deferred<KeeperLine>()
  const over = new AbortController()
  const dialling = new Set<string>()
  let outcome = new FerryError('keeper-unreachable')
  let punching = 0

  async function dial(peer: Peer): Promise<void> {
    const name = toHex(peer.publicKey)
    if (dialling.has(name) || over.signal.aborted) return
    if (dialling.size >= MAX_DIALS && peer.publicKey !== key) return
    dialling.add(name)
    let answered = false
    let channel: Channel | undefined
    const onAnswer = (): void => void (answered || ((answered = true), punching++))
    try {
      channel = new Channel(await network.connect(peer, over.signal, onAnswer))
      const { version, proof, terms } = await abortable(channel.expect('keeper'), over.signal)
      const sound = isProof('keeper', proof, channel.connection.handshakeHash)
      if (!sound || !equal(proof.key, key)) throw new FerryError('connection-lost')
      if (version < PARCEL_VERSION) throw (outcome = new FerryError('incompatible'))
      over.signal.throwIfAborted()
      reached.resolve(new KeeperLine(channel, key, terms))
      over.abort()
    } catch {
      void channel?.abort(new FerryError('connection-lost'))
    }
    if (answered) punching--
    dialling.delete(name)
  }

  async function look(): Promise<void> {
    for (let round = 0; ; round++) {
      const own = { publicKey: key, relayAddresses: [] }
      sleep(SPREAD_MS, over.signal).then(() => dial(own), ignore)
      try {
        for await (const peer of network.lookup(keeperTopic(key), over.signal)) void dial(peer)
      } catch (error) {
        if (network.status.state === 'offline') throw toFerryError(error)
      }
      await pause(network, backoff(round, 1000, 8000), over.signal)
    }
  }

  async function giveUp(): Promise<void> {
    await sleep(REACH_MS, over.signal)
    if (punching > 0) await sleep(PUNCH_MS.run, over.signal)
    throw outcome
  }

  const release = onAbort(signal, () => reached.reject(toFerryError(signal?.reason, 'cancelled')))
  for (const task of [look, giveUp]) task().catch((error: FerryError) => reached.reject(error))
  // A line that opens just as the caller gives up is closed by `dial`.
  const stop = onAbort(signal, () => over.abort())
  return reached.promise.finally(() => {
    release()
    stop()
    over.abort()
  })
}

/** Runs `talk` on a line of its own, which `signal` cuts. */
export async function withKeeper<T>(
  network: Network,
  key: Uint8Array,
  signal: AbortSignal | undefined,
  talk: (line: KeeperLine) => Promise<T>,
): Promise<T> {
  const line = await reachKeeper(network, key, signal)
  try {
    return await abortable(talk(line), signal)
  } finally {
    void line.channel.abort(new FerryError('connection-lost'))
  }
}
