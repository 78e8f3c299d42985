/** A direct transport for the in-memory wires. */
import { toHex } from '../../../shared/bytes.ts'
import type { Trial } from '../../../shared/network.ts'
import type { Line, Wires } from './wires.ts'

/** Every process that joins `wires` from now on has it. Its settings may be changed at any time. */
export class DirectLines {
  /** Every trial that either side has opened. */
  readonly trials: Trial[] = []
  readonly #listening = new Map<string, { trial: Trial; node }>()
  blocked: boolean
  onBlocked = () => {}

  constructor(
    readonly wires: Wires,
    readonly line: Line,
    { blocked = false, eager = true, minBytes = 0 } = {},
  ) {
    this.blocked = blocked
    wires.directFor = (node) => ({
      ...{ kind: 'tcp', isOn: true, eager, minBytes },
      prepare() {},
      open: async (trial) => {
        this.trials.push(trial)
        if (trial.side === 'sender') this.#listening.set(toHex(trial.secret), { trial, node })
        else void this.#dial(trial, node)
        return new Uint8Array(0)
      },
    })
  }

  async #dial(trial: Trial, node) {
    if (this.blocked) return this.onBlocked()
    const listener = this.#listening.get(toHex(trial.secret))!
    await listener.trial.peer
    if (trial.signal.aborted || listener.trial.signal.aborted) return
    if ([node, listener.node].some(({ status }) => status.state !== 'online')) return
    const [near, far] = this.wires.pair(
      this.line,
      node,
      listener.node,
      listener.trial.keys.publicKey,
    )
    listener.trial.onConnection(far)
    trial.onConnection(near)
  }
}
