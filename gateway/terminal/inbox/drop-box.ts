/** Saves what is delivered to an inbox into one folder, where it replaces nothing and merges with nothing. */
import { ignore, sleep, Turns } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import type { Delivery } from '../../../shared/inbox/deliveries.ts'
import type { Acceptance, Offer } from '../../../shared/transfer/handles.ts'
import type { TransferStatus } from '../../../shared/transfer/status.ts'
import { opensslAead } from '../../common/aead.ts'
import { attempt, storing } from '../../common/disk-errors.ts'
import { checkWritable } from '../disk/saving/destination.ts'
import { FinalPaths } from '../disk/saving/final-paths.ts'
import { PartialFolder } from '../disk/saving/partial-folder.ts'
import type { ReportFlags } from '../flags.ts'
import { isShutdown } from '../run-command.ts'
import { confirmOffer } from '../screen/confirm-offer.ts'
import { TransferView } from '../screen/progress.ts'
import { Prompter } from '../screen/prompt.ts'
import { screen } from '../screen/screen.ts'
import { summarize } from '../screen/units.ts'
import { TransferEvents } from '../stdio/events.ts'
import type { Allowance, Grant } from './allowance.ts'

/** After an offer is withdrawn, so that a yes that was meant for it does not answer the next. */
const WITHDRAWN_MS = 2000

export interface DropBoxFlags extends ReportFlags {
  yes?: boolean
  maxSize?: number
  maxFiles?: number
}

export interface Origin {
  /** The name of a remembered device. Anyone else is a stranger, and is trusted less. */
  device?: string
  unasked: boolean
}

interface Arrival {
  status?: TransferStatus
  layout?: FinalPaths
}

export class DropBox {
  readonly #folder: string
  readonly #allowance: Allowance
  readonly #flags: DropBoxFlags
  readonly #signal: AbortSignal
  readonly #view: TransferView
  readonly #arrivals = new Map<number, Arrival>()
  readonly #taking = new Set<Promise<unknown>>()
  readonly #questions = new Turns()
  #prompter: Prompter | undefined
  #lastId = 0

  /** Throws if the folder cannot be written in. */
  constructor(folder: string, allowance: Allowance, flags: DropBoxFlags, signal: AbortSignal) {
    checkWritable(folder)
    this.#folder = folder
    this.#allowance = allowance
    this.#flags = flags
    this.#signal = signal
    this.#view = new TransferView({
      ...{ side: 'receiver', numbered: true, failures: true },
      ...{ always: flags.progress, allHashes: flags.hashes },
      nameOf: (index, id) => this.#arrivals.get(id)!.layout!.targetOf(index),
    })
  }

  /** Resolves with the transfer's last status. */
  take(delivery: Delivery, origin: Origin): Promise<TransferStatus> {
    const taking = this.#take(delivery, origin)
    this.#taking.add(taking)
    return taking.finally(() => this.#taking.delete(taking))
  }

  /** Resolves once the transfers that are running have ended. */
  async settled(): Promise<void> {
    await Promise.all(this.#taking)
  }

  /** Deletes what was kept for senders who can no longer come back. */
  discardUnfinished(): void {
    for (const id of this.#allowance.account.unfinished)
      discard(new PartialFolder(this.#folder, id))
  }

  async #take(delivery: Delivery, origin: Origin): Promise<TransferStatus> {
    const id = ++this.#lastId
    const arrival: Arrival = {}
    this.#arrivals.set(id, arrival)
    const events = this.#flags.json
      ? new TransferEvents((index) => ({ saved_as: arrival.layout!.targetOf(index) }))
      : undefined
    let partial: PartialFolder | undefined
    let grant: Grant | undefined

    const last = await delivery.receive({
      signal: this.#signal,
      aead: opensslAead,
      recall: (offerId) => {
        partial?.release(true)
        const own = (partial = new PartialFolder(this.#folder, offerId))
        return storing(() => (own.exists() ? own.journal().load() : null))
      },
      decide: async (offer, ended) => {
        events?.offer(offer.entries, { transfer: id, device: origin.device ?? null })
        const apart = origin.device === undefined ? 'visible' : 'named'
        const layout = new FinalPaths(this.#folder, offer.entries, partial!, apart)
        arrival.layout = layout
        const ask = (): Promise<Acceptance | null> => {
          const from = origin.device === undefined ? '' : ` from ${origin.device}`
          screen.say(`  #${id} Incoming${from}: ${summarize(offer.entries)}`)
          return this.#confirm(offer, layout, origin, ended)
        }
        const acceptance = await (origin.unasked ? ask() : this.#inTurn(ask, ended))
        if (acceptance) grant = this.#charge(offer, acceptance)
        return acceptance
      },
      onHash: (index, hash) => {
        events?.onHash(index, hash, id)
        this.#view.onHash(index, hash, id)
      },
      onStatus: (status) => {
        arrival.status = { ...status, id }
        if (status.state === 'done') grant?.end(true)
        events?.update([arrival.status])
        this.#view.update([...this.#arrivals.values()].flatMap((it) => it.status ?? []))
      },
    })
    // What a stranger leaves unfinished would otherwise use up the room of those who follow.
    if (origin.device !== undefined || isShutdown(this.#signal)) partial?.release(true)
    else if (partial) discard(partial)
    grant?.end(false)
    this.#arrivals.delete(id)
    return last
  }

  #inTurn<T>(ask: () => Promise<T>, ended: AbortSignal): Promise<T> {
    const settle = async (): Promise<void> => {
      if (ended.aborted) await sleep(WITHDRAWN_MS, this.#signal).catch(ignore)
    }
    return this.#questions.take(() => ask().finally(settle), ended)
  }

  async #confirm(
    offer: Offer,
    layout: FinalPaths,
    { unasked }: Origin,
    signal: AbortSignal,
  ): Promise<Acceptance | null> {
    const chosen = offer.held?.chosen ?? [...offer.entries.keys()]
    // Before anything is listed, since that takes time for a long offer.
    if (unasked) this.#allowance.check(...claimOf(offer, chosen))
    try {
      return await confirmOffer({
        ...{ offer, chosen, layout, signal, destination: this.#folder, flags: { yes: unasked } },
        prompter: () => (this.#prompter ??= Prompter.open()!),
        placeForWhole: () => Promise.resolve(null),
      })
    } catch (error) {
      if (!(error instanceof FerryError) || error.code !== 'usage') throw error
      screen.say(`  ${error.info.detail}`)
      return null
    }
  }

  #charge(offer: Offer, { chosen, sink }: Acceptance): Grant {
    const grant = this.#allowance.grant(...claimOf(offer, chosen))
    if (offer.entries[0]!.size !== null) return grant
    const write = sink.write.bind(sink)
    sink.write = async (index, chunk) => {
      grant.grow(chunk.length)
      await write(index, chunk)
    }
    return grant
  }
}

function claimOf({ id, entries, held }: Offer, chosen: number[]): Parameters<Allowance['grant']> {
  return [id, chosen.map((index) => entries[index]!), held?.bytes ?? 0]
}

/** Unless another process is at work on it. */
function discard(partial: PartialFolder): void {
  if (partial.exists()) attempt(() => partial.journal())
  partial.release(false)
}
