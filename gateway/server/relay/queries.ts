import type { PublicKey, RemoteSigners } from '@hyperswarm/dht-relay'
import type HyperDHT from 'hyperdht'
import type { LookupReply, Query, Sign } from 'hyperdht'
import { EventEmitter, setMaxListeners } from 'node:events'
import { ignore } from '../../../shared/async.ts'
import { equal, toHex } from '../../../shared/bytes.ts'
import { type ErrorCode, FerryError, toFerryError } from '../../../shared/errors.ts'
import type { SignedRecord } from '../../../shared/network.ts'
import type { Control } from '../../../shared/relay/control.ts'
import { announce, getRecord, putRecord, replies } from '../../dht/queries.ts'
import type { Announcement, Announcements } from './announcements.ts'
import type { Listener } from './listener.ts'
import type { Listeners } from './listeners.ts'
import type { Requests } from './requests.ts'
import type { Signatures } from './signatures.ts'

const NO_TOKEN = new Uint8Array(32)
const NO_NODE = { id: null, host: '0.0.0.0', port: 0 }

type Report = (reply: LookupReply) => void

interface Parts {
  dht: HyperDHT
  announcements: Announcements
  listeners: Pick<Listeners, 'relayAddresses'>
  totals: { lookups: number }
  /** The rest are the client's own. */
  maxAnnouncements: number
  control: Control
  requests: Requests
  signatures: Pick<Signatures, 'signers'>
  ownListeners: ReadonlyMap<number, Listener>
}

/** One client's queries, each in the shape that the relay package expects, and its records. */
export class Queries {
  readonly #parts: Parts
  readonly #running = new Set<number>()
  /** By topic and key. Undefined while it is first being announced. */
  readonly #announced = new Map<string, Announcement | undefined>()
  readonly #ended = new AbortController()

  constructor(parts: Parts) {
    const { control, dht } = parts
    this.#parts = parts
    setMaxListeners(0, this.#ended.signal)
    control.getRecord.onmessage = ({ id, publicKey }) => {
      void this.#answer(id, () => getRecord(dht, publicKey))
    }
    control.putRecord.onmessage = ({ id, record }) => {
      void this.#answer(id, () => putRecord(dht, record).then(() => null))
    }
  }

  lookup(id: number, topic: Uint8Array): EventEmitter {
    const { announcements, dht, totals } = this.#parts
    return this.#run(id, topic, async (report) => {
      this.#parts.requests.spend()
      totals.lookups++
      report({ token: null, from: NO_NODE, to: NO_NODE, peers: announcements.peers(topic) })
      await this.#ask(() => dht.lookup(topic), 'lookup-failed', report)
    })
  }

  announce(id: number, topic: Uint8Array, own: PublicKey, remote: RemoteSigners): EventEmitter {
    const { announcements, dht, listeners, ownListeners, signatures } = this.#parts
    const publicKey = new Uint8Array(own.publicKey)
    const name = toHex(topic) + toHex(publicKey)
    return this.#run(id, topic, async (report) => {
      this.#reserve(name)
      try {
        const listener = [...ownListeners.values()].find((one) => equal(one.publicKey, publicKey))
        await listener?.listening.catch(ignore)
        const relayAddresses = announcements.marked(listeners.relayAddresses(publicKey))
        const options = { ...signatures.signers(remote), clear: !this.#announced.get(name) }
        const start = (): Query => announce(dht, topic, own, relayAddresses, options)
        await this.#ask(start, 'dht-unreachable', report)
        const peer = { publicKey, relayAddresses }
        this.#announced.set(name, announcements.add(new Uint8Array(topic), peer))
      } finally {
        if (!this.#announced.get(name)) this.#announced.delete(name)
      }
    })
  }

  unannounce(id: number, topic: Uint8Array, own: PublicKey, remote: RemoteSigners): EventEmitter {
    const { announcements, dht } = this.#parts
    const name = toHex(topic) + toHex(own.publicKey)
    const signers = this.#parts.signatures.signers(remote)
    // A signature shows the right to withdraw what another socket announced.
    const signUnannounce: Sign = async (...args) => {
      const signature = await signers.signUnannounce(...args)
      announcements.remove(announcements.find(topic, own.publicKey))
      return signature
    }
    return this.#run(id, topic, async (report) => {
      if (this.#announced.get(name)) this.#forget(name)
      else this.#parts.requests.spend()
      const start = (): Query => dht.lookupAndUnannounce(topic, own, { signUnannounce })
      await this.#ask(start, 'lookup-failed', report)
    })
  }

  close(): void {
    this.#ended.abort()
    for (const name of this.#announced.keys()) this.#forget(name)
  }

  #run(id: number, topic: Uint8Array, work: (report: Report) => Promise<void>): EventEmitter {
    if (this.#running.has(id)) throw new FerryError('bad-frame')
    this.#running.add(id)
    const { announcements } = this.#parts
    const query = new EventEmitter()
    const report: Report = (reply) => {
      const peers = reply.peers.filter((peer) => !announcements.isDead(topic, peer))
      if (peers.length > 0) query.emit('data', { ...reply, token: reply.token ?? NO_TOKEN, peers })
    }
    // The work begins once the package is listening.
    void Promise.resolve(report)
      .then(work)
      .catch((error) => this.#parts.requests.fail(id, toFerryError(error)))
      .then(() => {
        this.#running.delete(id)
        query.emit('close')
      })
    return query
  }

  async #ask(start: () => Query, failure: ErrorCode, report: Report): Promise<void> {
    for await (const reply of replies(start, failure, this.#ended.signal)) report(reply)
  }

  #reserve(name: string): void {
    for (const [other, announcement] of this.#announced) {
      if (announcement && announcement.expires < Date.now()) this.#forget(other)
    }
    const full = this.#announced.size >= this.#parts.maxAnnouncements
    if (full && !this.#announced.has(name)) throw new FerryError('limit-announcements')
    this.#parts.requests.spend()
    this.#announced.set(name, this.#announced.get(name))
  }

  #forget(name: string): void {
    this.#parts.announcements.remove(this.#announced.get(name))
    this.#announced.delete(name)
  }

  async #answer(id: number, work: () => Promise<SignedRecord | null>): Promise<void> {
    const { answer } = this.#parts.control
    try {
      this.#parts.requests.spend()
      const record = await work()
      answer.send({ id, error: '', records: record ? [record] : [] })
    } catch (cause) {
      const error = toFerryError(cause)
      this.#parts.requests.report(error)
      answer.send({ id, error: error.code, records: [] })
    }
  }
}
