/**
 * The other sides of finished transfers. One inbox admits them all, for sending back, and for agreeing
 * to remember each other. Nothing of it is stored.
 */
import { onAbort } from '../async.ts'
import { fromHex, randomBytes, toHex } from '../bytes.ts'
import { type ErrorInfo, toFerryError } from '../errors.ts'
import { keyPair } from '../keys.ts'
import type { KeyPair, Network } from '../network.ts'
import type { Message } from '../private/messages.ts'
import { type Address, keepCalling } from './call.ts'
import type { Deliveries } from './deliveries.ts'
import { type Device, tidyName } from './device.ts'
import { type Errands, type Inbox, openInbox } from './inbox.ts'
import { marksOf, recognise } from './marks.ts'
import { newId } from './records.ts'

const MAX_CONTACTS = 256
/** `hyperferry pair` shares one text under this name, so that the two sides become contacts. */
export const PAIRING_NAME = 'hyperferry-pairing'

/** How far two contacts are with remembering each other. */
export interface Pairing {
  /** This side has agreed. */
  agreed: boolean
  /** The name that the other side gives itself, once it has agreed. A peer's text, made tidy. */
  name?: string
  /** The id of the device, once both have agreed and it is stored. */
  device?: string
  /** The two remembered each other before, so `device` is the one that was stored then. */
  already?: boolean
  /** Why the other side has yet to hear of this side's agreement, or why that has failed. */
  problem?: ErrorInfo
}

export interface ContactEvents {
  /** Both have agreed. Stores the device, under a name that is free, or throws. */
  store(device: Device): Promise<void> | void
  /** The devices that are stored. Without them, two that pair again get a second record each. */
  devices?(): readonly Device[]
  onPairing(contact: string, pairing: Pairing): void
}

interface Contact {
  readonly key: string
  readonly over: AbortController
  pairing: Pairing
  /** `known` aborts once there is no more to tell the other side. */
  own?: {
    seed: Uint8Array
    agreement: Message<'remember'>
    /** Those that the agreement has marks of. */
    devices: readonly Device[]
    known: AbortController
  }
  /** The other side's key for the pair. */
  peer?: string
  stored?: Promise<void>
}

export class Contacts {
  /** To name in each transfer. */
  readonly keys: KeyPair = keyPair()
  readonly #network: Network
  readonly #errands: Errands
  readonly #events: ContactEvents
  readonly #signal: AbortSignal
  /** Oldest first. */
  readonly #all = new Map<string, Contact>()
  /** A share goes on naming the contacts of its finished transfers, which must not let these back in. */
  readonly #dropped = new Set<string>()
  #inbox: Inbox | undefined

  /** With no `deliveries`, nothing can be sent back. */
  constructor(
    network: Network,
    deliveries: Deliveries | undefined,
    events: ContactEvents,
    signal: AbortSignal,
  ) {
    this.#network = network
    this.#events = events
    this.#signal = signal
    this.#errands = {
      ...(deliveries && { deliver: deliveries.deliver }),
      remember: async (errand, channel, caller) => {
        const contact = this.#all.get(caller)!
        await this.#heard(contact, errand)
        await channel.send(contact.own?.agreement ?? { type: 'answer', busy: false })
        const { own } = contact
        await channel.close()
        if (contact.pairing.device) own?.known.abort()
      },
    }
    onAbort(signal, () => [...this.#all.keys()].forEach((key) => this.#remove(key)))
  }

  /** Admits the key that the other side of a finished transfer has named. */
  add(key: string): void {
    if (this.#all.has(key) || this.#dropped.has(key) || this.#signal.aborted) return
    this.#all.set(key, { key, over: new AbortController(), pairing: { agreed: false } })
    const [oldest] = this.#all.keys()
    if (this.#all.size > MAX_CONTACTS) this.#remove(oldest!)
    const admits = (caller: string): boolean => this.#all.has(caller)
    this.#inbox ??= openInbox(this.#network, this.keys, admits, this.#errands, this.#signal)
    this.#inbox.ready.catch(() => (this.#inbox = undefined))
  }

  /** Admits it no more, whatever `add` is told. */
  drop(key: string): void {
    this.#dropped.add(key)
    this.#remove(key)
  }

  /** For one that was dropped, and with which a person has since made another transfer. */
  readmit(key: string): void {
    this.#dropped.delete(key)
    this.add(key)
  }

  #remove(key: string): void {
    this.#all.get(key)?.over.abort()
    this.#all.delete(key)
  }

  addressOf(key: string): Address {
    return { inbox: fromHex(key), caller: this.keys }
  }

  /** Agrees to remember a contact, which learns this side's `name`. Resolves once both have, or that has failed. */
  async remember(key: string, name: string): Promise<void> {
    const contact = this.#all.get(key)
    if (!contact || contact.own) return
    const seed = randomBytes(32)
    const devices = [...(this.#events.devices?.() ?? [])]
    const marks = marksOf(devices, [this.keys.publicKey, fromHex(key)])
    const agreement = { type: 'remember', key: keyPair(seed).publicKey, name, marks } as const
    const known = new AbortController()
    onAbort(contact.over.signal, () => known.abort())
    contact.own = { seed, agreement, devices, known }
    this.#note(contact, { agreed: true, problem: undefined })
    try {
      const answer = await keepCalling(this.#network, {
        address: this.addressOf(key),
        errand: agreement,
        hear: (channel) => channel.expect('remember', 'answer'),
        onWaiting: (problem) => {
          if (!contact.stored) this.#note(contact, { problem })
        },
        signal: known.signal,
      })
      this.#note(contact, { problem: undefined })
      if (answer.type === 'remember') await this.#heard(contact, answer)
      else await new Promise<void>((resolve) => onAbort(known.signal, resolve))
    } catch (error) {
      if (known.signal.aborted) return
      contact.own = contact.stored = undefined
      this.#note(contact, { agreed: false, problem: toFerryError(error).info })
    }
  }

  #startOver(contact: Contact): void {
    contact.own?.known.abort()
    contact.own = contact.peer = contact.stored = undefined
    this.#events.onPairing(contact.key, (contact.pairing = { agreed: false }))
  }

  async #heard(contact: Contact, { key, name, marks }: Message<'remember'>): Promise<void> {
    // It has dropped its half of the pair. One agreement must not store a second device.
    if (contact.stored && contact.peer !== toHex(key)) this.#startOver(contact)
    contact.peer = toHex(key)
    // The first name holds, since a person may be agreeing to it.
    if (contact.pairing.name === undefined) this.#note(contact, { name: tidyName(name) })
    if (!contact.own) return
    const between = [fromHex(contact.key), this.keys.publicKey] as const
    const old = contact.stored ? undefined : recognise(contact.own.devices, marks, between)
    if (old) {
      contact.stored = Promise.resolve()
      this.#note(contact, { device: old.id, already: true, problem: undefined })
    }
    const device: Device = {
      ...{ version: 1, id: newId(), name: contact.pairing.name!, seed: toHex(contact.own.seed) },
      ...{ peer: contact.peer, unasked: false, pairedAt: Date.now() },
    }
    contact.stored ??= Promise.resolve(device)
      .then((it) => this.#events.store(it))
      .then(
        () => this.#note(contact, { device: device.id, problem: undefined }),
        (thrown: unknown) => {
          const error = toFerryError(thrown, 'storage-failed')
          const { own } = contact
          contact.own = contact.stored = undefined
          this.#note(contact, { agreed: false, problem: error.info })
          own?.known.abort()
          throw error
        },
      )
    await contact.stored
  }

  #note(contact: Contact, change: Partial<Pairing>): void {
    if (contact.over.signal.aborted) return
    contact.pairing = { ...contact.pairing, ...change }
    this.#events.onPairing(contact.key, contact.pairing)
  }
}
