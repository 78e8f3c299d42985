/** A tab's inboxes: its contacts, and the devices and requests that all tabs of the browser share. */
import { abortable, ignore, onAbort, Turns } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import type { Address } from '../../../shared/inbox/call.ts'
import { Contacts } from '../../../shared/inbox/contacts.ts'
import {
  addressOfDevice,
  type Device,
  freeName,
  MAX_DEVICES,
  tidyName,
} from '../../../shared/inbox/device.ts'
import { addressOfLink, fragmentOf, newRequest, sayClosed } from '../../../shared/inbox/request.ts'
import { parseRequestLink } from '../../../shared/invite/invite.ts'
import {
  deviceTable,
  type InboxRecords,
  inboxRecords,
  requestTable,
} from '../../records/inboxes.ts'
import type { Job } from '../job.ts'
import type { Command } from '../messages.ts'
import { deliveriesFor } from './delivered.ts'
import { Duty } from './duty.ts'
import { Listeners, type Standing } from './listeners.ts'
import type { Party } from './messages.ts'

/** The page starts these before any other job. */
export let inboxes: Inboxes

export function runInboxes(job: Job): Promise<void> {
  inboxes = new Inboxes(job)
  return abortable(new Promise(ignore), job.signal)
}

export function addressOfRequest(link: string): Address {
  const parsed = parseRequestLink(link)
  if (!parsed) throw new FerryError('bad-invite')
  return addressOfLink(parsed)
}

class Inboxes {
  readonly contacts: Contacts
  readonly #job: Job
  readonly #duty: Duty<Standing>
  readonly #listeners: Listeners
  readonly #turns = new Turns()
  #records: InboxRecords = { devices: [], requests: [] }
  #loaded = false
  /** By the id of the request, since each takes a key pair to work out. */
  readonly #fragments: Record<string, string> = {}
  /** What the tab on duty last said. */
  #heard: Standing = {}
  #reported = ''

  constructor(job: Job) {
    const { id, network, gateway, signal } = (this.#job = job)
    this.contacts = new Contacts(
      network,
      deliveriesFor(job, (caller) => ({ kind: 'contact', id: caller })),
      {
        store: (device) => this.#write(() => this.#store(device)),
        devices: () => this.#records.devices,
        onPairing: (contact, pairing) => job.report({ type: 'pairing', id, contact, pairing }),
      },
      signal,
    )
    this.#listeners = new Listeners(
      network,
      {
        deliveriesFrom: (party) => deliveriesFor(job, () => party),
        onStanding: () => (this.#duty.beat(), this.#report()),
        onForgotten: (device) => this.#forgotten(device),
      },
      signal,
    )
    this.#duty = new Duty(
      `hyperferry-inboxes-${gateway}`,
      {
        onTurn: () => this.#follow(),
        news: () => this.#listeners.standing,
        onNews: (news) => ((this.#heard = news), this.#report()),
        onChanged: () => this.#refresh(),
      },
      signal,
    )
    job.onCommand = (command) => this.#command(command)
    onAbort(
      signal,
      network.watch(() => this.#follow()),
    )
    this.#refresh()
  }

  /** Throws for a device that has been forgotten, and for a link that is not whole. */
  addressOf({ kind, id }: Party): Address {
    if (kind === 'contact') return this.contacts.addressOf(id)
    if (kind === 'link') return addressOfRequest(id)
    const device = this.#records.devices.find((it) => it.id === id)
    if (!device) throw new FerryError('cancelled')
    return addressOfDevice(device)
  }

  #command(command: Command): void {
    const { gateway, network } = this.#job
    switch (command.type) {
      case 'visible':
        // A tab that was frozen has missed what the others changed.
        if (command.visible) this.#refresh()
        return this.#duty.setVisible(command.visible)
      case 'remember':
        return void this.contacts.remember(command.contact, command.name)
      case 'drop-contact':
        return this.contacts.drop(command.contact)
      case 'readmit-contact':
        return this.contacts.readmit(command.contact)
      case 'open-request':
        return this.#change(async ({ requests }) => {
          // A second tap makes no second link.
          if (requests.some(({ note }) => note === '')) return
          const request = newRequest()
          await requestTable.set(request.id, { ...request, gateway })
        })
      case 'set-note':
        return this.#change(() => requestTable.change(command.request, { note: command.note }))
      case 'close-request':
        return this.#change(async ({ requests }) => {
          await requestTable.set(command.request, null)
          const request = requests.find(({ id }) => id === command.request)
          if (request) void sayClosed(network, request)
        })
      case 'rename':
        if (tidyName(command.name) === '') return
        return this.#change(({ devices }) => {
          const others = devices.filter(({ id }) => id !== command.device)
          return deviceTable.change(command.device, { name: freeName(command.name, others) })
        })
      case 'set-unasked':
        return this.#change(() => deviceTable.change(command.device, { unasked: command.unasked }))
      case 'forget':
        return this.#change(() => deviceTable.set(command.device, null))
    }
  }

  async #store(device: Device): Promise<void> {
    const { devices } = this.#records
    if (devices.length >= MAX_DEVICES) throw new FerryError('device-limit')
    const name = freeName(device.name, devices)
    await deviceTable.set(device.id, { ...device, name, gateway: this.#job.gateway })
  }

  #forgotten(device: string): void {
    const name = this.#records.devices.find(({ id }) => id === device)?.name
    if (name !== undefined) this.#job.report({ type: 'forgotten', id: this.#job.id, name })
    this.#change(() => deviceTable.set(device, null))
  }

  #change(write: (records: InboxRecords) => Promise<void>): void {
    const { id, report } = this.#job
    this.#write(write).catch((thrown: FerryError) =>
      report({ type: 'failed', id, error: thrown.info }),
    )
  }

  #write(write: (records: InboxRecords) => Promise<void>): Promise<void> {
    return this.#turns.take(async () => {
      await write(this.#records).catch((thrown: unknown) => {
        throw thrown instanceof FerryError ? thrown : new FerryError('no-storage')
      })
      this.#duty.sayChanged()
      await this.#load()
    })
  }

  #refresh(): void {
    void this.#turns.take(() => this.#load())
  }

  async #load(): Promise<void> {
    // A failed read must not pass for forgetting, of which the devices would be told.
    this.#records = await inboxRecords(this.#job.gateway).catch(() => this.#records)
    this.#loaded = true
    this.#follow()
  }

  #follow(): void {
    const { network, signal } = this.#job
    if (signal.aborted) return
    const { devices, requests } = this.#records
    const online = network.status.state === 'online'
    // The tab on duty may have lost the gateway too, and then says nothing more.
    if (!online) this.#heard = {}
    this.#duty.setAble(online && devices.length + requests.length > 0)
    this.#listeners.follow(this.#records, this.#duty.isOn)
    this.#report()
  }

  #report(): void {
    if (!this.#loaded) return
    const standing = this.#duty.isOn ? this.#listeners.standing : this.#heard
    const devices = this.#records.devices.map(({ id, name, unasked }) => {
      return { id, name, unasked, ...standing[id] }
    })
    const requests = this.#records.requests.map((request) => {
      const { id, note } = request
      return { id, note, fragment: (this.#fragments[id] ??= fragmentOf(request)), ...standing[id] }
    })
    const reported = JSON.stringify([devices, requests])
    if (reported === this.#reported) return
    this.#reported = reported
    this.#job.report({ type: 'inboxes', id: this.#job.id, devices, requests })
  }
}
