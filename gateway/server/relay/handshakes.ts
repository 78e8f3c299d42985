import type { HandshakeProxy, NodeProxy } from '@hyperswarm/dht-relay'
import type { Handshake, NoisePayload } from 'hyperdht'
import { deferred, ignore } from '../../../shared/async.ts'
import { KIB } from '../../../shared/limits.ts'
import type { Control } from '../../../shared/relay/control.ts'
import type { RelayMessages } from '../../../shared/relay/messages.ts'
import { onReceive } from '../../../shared/relay/wire.ts'
import { handshakeFailure } from '../../dht/handshake.ts'
import { forgetHandshake, handshakeId, startBoth } from '../../dht/internals/dht-relay.ts'

const HANDSHAKE_MS = 30_000
/** A Noise message has to fit in one UDP packet. */
const MAX_NOISE_BYTES = 2 * KIB
const isNoiseSized = ({ length }: Uint8Array): boolean => length > 0 && length <= MAX_NOISE_BYTES

/** What the gateway learns from a handshake. None of it can decrypt the stream. */
export interface Outcome {
  id: number
  remotePublicKey: Uint8Array
  holepunchSecret: Uint8Array
}

/** A first Noise message that came with its connect, unasked. */
export interface Knock {
  noise: Uint8Array
  /** Tells the client which handshake it has become. */
  acknowledge(handshakeId: number): void
}

/** The Noise handshakes that one client is in. */
export class Handshakes {
  readonly #proxy: Promise<NodeProxy>
  readonly #pending = new Map<number, ClientHandshake>()
  /** Only the latest is kept, since its connect follows at once. */
  #knock: (Knock & { alias: number }) | undefined

  constructor(relay: RelayMessages, control: Control, proxy: Promise<NodeProxy>) {
    this.#proxy = proxy
    control.knock.onmessage = ({ alias, noise }) => {
      if (!isNoiseSized(noise)) return
      const acknowledge = (handshakeId: number): void =>
        void control.knocked.send({ alias, handshakeId })
      this.#knock = { alias, noise: new Uint8Array(noise), acknowledge }
    }
    onReceive(relay.noiseReply, ({ id, payload }, pass) => {
      const handshake = this.#pending.get(id)
      // The payload may be a peer's doing, so a bad one ends the handshake and not the client.
      try {
        if (!isNoiseSized(payload)) handshake?.release()
        else if (handshake) pass()
      } catch {
        handshake?.release()
      }
    })
  }

  get size(): number {
    return this.#pending.size
  }

  takeKnock(alias: number): Knock | undefined {
    const knock = this.#knock
    this.#knock = undefined
    return knock?.alias === alias ? knock : undefined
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

  /** In place of `send`. */
  takeUp(knock: Knock): Promise<Uint8Array> {
    knock.acknowledge(this.id)
    return this.#step(() => Promise.resolve(knock.noise))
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
