/** Listens for the stored devices and requests, while this tab is on duty. */
import { deferred, ignore, onAbort } from '../../../shared/async.ts'
import { type ErrorInfo, toFerryError } from '../../../shared/errors.ts'
import type { Deliveries } from '../../../shared/inbox/deliveries.ts'
import type { Device } from '../../../shared/inbox/device.ts'
import type { Inbox } from '../../../shared/inbox/inbox.ts'
import { PairedDevice } from '../../../shared/inbox/paired-device.ts'
import { type FileRequest, openRequest } from '../../../shared/inbox/request.ts'
import type { Network } from '../../../shared/network.ts'
import type { InboxRecords } from '../../records/inboxes.ts'
import type { Party } from './messages.ts'

/** A browser does not freeze a tab that holds a Web Lock. */
const AWAKE_LOCK = 'hyperferry-listening'
/** After a gateway has refused one more listener. */
const RETRY_MS = 10_000

/** By the id of a device or a request. */
export type Standing = Record<string, { present?: boolean; problem?: ErrorInfo }>

export interface ListenerEvents {
  deliveriesFrom(party: Party): Deliveries
  onStanding(): void
  onForgotten(device: string): void
}

interface Listener {
  readonly deliveries: Deliveries
  paired?: PairedDevice
  /** Set while it listens. */
  spell?: AbortController
}

export class Listeners {
  standing: Standing = {}
  readonly #network: Network
  readonly #events: ListenerEvents
  readonly #all = new Map<string, Listener>()
  #requests: FileRequest[] = []
  #again = ignore

  constructor(network: Network, events: ListenerEvents, signal: AbortSignal) {
    this.#network = network
    this.#events = events
    onAbort(signal, () => {
      this.#again = ignore
      for (const id of this.#all.keys()) this.#stop(id)
    })
  }

  /** Listens for just these, or for none. A device that is no longer among them is told so. */
  follow(records: InboxRecords, onDuty: boolean): void {
    const { devices, requests } = records
    this.#requests = requests
    this.#again = () => this.follow(records, onDuty)
    for (const [id, { paired }] of this.#all) {
      const stored = [...devices, ...requests].some((record) => record.id === id)
      if (!stored) paired?.forget()
      if (!stored || !onDuty) this.#stop(id)
      if (!stored) this.#all.delete(id)
    }
    if (!onDuty) return
    for (const device of devices) this.#listenForDevice(device)
    for (const request of requests) this.#listenForRequest(request)
  }

  #listenForDevice(device: Device): void {
    const { id } = device
    this.#start({ kind: 'device', id }, (listener, signal) => {
      listener.paired = new PairedDevice(this.#network, device, listener.deliveries, {
        onPresence: (present) => void (signal.aborted || this.#note(id, { present })),
        onForgotten: () => this.#events.onForgotten(id),
      })
      return listener.paired.listen(signal)
    })
  }

  #listenForRequest(request: FileRequest): void {
    const current = (): FileRequest => this.#requests.find(({ id }) => id === request.id) ?? request
    this.#start({ kind: 'request', id: request.id }, ({ deliveries }, signal) =>
      openRequest(this.#network, current, deliveries, signal),
    )
  }

  #start(party: Party, open: (listener: Listener, signal: AbortSignal) => Inbox): void {
    const { id } = party
    const listener = this.#all.get(id) ?? { deliveries: this.#events.deliveriesFrom(party) }
    this.#all.set(id, listener)
    if (listener.spell) return
    const { signal } = (listener.spell = new AbortController())
    stayUnfrozen(signal)
    open(listener, signal).ready.then(
      () => this.standing[id]?.problem && this.#note(id, {}),
      (error: unknown) => {
        if (signal.aborted) return
        this.#stop(id)
        this.#note(id, { problem: toFerryError(error).info })
        setTimeout(() => this.#again(), RETRY_MS)
      },
    )
  }

  #stop(id: string): void {
    const listener = this.#all.get(id)!
    listener.spell?.abort()
    listener.spell = undefined
    delete this.standing[id]
  }

  #note(id: string, standing: Standing[string]): void {
    this.standing[id] = standing
    this.#events.onStanding()
  }
}

function stayUnfrozen(signal: AbortSignal): void {
  const over = deferred()
  onAbort(signal, () => over.resolve())
  navigator.locks?.request(AWAKE_LOCK, { mode: 'shared' }, () => over.promise).catch(ignore)
}
