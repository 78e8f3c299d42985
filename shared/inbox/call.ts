/** The caller's side of an inbox. One connection carries one errand. */
import { abortable, backoff, ignore, onAbort, sleep } from '../async.ts'
import { equal } from '../bytes.ts'
import { type ErrorInfo, FerryError, toFerryError } from '../errors.ts'
import { pause } from '../leases.ts'
import type { KeyPair, Network } from '../network.ts'
import { Channel, PeerAbort } from '../private/channel.ts'
import { dialPeer } from '../private/dial.ts'
import { readEnding } from '../private/ending.ts'
import type { Message } from '../private/messages.ts'
import { prove } from '../private/signatures.ts'
import { EXPLAIN_MS } from '../transfer/status.ts'
import { type Errand, lost, promptly } from './inbox.ts'
import { INBOX_VERSION } from './messages.ts'

/** The longest pause between calls: at first, and once they have gone unanswered for `EAGER_MS`. */
const PAUSE_MS = { eager: 3000, later: 8000 }
const EAGER_MS = 60_000
/** Calls between two checks of whether a request has been closed. */
const ENDING_ROUNDS = 4

/** All that it takes to reach one inbox. */
export interface Address {
  /** The key that it listens on. */
  inbox: Uint8Array
  /** The keys that it admits this caller by. */
  caller: KeyPair
  /** Of a request link, under which word is left when it closes. */
  secret?: Uint8Array
}

/** States the errand. The channel is the caller's to close, and is dropped if `signal` aborts. */
export async function call(
  network: Network,
  { inbox, caller }: Address,
  errand: Message<Errand>,
  signal: AbortSignal,
): Promise<Channel> {
  const connection = await dialPeer(network, { publicKey: inbox, relayAddresses: [] }, signal)
  const channel = new Channel(connection)
  onAbort(
    channel.signal,
    onAbort(signal, () => void channel.abort(lost())),
  )
  const proof = prove('caller', caller, connection.handshakeHash)
  await channel.send({ type: 'call', version: INBOX_VERSION, caller: proof }, errand)
  return channel
}

export interface Calling<T> {
  address: Address
  errand: Message<Errand>
  /** Reads the inbox's answer. To throw `inbox-busy` is to call again later. */
  hear: (channel: Channel) => Promise<T>
  /** Told why there is no answer yet. */
  onWaiting?: (why: ErrorInfo) => void
  signal: AbortSignal
}

/** Calls until the inbox answers. Rejects if it refuses, or is known to be closed, or `signal` aborts. */
export async function keepCalling<T>(network: Network, calling: Calling<T>): Promise<T> {
  const { address, errand, hear, onWaiting = ignore, signal } = calling
  const began = Date.now()
  for (let round = 0; ; round++) {
    const answered = new AbortController()
    if (round === 0) {
      sleep(EXPLAIN_MS, answered.signal).then(() => onWaiting(whyNot(network, lost())), ignore)
    }
    let channel: Channel | undefined
    try {
      channel = await call(network, address, errand, signal)
      return await promptly(hear(channel))
    } catch (thrown) {
      signal.throwIfAborted()
      if (thrown instanceof PeerAbort) throw thrown
      const error = toFerryError(thrown)
      const patient = round === 0 && error.code !== 'inbox-busy'
      if (!patient) onWaiting(whyNot(network, error))
      if (!channel && round % ENDING_ROUNDS === 0) await refuseClosed(network, address, signal)
    } finally {
      answered.abort()
      void channel?.close()
    }
    const longest = Date.now() - began < EAGER_MS ? PAUSE_MS.eager : PAUSE_MS.later
    await pause(network, backoff(round, 500, longest), signal)
  }
}

function whyNot({ status }: Network, { code, info }: FerryError): ErrorInfo {
  const telling = code === 'inbox-busy' || code.startsWith('limit-') || info.step === 'path'
  return status.error ?? (telling ? info : { code: 'inbox-away' })
}

async function refuseClosed(
  network: Network,
  { inbox, secret }: Address,
  signal: AbortSignal,
): Promise<void> {
  if (!secret) return
  const reading = readEnding(network, secret, (key) => equal(key, inbox), signal).catch(ignore)
  if (await abortable(reading, signal)) throw new FerryError('inbox-closed')
}
