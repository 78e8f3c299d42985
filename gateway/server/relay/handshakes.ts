import type { HandshakeProxy, NodeProxy } from '@hyperswarm/dht-relay'
import type { Handshake, NoisePayload } from 'hyperdht'
import { deferred, ignore } from '../../../shared/async.ts'
import { KIB } from '../../../shared/limits.ts'
import type { RelayMessages } from '../../../shared/relay/messages.ts'
import { onReceive } from '../../../shared/relay/wire.ts'
import { handshakeFailure } from '../../dht/handshake.ts'
import { forgetHandshake, handshakeId, startBoth } from '../../dht/internals/dht-relay.ts'

const HANDSHAKE_MS = 30_000
/** A Noise message has to fit in one UDP packet. */
const MAX_NOISE_BYTES = 2 * KIB

/** What the gateway learns from a handshake. None of it can decrypt the stream. */
export interface Outcome {
  id: number
  remotePublicKey: Uint8Array
  holepunchSecret: Uint8Array
}

/** The Noise handshakes that one client is in. */
export class Handshakes {
  readonly #proxy: Promise<NodeProxy>
  readonly #pending = new Map<number, ClientHandshake>()

  constructor(relay: RelayMessages, proxy: Promise<NodeProxy>) {
    this.#proxy = proxy
    onReceive(relay.noiseReply, ({ id, payload }, pass) => {
      const handshake = this.#pending.get(id)
      // The payload may be a peer's doing, so a bad one ends the handshake and not the client.
      try {
        if (payload.length === 0 || payload.length > MAX_NOISE_BYTES) handshake?.release()
        else if (handshake) pass()
      } catch {
        handshake?.release()
      }
    })
  }

  get size(): number {
    return this.#pending.size
  }

  begin(proxy: HandshakeProxy): ClientHandshake {
    const id = handshakeId(proxy)
    const handshake = new ClientHandshake(proxy, () => {
      this.#pending.delete(id)
      void this.#proxy.then((node) => forgetHandshake(node, id))
    })
    this.#pending.set(id, handshake)
    return handshake
  }

  close(): void {
    for (const handshake of this.#pending.values()) handshake.release()
  }
}

/** The package's handshake, made to settle in time, once, and with a whole outcome. */
export class ClientHandshake implements Handshake<Outcome> {
  readonly #proxy: HandshakeProxy
  readonly #onRelease: () => void
  readonly #released = deferred<never>()
  readonly #timer = setTimeout(() => this.release(), HANDSHAKE_MS)
  #steps = 0
  #over = false

  constructor(proxy: HandshakeProxy, onRelease: () => void) {
    this.#proxy = proxy
    this.#onRelease = onRelease
  }

  get id(): number {
    return handshakeId(this.#proxy)
  }

  send(payload: NoisePayload): Promise<Uint8Array> {
    return this.#step(() => this.#proxy.send(payload))
  }

  recv(noise: Uint8Array): Promise<NoisePayload> {
    return this.#step(() => this.#proxy.recv(noise))
  }

  /** `recv` and then `send`, in one round trip to the client and not two. */
  async answer(noise: Uint8Array, payload: NoisePayload): Promise<Uint8Array> {
    const receive = (): void => void this.recv(noise).catch(ignore)
    return startBoth(this.#proxy, receive, () => this.send(payload))
  }

  /** Throws unless the client has said that the handshake is complete. */
  final(): Outcome {
    const { remotePublicKey, holepunchSecret } = this.#proxy.final()
    if (!remotePublicKey || !holepunchSecret) throw handshakeFailure()
    return { id: this.id, remotePublicKey, holepunchSecret }
  }

  release(): void {
    this.#over = true
    clearTimeout(this.#timer)
    this.#released.reject(handshakeFailure())
    this.#onRelease()
  }

  async #step<T>(ask: () => Promise<T>): Promise<T> {
    if (this.#over) throw handshakeFailure()
    const last = ++this.#steps === 2
    try {
      const result = await Promise.race([ask(), this.#released.promise])
      if (last) this.final()
      if (last) this.release()
      return result
    } catch (error) {
      this.release()
      throw handshakeFailure(error)
    }
  }
}
