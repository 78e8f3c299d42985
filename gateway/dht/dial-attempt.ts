import type SecretStream from '@hyperswarm/secret-stream'
import HyperDHT from 'hyperdht'
import type { ConnectOptions, Handshake, HandshakeRoute, NoisePayload, UdxStream } from 'hyperdht'
import { deferred, ignore, withTimeout } from '../../shared/async.ts'
import { FerryError } from '../../shared/errors.ts'
import type { RelayDirectory } from './blind-relay/directory.ts'
import { endWithRelay } from './blind-relay/stream.ts'
import {
  forgetRoute,
  handshakeSender,
  overlay,
  type SendHandshake,
  withHandshakeSender,
} from './internals/hyperdht.ts'
import { same } from './reachability.ts'

/** How long one DHT node has to bring an answer before the next is asked as well. */
const TURN_MS = 1500

/**
 * The DHT as one attempt to connect sees it, with three corrections.
 *
 * HyperDHT connects to any key that the peer names as a blind relay. Here the directory vets it.
 *
 * HyperDHT sends a handshake by several nodes at once. The later ones leave before a relayed client
 * has made the message, and peeroxide takes each for a new connection and drops the one before.
 * Here they take turns.
 *
 * A peeroxide that believes itself behind a NAT gives our address where it should give its own, and
 * can be reached only by hole punching, which HyperDHT skips if we are open or on the same host.
 * Such an answer sets `needsPunch`. An attempt with `punch` hides that we are open, and mends it.
 */
export class DialAttempt {
  readonly relays: RelayDirectory
  readonly punch: boolean
  needsPunch = false
  /** The two NATs are of kinds that a hole can be punched through. */
  punchable = false
  readonly #onAnswer: () => void
  #relay: SecretStream | undefined
  readonly #view: HyperDHT
  readonly #send: SendHandshake
  #noise: Promise<Uint8Array> | undefined
  #turn: Promise<unknown> = Promise.resolve()
  #route: HandshakeRoute | undefined
  #over = false

  constructor(dht: HyperDHT, relays: RelayDirectory, punch: boolean, onAnswer: () => void) {
    this.relays = relays
    this.punch = punch
    this.#onAnswer = onAnswer
    this.#send = handshakeSender(dht)
    const inTurns = withHandshakeSender(dht, (...request) => this.#inTurn(...request))
    const connect = (relay: Uint8Array): SecretStream => (this.#relay = relays.connect(relay))
    this.#view = overlay(inTurns, { connect, ...(punch && { remoteAddress: () => null }) })
  }

  /** HyperDHT's `connect`. The one that it calls in turn, for a relay, is replaced. */
  connect<Keys>(publicKey: Uint8Array, options: ConnectOptions<Keys>): void {
    // HyperDHT would first try where this key was last time, and wait on a gateway that has died.
    forgetRoute(this.#view, publicKey)
    HyperDHT.prototype.connect.call(this.#view, publicKey, options as ConnectOptions<unknown>)
  }

  /** Calls `giveUp` as soon as the handshake cannot lead to a connection. */
  watch<Keys>(handshake: Handshake<Keys>, giveUp: (error: unknown) => void): Handshake<Keys> {
    const watched = async <T>(step: () => T | Promise<T>): Promise<T> => {
      try {
        return await step()
      } catch (error) {
        giveUp(error)
        throw error
      }
    }
    return {
      send: (payload) => (this.#noise = watched(() => handshake.send(payload))),
      recv: (noise) => watched(async () => this.#mend(await handshake.recv(noise))),
      final: () => handshake.final(),
    }
  }

  /** `raw` is the stream that came of it, if one did. */
  end(raw: UdxStream | null): void {
    this.#over = true
    if (!raw) this.#relay?.destroy()
    else if (this.#relay) endWithRelay(raw, this.#relay)
  }

  async #inTurn(...[key, request, via]: Parameters<SendHandshake>): Promise<HandshakeRoute> {
    const previous = this.#turn
    const turn = deferred()
    this.#turn = turn.promise
    try {
      const [noise] = await Promise.all([this.#noise!, previous])
      if (this.#route || this.#over) throw unneeded()
      const answer = this.#send(key, { ...request, noise }, via)
      withTimeout(answer, TURN_MS, unneeded).then(ignore, () => turn.resolve())
      const route = await answer
      // Noise can take only one reply.
      if (this.#route) throw unneeded()
      return (this.#route = route)
    } finally {
      turn.resolve()
    }
  }

  #mend(payload: NoisePayload): NoisePayload {
    this.#onAnswer()
    const { holepunch } = payload
    const { clientAddress, serverAddress } = this.#route!
    const namesUs = holepunch?.relays.some(({ peerAddress }) => same(peerAddress, clientAddress))
    if (!holepunch || !namesUs || same(serverAddress, clientAddress)) return payload
    this.needsPunch = true
    if (!this.punch) throw new FerryError('peer-unreachable')
    const relays = holepunch.relays.map((relay) => ({ ...relay, peerAddress: serverAddress }))
    return { ...payload, holepunch: { ...holepunch, relays } }
  }
}

function unneeded(): FerryError {
  return new FerryError('cancelled')
}
