/** Connecting and listening as far as a raw UDX stream, for whoever holds the keys to encrypt. */
import type HyperDHT from 'hyperdht'
import type { Handshake, NoisePayload, PendingStream, Server, UdxStream } from 'hyperdht'
import { deferred, ignore, onAbort } from '../../shared/async.ts'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import type { Peer } from '../../shared/network.ts'
import { DialAttempt } from './dial-attempt.ts'
import { forgetRoute, overlay } from './internals/hyperdht.ts'

/** How a UDX stream is set up, and who gets it. `open` must take the stream before it returns. */
export interface Opening<Keys, Result> {
  createHandshake: () => Handshake<Keys>
  open: (raw: UdxStream, keys: Keys) => Result
}

/** Connects as HyperDHT does, but stops short of the cipher. */
export async function dial<Keys, Result>(
  dht: HyperDHT,
  peer: Peer,
  opening: Opening<Keys, Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const usual = new DialAttempt(dht, false)
  return tryOnce(usual, peer, opening, signal).catch((error: unknown) => {
    if (!usual.needsPunch) throw error
    return tryOnce(new DialAttempt(dht, true), peer, opening, signal)
  })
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
  const stream: PendingStream<Keys> = {
    rawStream: null,
    destroying: false,
    on: (_event, listener) => void (cleanUp = listener),
    start: (raw, { handshake }) => {
      if (raw.destroying || stream.destroying) {
        raw.on('error', ignore).destroy()
        return stream.destroy()
      }
      stream.rawStream = raw.once('close', () => cleanUp())
      outcome.resolve(open(raw, handshake))
    },
    destroy: (error) => {
      if (stream.destroying || stream.rawStream) return
      stream.destroying = true
      outcome.reject(toFerryError(error ?? 'no route', 'peer-unreachable'))
      queueMicrotask(() => cleanUp())
    },
  }

  // HyperDHT would first try where this key was last time, and wait on a gateway that has died.
  forgetRoute(attempt.dht, peer.publicKey)
  attempt.dht.connect(peer.publicKey, {
    relayAddresses: peer.relayAddresses,
    localConnection: !attempt.punch,
    createHandshake: () => attempt.watch(createHandshake(), (error) => stream.destroy(error)),
    createSecretStream: () => stream,
  })
  const stop = onAbort(signal, () => stream.destroy(toFerryError(signal?.reason, 'cancelled')))
  return outcome.promise.finally(() => {
    stop()
    attempt.end()
  })
}

/**
 * The listening counterpart of `dial`. HyperDHT throws, uncaught, at a packet for a stream whose
 * handshake has not ended, and a relayed client is told the stream's id before then. So each stream
 * is deaf until its handshake, whose `send` is the next thing that HyperDHT calls, is final.
 */
export function createServer<Keys>(dht: HyperDHT, opening: Opening<Keys, void>): Server {
  let hearNewest = ignore
  const createRawStream: HyperDHT['createRawStream'] = (options) => {
    let deaf = true
    hearNewest = () => (deaf = false)
    return dht.createRawStream({
      ...options,
      firewall: (...from) => deaf || options.firewall(...from),
    })
  }
  const createHandshake = (): Handshake<Keys> => {
    const handshake = opening.createHandshake()
    let hear = ignore
    return {
      recv: (noise) => handshake.recv(noise),
      send: (payload) => {
        hear = hearNewest
        hearNewest = ignore
        return handshake.send(payload)
      },
      final: () => {
        const keys = handshake.final()
        hear()
        return keys
      },
    }
  }
  return overlay(dht, { createRawStream }).createServer({
    createHandshake,
    createSecretStream: (_initiator, raw, { handshake }) => {
      if (!raw.destroying) opening.open(raw, handshake)
    },
  })
}

/** A peer may ask us to connect to a third party of its choice, as a relay. We never do. */
export function withoutThirdParty(payload: NoisePayload): NoisePayload {
  return { ...payload, relayThrough: null }
}

/** HyperDHT treats some classes of error as fatal to the process, and never this one. */
export function handshakeFailure(cause?: unknown): FerryError {
  return new FerryError('peer-unreachable', 'the handshake failed', { cause })
}
