import { onAbort } from '../../shared/async.ts'
import { secureWire, type Tuning } from '../../shared/direct/secure.ts'
import { FerryError } from '../../shared/errors.ts'
import { MIB } from '../../shared/limits.ts'
import type { DirectTransport, Trial } from '../../shared/network.ts'
import { Bucket } from '../../shared/token-bucket.ts'
import { decodeDescription, encodeDescription } from './description.ts'
import type { PeerRequest } from './messages.ts'
import { ChannelWire } from './wire.ts'

/** How long a peer connection that was made ahead waits for its trial. */
const SPARE_MS = 10 * 60_000
/** For the whole page, since whoever has an invite can come as any number of receivers. */
const TRIALS_A_MINUTE = 16

/** WebRTC between two pages. With no STUN server, it stays within the local network. */
export class WebRtcTransport implements DirectTransport {
  readonly kind = 'webrtc'
  readonly minBytes = 4 * MIB
  readonly eager = false
  isOn = false
  readonly #request: (request: PeerRequest) => void
  readonly #tuning: Tuning
  readonly #wires = new Set<ChannelWire>()
  readonly #trials = new Bucket(TRIALS_A_MINUTE, 60_000)
  #spare: ChannelWire | undefined
  #stun: string | undefined

  constructor(request: (request: PeerRequest) => void, tuning: Tuning) {
    this.#request = request
    this.#tuning = tuning
  }

  /** Turning it off ends every data channel, and a transfer on one falls back. */
  configure(on: boolean, stun: string | undefined): void {
    this.isOn = on
    this.#stun = stun
    if (!on) for (const wire of this.#wires) wire.destroy()
  }

  /**
   * A sender's addresses must be ready at Accept, or they would wait behind file data on a slow line.
   * A receiver spends nothing until it has found the first path slow.
   */
  prepare(side: Trial['side']): void {
    if (side === 'receiver' || this.#spare) return
    const wire = (this.#spare = this.#create(side))
    setTimeout(() => this.#spare === wire && wire.destroy(), SPARE_MS)
  }

  async open(trial: Trial): Promise<Uint8Array> {
    if (!this.#trials.take()) throw new FerryError('busy')
    const { side, peer, signal } = trial
    const internet = this.#stun !== undefined
    const wire = (side === 'sender' && this.#spare) || this.#create(side)
    if (wire === this.#spare) this.#spare = undefined
    const release = onAbort(signal, () => wire.destroy())
    peer
      .then(async ({ addresses }) => {
        wire.meet(decodeDescription(addresses, side === 'sender' ? 'receiver' : 'sender', internet))
        await wire.opened
        release()
        await secureWire(wire, trial, this.#tuning)
      })
      .catch(() => wire.destroy())
    return encodeDescription(await wire.described, internet)
  }

  #create(side: Trial['side']): ChannelWire {
    const { port1, port2 } = new MessageChannel()
    const wire = new ChannelWire(port1)
    this.#wires.add(wire)
    void wire.closed.then(() => {
      this.#wires.delete(wire)
      if (wire === this.#spare) this.#spare = undefined
    })
    this.#request({ port: port2, side, stun: this.#stun })
    return wire
  }
}
