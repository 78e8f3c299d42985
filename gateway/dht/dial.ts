/** Connecting as far as a raw UDX stream, for whoever holds the keys to encrypt. */
import type { Handshake, PendingStream, UdxStream } from 'hyperdht'
import { deferred, ignore, onAbort, sleep } from '../../shared/async.ts'
import { toFerryError } from '../../shared/errors.ts'
import { PUNCH_MS } from '../../shared/limits.ts'
import type { Peer } from '../../shared/network.ts'
import { DialAttempt } from './dial-attempt.ts'
import type { JoinedDht } from './join.ts'

const NEXT_PUNCH_MS = 2000

/** How a UDX stream is set up, and who gets it. `open` must take the stream before it returns. */
export interface Opening<Keys, Result> {
  createHandshake: () => Handshake<Keys>
  open: (raw: UdxStream, keys: Keys) => Result
}

export interface DialOptions {
  signal?: AbortSignal
  onAnswer?: () => void
}

/**
 * Connects as HyperDHT does, but stops short of the cipher. A node punches through one carrier's NAT
 * at a time and rests in between, so a punch that was possible and did not happen is tried again.
 */
export async function dial<Keys, Result>(
  joined: Pick<JoinedDht, 'dht' | 'relays'>,
  peer: Peer,
  opening: Opening<Keys, Result>,
  { signal, onAnswer = ignore }: DialOptions = {},
): Promise<Result> {
  const lastTryAt = Date.now() + PUNCH_MS.wait
  for (let punch = false; ;) {
    const attempt: DialAttempt = new DialAttempt(joined.dht, joined.relays, punch, onAnswer)
    try {
      return await tryOnce(attempt, peer, opening, signal)
    } catch (error) {
      if (attempt.needsPunch && !punch) punch = true
      else if (attempt.punchable && Date.now() < lastTryAt) await sleep(NEXT_PUNCH_MS, signal)
      else throw error
    }
  }
}

function tryOnce<Keys, Result>(
  attempt: DialAttempt,
  peer: Peer,
  { createHandshake, open }: Opening<Keys, Result>,
  signal?: AbortSignal,
): Promise<Result> {
  if (signal?.aborted) return Promise.reject(toFerryError(signal.reason, 'cancelled'))
  const outcome = deferred<Result>()
  let cleanUp = ignore
  let opened = false
  const stream: PendingStream<Keys> = {
    rawStream: null,
    destroying: false,
    on: (_event, listener) => void (cleanUp = listener),
    start: (raw, { handshake }) => {
      if (raw.destroying || stream.destroying) {
        raw.on('error', ignore).destroy()
        return stream.destroy()
      }
      stream.rawStream = raw.once('close', () => (opened ? cleanUp() : stream.destroy()))
      attempt.relays.whenUsable(raw, () => {
        opened = true
        outcome.resolve(open(raw, handshake))
      })
    },
    destroy: (error) => {
      if (stream.destroying || opened) return
      stream.destroying = true
      stream.rawStream?.destroy()
      outcome.reject(toFerryError(error ?? 'no route', 'peer-unreachable'))
      queueMicrotask(() => cleanUp())
    },
  }

  attempt.connect(peer.publicKey, {
    relayAddresses: peer.relayAddresses,
    localConnection: !attempt.punch,
    holepunch: () => (attempt.punchable = true),
    createHandshake: () => attempt.watch(createHandshake(), (error) => stream.destroy(error)),
    createSecretStream: () => stream,
  })
  const stop = onAbort(signal, () => stream.destroy(toFerryError(signal?.reason, 'cancelled')))
  return outcome.promise.finally(() => {
    stop()
    attempt.end(opened ? stream.rawStream : null)
  })
}
