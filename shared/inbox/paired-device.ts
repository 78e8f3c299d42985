/**
 * One remembered device while this side runs. A side that starts to listen calls the other, and the
 * line stays open: each then knows that the other is there, with no need to keep asking.
 */
import { abortable, backoff, Bell, ignore, onAbort } from '../async.ts'
import { toHex } from '../bytes.ts'
import { pause } from '../leases.ts'
import type { Network } from '../network.ts'
import type { Channel } from '../private/channel.ts'
import { type Address, call } from './call.ts'
import type { Deliveries } from './deliveries.ts'
import { addressOfDevice, type Device } from './device.ts'
import { type Errands, type Inbox, lost, openInbox, promptly } from './inbox.ts'

/** Between calls to a device that is away. They only make up for a call of its own that was lost. */
const RECALL_MS = { first: 2000, last: 60_000 }

export interface DeviceEvents {
  onPresence(present: boolean): void
  /** The other side has forgotten this one. */
  onForgotten(): void
}

type Direction = 'incoming' | 'outgoing'

export class PairedDevice {
  readonly #network: Network
  readonly #address: Address
  readonly #deliveries: Deliveries
  readonly #events: DeviceEvents
  readonly #lines = new Map<Direction, Channel>()
  readonly #changed = new Bell()
  #listening: AbortController | undefined

  constructor(network: Network, device: Device, deliveries: Deliveries, events: DeviceEvents) {
    this.#network = network
    this.#address = addressOfDevice(device)
    this.#deliveries = deliveries
    this.#events = events
  }

  get isPresent(): boolean {
    return this.#lines.size > 0
  }

  /** Until `signal` aborts. Transfers that have begun go on after that. */
  listen(signal: AbortSignal): Inbox {
    const listening = (this.#listening = new AbortController())
    onAbort(
      listening.signal,
      onAbort(signal, () => listening.abort()),
    )
    const { caller, inbox } = this.#address
    const errands: Errands = {
      deliver: this.#deliveries.deliver,
      watch: async (_errand, channel) => {
        await channel.send({ type: 'answer', busy: false })
        await this.#hold('incoming', channel, listening.signal)
      },
    }
    const admits = (key: string): boolean => key === toHex(inbox)
    const opened = openInbox(this.#network, caller, admits, errands, listening.signal)
    opened.ready.then(() => this.#keepWatching(listening.signal)).catch(ignore)
    return opened
  }

  /** Admits it no more, ends its transfers, and tells it so if it is there. */
  forget(): void {
    for (const channel of this.#lines.values()) {
      channel.send({ type: 'forget' }).catch(ignore)
      void channel.close()
    }
    this.#deliveries.cancel()
    this.#listening?.abort()
  }

  async #keepWatching(signal: AbortSignal): Promise<never> {
    for (let round = 0; ; round++) {
      if (!this.isPresent && (await this.#watch(signal))) round = 0
      for (; this.isPresent; round = 0) await abortable(this.#changed.wait(), signal)
      await pause(this.#network, backoff(2 * round, RECALL_MS.first, RECALL_MS.last), signal)
    }
  }

  /** Whether it answered. */
  async #watch(signal: AbortSignal): Promise<boolean> {
    const channel = await call(this.#network, this.#address, { type: 'watch' }, signal).catch(
      ignore,
    )
    if (!channel) return false
    const answered = await promptly(channel.expect('answer')).catch(ignore)
    if (answered) await this.#hold('outgoing', channel, signal)
    void channel.abort(lost())
    return answered !== undefined
  }

  /** Resolves when the line ends. */
  async #hold(direction: Direction, channel: Channel, signal: AbortSignal): Promise<void> {
    const was = this.isPresent
    void this.#lines.get(direction)?.abort(lost())
    this.#lines.set(direction, channel)
    // Both called at once. One line is enough, and both sides must drop the same.
    const { caller, inbox } = this.#address
    if (this.#lines.size > 1 && toHex(caller.publicKey) < toHex(inbox)) {
      void this.#lines.get('outgoing')!.abort(lost())
    }
    if (!was) this.#events.onPresence(true)
    const forgotten = await abortable(channel.expect('forget'), signal).catch(ignore)
    if (this.#lines.get(direction) === channel) {
      this.#lines.delete(direction)
      this.#changed.ring()
      if (!this.isPresent) this.#events.onPresence(false)
    }
    if (forgotten) this.#events.onForgotten()
  }
}
