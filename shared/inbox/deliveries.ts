/** The invites that an inbox has been handed. It takes up only so many, so that nobody can flood its owner. */
import { ignore, onAbort } from '../async.ts'
import { toHex } from '../bytes.ts'
import { type ErrorCode, FerryError } from '../errors.ts'
import { encodeLink, type PrivateInvite } from '../invite/invite.ts'
import type { Network } from '../network.ts'
import { topicOf } from '../private/derive.ts'
import { FINAL, receiveShare } from '../private/receive.ts'
import { Bucket } from '../token-bucket.ts'
import type { ReceiveOptions } from '../transfer/handles.ts'
import type { TransferStatus } from '../transfer/status.ts'
import type { Errands } from './inbox.ts'

/** Deliveries that may come to nothing in a row, before the inbox slows to its `paceMs`. */
export const UNWANTED_BURST = 8
/** A delivery that nobody has accepted is dropped once it has had no offer up for this long. */
const UNOFFERED_MS = 120_000
/** After this, a sender that still offers what has been saved has missed the receipt, and sends it again. */
const SETTLING_MS = 30_000
const MAX_ENDED = 256
const UNSAVED: ErrorCode[] = ['storage-full', 'storage-failed', 'exists']

/** Only the inbox is handed the invite, so any tab or process of its owner may take the receiver's place. */
const DELIVERY_IDENTITY = new Uint8Array(16)

export interface Manner {
  /** Deliveries at once: those that await an answer, and in all. */
  unanswered: number
  running: number
  paceMs: number
  /** A person can go on from a failure to save, so the sender is left to wait for that. */
  retries?: boolean
}

export const ASKING: Manner = { unanswered: 5, running: 12, paceMs: 30_000 }
export const UNASKED: Manner = { ...ASKING, paceMs: 1000 }

export interface Delivery {
  /** The same each time that one share is delivered. */
  id: string
  /** The key, in hex, that the caller was admitted by. */
  caller: string
  /** The invite, as it would follow `#` in a link. */
  fragment: string
  /** Runs the ordinary transfer. `decide` is asked once at most. */
  receive(options: ReceiveOptions): Promise<TransferStatus>
}

/** Settles once it has no more to do with the delivery. */
export type Taker = (delivery: Delivery) => Promise<void>

interface Running {
  begun: boolean
  accepted: boolean
  control: AbortController
}

export class Deliveries {
  readonly #network: Network
  readonly #manner: Manner
  readonly #take: Taker
  readonly #unwanted: Bucket
  readonly #running = new Map<string, Running>()
  /** For a sender who has missed the end: a refusal, or until when to do nothing. Oldest first. */
  readonly #ended = new Map<string, FerryError | number>()

  constructor(network: Network, manner: Manner, take: Taker) {
    this.#network = network
    this.#manner = manner
    this.#take = take
    this.#unwanted = new Bucket(UNWANTED_BURST, UNWANTED_BURST * manner.paceMs)
  }

  readonly deliver: NonNullable<Errands['deliver']> = async (errand, channel, caller) => {
    const [secret, sender] = [new Uint8Array(errand.secret), new Uint8Array(errand.sender)]
    const invite = { kind: 'link', secret, sender } as const
    const id = toHex(topicOf(invite))
    const ended = this.#ended.get(id) ?? 0
    if (ended instanceof FerryError) throw ended
    const known = ended > Date.now() || this.#running.has(id)
    const busy = !known && !(this.#hasRoom() && this.#unwanted.take())
    if (!known && !busy) {
      const running = { begun: false, accepted: false, control: new AbortController() }
      this.#running.set(id, running)
      const receive: Delivery['receive'] = (options) => this.#receive(id, invite, running, options)
      void this.#take({ id, caller, fragment: encodeLink(secret, sender), receive })
        .catch(ignore)
        .then(() => {
          this.#running.delete(id)
          // Another tab has it, so this one has asked nobody.
          if (!running.begun) this.#unwanted.borrow(-1)
        })
    }
    await channel.send({ type: 'answer', busy })
  }

  /** Ends every transfer, and discards what each holds. */
  cancel(): void {
    for (const { control } of this.#running.values()) control.abort(new FerryError('cancelled'))
  }

  #hasRoom(): boolean {
    const all = [...this.#running.values()]
    const unanswered = all.filter(({ accepted }) => !accepted)
    return all.length < this.#manner.running && unanswered.length < this.#manner.unanswered
  }

  async #receive(
    id: string,
    invite: PrivateInvite,
    running: Running,
    options: ReceiveOptions,
  ): Promise<TransferStatus> {
    const { control } = running
    const release = onAbort(options.signal, () => control.abort(options.signal!.reason))
    running.begun = true
    const last = await receiveDelivered(this.#network, invite, {
      ...options,
      signal: control.signal,
      decide: async (offer, signal) => {
        const acceptance = await options.decide(offer, signal)
        if (acceptance) {
          running.accepted = true
          this.#unwanted.borrow(-1)
        }
        return acceptance
      },
    })
    release()
    this.#noteEnd(id, last)
    return last
  }

  /** After any other failure, the same invite starts the transfer again. */
  #noteEnd(id: string, { error }: TransferStatus): void {
    const unsaved = error && UNSAVED.includes(error.code)
    if (!error) this.#ended.set(id, Date.now() + SETTLING_MS)
    else if (unsaved && this.#manner.retries) this.#ended.set(id, Infinity)
    else if (unsaved || FINAL.includes(error.code)) this.#ended.set(id, new FerryError(error.code))
    const [oldest] = this.#ended.keys()
    if (this.#ended.size > MAX_ENDED) this.#ended.delete(oldest!)
  }
}

/** The ordinary transfer, for an invite that was delivered: it asks once, and waits only so long to ask. */
export async function receiveDelivered(
  network: Network,
  invite: PrivateInvite,
  options: ReceiveOptions,
): Promise<TransferStatus> {
  const control = new AbortController()
  const release = onAbort(options.signal, () => control.abort(options.signal!.reason))
  let asked = false
  let accepted = false
  let idle: ReturnType<typeof setTimeout> | undefined
  const last = await receiveShare(network, invite, {
    ...options,
    identity: DELIVERY_IDENTITY,
    signal: control.signal,
    async decide(offer, signal) {
      // Each change of the files would be one more question.
      if (asked) throw new FerryError('source-changed')
      asked = true
      const acceptance = await options.decide(offer, signal)
      accepted = acceptance !== null
      if (accepted) clearTimeout(idle)
      return acceptance
    },
    onStatus(status) {
      if (status.state === 'offered' || accepted) idle = void clearTimeout(idle)
      else idle ??= setTimeout(() => control.abort(new FerryError('sender-left')), UNOFFERED_MS)
      options.onStatus?.(status)
    },
  })
  clearTimeout(idle)
  release()
  return last
}
