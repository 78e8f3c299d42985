import { SvelteMap } from 'svelte/reactivity'
import type { ErrorInfo } from '../../../shared/errors.ts'
import type { Pairing } from '../../../shared/inbox/contacts.ts'
import type { DeviceView, InboxCommand, Party, RequestView } from '../../worker/inbox/messages.ts'
import { connection, type JobReport, type Task } from './connection.svelte.ts'

/** With the devices and this tab's contacts, they stay within the listeners that a gateway allows. */
const MAX_REQUESTS = 4

type WithoutId<T> = T extends unknown ? Omit<T, 'id'> : never

interface Listener {
  onDelivery(input: string, from: Party): void
  /** The id of a device that has been forgotten, on either side or in any tab, or of the contact that it was. */
  onGone(party: string): void
}

/** The remembered devices, open requests and pairings, as the page shows them. */
class Inboxes implements Task {
  readonly id = connection.open(this)
  devices = $state.raw<DeviceView[]>([])
  requests = $state.raw<RequestView[]>([])
  /** By the contact's key. */
  readonly pairings = new SvelteMap<string, Pairing>()
  /** Keys of the contacts from whom no more is taken. */
  dropped = $state.raw<string[]>([])
  /** Why the last change was not stored. */
  problem = $state.raw<ErrorInfo>()
  /** The name of the last device that has forgotten this one. */
  forgottenBy = $state<string>()
  /** The person has asked for a request link, which has yet to take the focus. */
  asking = $state(false)
  #listener?: Listener
  #loaded = false
  /** The contact that each finished transfer has made, by any name for that transfer. */
  readonly #met: Record<string, string> = {}

  start(listener: Listener): void {
    this.#listener = listener
    this.begin()
    document.addEventListener('visibilitychange', () => this.#sayVisible())
  }

  begin(): void {
    // On a new connection the tab has a new reply key, which none of them knows.
    this.dropped = Object.values(this.#met)
    this.pairings.clear()
    this.send({ type: 'inboxes' })
    this.#sayVisible()
  }

  send(command: WithoutId<InboxCommand>): void {
    this.problem = undefined
    connection.send({ ...command, id: this.id })
  }

  get mayAsk(): boolean {
    return this.requests.length < MAX_REQUESTS
  }

  ask(): void {
    this.asking = true
    this.send({ type: 'open-request' })
  }

  drop(contact: string): void {
    this.dropped = [...this.dropped, contact]
    this.pairings.delete(contact)
    this.send({ type: 'drop-contact', contact })
  }

  /** A transfer that is new here lets a contact back in. */
  meet(contact: string, transfer: string): void {
    if (transfer in this.#met) return
    this.#met[transfer] = contact
    if (!this.dropped.includes(contact)) return
    this.dropped = this.dropped.filter((other) => other !== contact)
    this.send({ type: 'readmit-contact', contact })
  }

  /** Whether the party has been forgotten, or dropped. */
  isShutOut(party: Party): boolean {
    if (party.kind === 'device') return !this.deviceOf(party) && this.#loaded
    return this.dropped.includes(party.id)
  }

  /** The device that a party is, or has become by being remembered. */
  deviceOf({ kind, id }: Party): DeviceView | undefined {
    const device = kind === 'contact' ? this.pairings.get(id)?.device : id
    return this.devices.find((it) => it.id === device)
  }

  take(report: JobReport): void {
    if (report.type === 'inboxes') {
      const gone = this.devices.filter(({ id }) => !report.devices.some((it) => it.id === id))
      ;({ devices: this.devices, requests: this.requests } = report)
      this.#loaded = true
      for (const { id } of gone) this.#shutOut(id)
    }
    if (report.type === 'pairing') this.pairings.set(report.contact, report.pairing)
    if (report.type === 'delivery') this.#listener?.onDelivery(report.input, report.from)
    if (report.type === 'forgotten') this.forgottenBy = report.name
    if (report.type === 'failed') this.problem = report.error
  }

  /** It could otherwise still send back, as the contact that it was before it was remembered. */
  #shutOut(device: string): void {
    for (const [contact, pairing] of this.pairings) {
      if (pairing.device !== device) continue
      this.drop(contact)
      this.#listener?.onGone(contact)
    }
    this.#listener?.onGone(device)
  }

  #sayVisible(): void {
    this.send({ type: 'visible', visible: !document.hidden })
  }
}

export const inboxes = new Inboxes()
