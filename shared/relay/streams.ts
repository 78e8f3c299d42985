import RelayedDht from '@hyperswarm/dht-relay'
import type SecretStream from '@hyperswarm/secret-stream'
import { deferred, type Deferred, ignore, onAbort } from '../async.ts'
import { EMPTY } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import type { Connection } from '../network.ts'
import { parseErrorCode } from './codes.ts'
import { type Offload, SecretConnection } from './connection.ts'
import type { Control } from './control.ts'
import { handshakesOf } from './internals.ts'
import type { Free } from './buffer-tally.ts'
import type { RelayMessages } from './messages.ts'
import { encryptInScratchSpace } from './scratch.ts'
import { Shortcuts } from './shortcuts.ts'
import { onReceive, onSend } from './wire.ts'

/** The package keeps a handshake until its connection comes, which a stranger's never has to. */
const MAX_HANDSHAKES = 256

interface Attempt {
  secret: SecretStream
  outcome: Deferred<Connection>
  onAnswer: () => void
  /** The latest of its handshakes. */
  handshake?: number
}

/** The connections of one session, and the handshakes that lead to them. */
export class Streams {
  readonly shortcuts: Shortcuts
  readonly #dht: RelayedDht
  readonly #relay: RelayMessages
  readonly #control: Control
  readonly #free: Free | undefined
  readonly #offload: Offload | undefined
  /** By our alias. */
  readonly #attempts = new Map<number, Attempt>()
  /** By the gateway's alias. */
  readonly #open = new Map<number, SecretConnection>()
  /** The aliases in the messages that the package is handling now. */
  #dialling = 0
  #arriving = 0

  constructor(
    dht: RelayedDht,
    relay: RelayMessages,
    control: Control,
    free?: Free,
    offload?: Offload,
  ) {
    this.#dht = dht
    this.#relay = relay
    this.#control = control
    this.#free = free
    this.#offload = offload
    this.shortcuts = new Shortcuts(dht, relay, control, (alias, id) => {
      const attempt = this.#attempts.get(alias)
      if (attempt) attempt.handshake = id
    })
    onSend(relay.connect, ({ alias, remotePublicKey }) => {
      this.#dialling = alias
      this.shortcuts.knock(alias, remotePublicKey)
    })
    onReceive(relay.noiseSend, ({ id, remoteStreamAlias }, pass) => {
      const attempt = remoteStreamAlias === null ? undefined : this.#attempts.get(remoteStreamAlias)
      if (attempt) attempt.handshake = id
      this.#noise(id, pass)
    })
    onReceive(relay.noiseReceive, ({ id }, pass) => {
      if (!this.#noise(id, pass)) return
      for (const attempt of this.#attempts.values())
        if (attempt.handshake === id) attempt.onAnswer()
    })
    onReceive(relay.connection, ({ alias }, pass) => {
      this.#arriving = alias
      pass()
    })
    onReceive(relay.open, ({ alias, remoteAlias }, pass) => this.#opened(alias, remoteAlias, pass))
    relay.incoming.onmessage = ignore
    relay.data.onmessage = ({ alias, data }) => this.#open.get(alias)?.receive(data)
    relay.end.onmessage = ({ alias }) => this.#open.get(alias)?.peerEnded()
    relay.destroy.onmessage = ({ paired, alias, remoteAlias, error }) => {
      const reason = new FerryError(parseErrorCode(error, 'connection-lost'))
      if (paired) this.#open.get(alias)?.close(reason)
      else this.#giveUp(remoteAlias!, reason)
    }
    control.credit.onmessage = ({ stream, bytes }) => this.#open.get(stream)?.credit(bytes)
    control.delivered.onmessage = ({ stream, ok }) => this.#open.get(stream)?.delivered(ok)
  }

  connect(publicKey: Uint8Array, signal?: AbortSignal, onAnswer = ignore): Promise<Connection> {
    const secret = this.#dht.connect(publicKey, { keyPair: RelayedDht.keyPair() })
    const alias = this.#dialling
    const outcome = deferred<Connection>()
    this.#attempts.set(alias, { secret: secret.on('error', ignore), outcome, onAnswer })
    const stop = onAbort(signal, () => {
      this.#giveUp(alias, toFerryError(signal?.reason, 'cancelled'))
    })
    return outcome.promise.finally(() => {
      stop()
      this.shortcuts.forget(alias)
    })
  }

  /** Takes over the stream that one of the package's servers has just emitted. */
  accept(secret: SecretStream): Connection {
    return this.#adopt(this.#arriving, secret)
  }

  close(error: FerryError): void {
    for (const alias of this.#attempts.keys()) this.#giveUp(alias, error)
    for (const connection of this.#open.values()) connection.close(error)
  }

  /** A peer's bad Noise message makes the package throw. That ends the handshake, and no more. */
  #noise(id: number, step: () => void): boolean {
    const handshakes = handshakesOf(this.#dht)
    let sound = true
    try {
      step()
    } catch {
      sound = false
      handshakes.delete(id)
      this.#relay.noiseReply.send({ id, payload: EMPTY, isInitiator: true })
    }
    if (handshakes.size > MAX_HANDSHAKES) handshakes.delete(handshakes.keys().next().value!)
    return sound
  }

  #opened(stream: number, alias: number, start: () => void): void {
    const attempt = this.#attempts.get(alias)
    if (!attempt) return
    try {
      start()
      attempt.outcome.resolve(this.#adopt(stream, attempt.secret))
      this.#attempts.delete(alias)
    } catch {
      // A gateway opens a stream between its own clients before it hears how the handshake went.
      this.#giveUp(alias, new FerryError('peer-unreachable'))
    }
  }

  #giveUp(alias: number, error: FerryError): void {
    const attempt = this.#attempts.get(alias)
    if (!attempt) return
    this.#attempts.delete(alias)
    // The package says nothing when a stream is dropped before it has opened.
    this.#relay.destroy.send({ paired: true, alias })
    attempt.secret.destroy()
    attempt.outcome.reject(error)
  }

  #adopt(stream: number, secret: SecretStream): Connection {
    encryptInScratchSpace(secret)
    const credit = (bytes: number): void => void this.#control.credit.send({ stream, bytes })
    const connection = new SecretConnection(secret, credit, this.#free, this.#offload?.(secret))
    this.#open.set(stream, connection)
    void connection.closed.then(() => this.#open.delete(stream))
    return connection
  }
}
