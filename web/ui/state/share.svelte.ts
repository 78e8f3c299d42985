import type { ErrorInfo } from '../../../shared/errors.ts'
import type { Terms } from '../../../shared/parcel/messages.ts'
import type {
  CopyStatus,
  Policy,
  ShareStatus,
  TransferStatus,
} from '../../../shared/transfer/status.ts'
import { inOrder, type Item } from '../../sending/item.ts'
import type { Party } from '../../worker/inbox/messages.ts'
import { connection, type JobReport, type Task } from './connection.svelte.ts'
import { summarize, type Summary } from './summary.ts'
import { blankTransfer } from './transfer.ts'

/** A policy as the form holds it: the expiry is a span, which starts when it is applied. */
export interface Rules extends Omit<Policy, 'expiresAt'> {
  lifetimeMs: number | null
}

function deadline(lifetimeMs: number | null): number | null {
  return lifetimeMs === null ? null : Date.now() + lifetimeMs
}

function toLine(item: Item): Parameters<typeof summarize>[0][number] {
  if (item.kind === 'text') return { kind: 'text', path: [], size: new Blob([item.text]).size }
  return { kind: item.kind, path: item.path, size: item.kind === 'file' ? item.file.size : 0 }
}

/** One share of this tab, as the page shows it. */
export class Share implements Task {
  readonly side: 'sending' | 'sendingOpenly'
  readonly id: number
  /** As typed, if this is an open share. */
  readonly topic?: string
  /** Whom it goes to, if it needs no invite. */
  readonly party?: Party
  status: ShareStatus
  rules: Rules
  /** In the order of the offer. */
  items: Item[]
  readonly summary: Summary
  /** Why the last change to the files was not made. */
  changeProblem = $state.raw<ErrorInfo | 'accepted'>()
  /** A file that the system will not let the page read just now. */
  refused = $state<string | null>(null)
  /** The list that the worker is serving, once it has one. */
  served = $state.raw<Item[]>()
  /** The limits of the gateway's keeper, if it has one. */
  terms = $state.raw<Terms>()
  /** Lists that the worker has yet to answer, oldest first. */
  #asked: Item[][] = []

  constructor(items: Item[], rules: Rules, topic: string | undefined, party?: Party) {
    const { lifetimeMs, ...rest } = rules
    const policy = { ...rest, expiresAt: deadline(lifetimeMs) }
    this.side = topic === undefined ? 'sending' : 'sendingOpenly'
    this.topic = topic
    this.party = party
    this.items = $state.raw(inOrder(items))
    this.summary = $derived(summarize(this.items.map(toLine)))
    this.rules = $state.raw(rules)
    this.status = $state.raw({
      state: 'announcing',
      code: '',
      fragment: '',
      failedAttempts: 0,
      policy,
      transfers: [],
    })
    this.id = connection.open(this)
    this.begin()
  }

  begin(): void {
    if (this.over) return
    const { id, topic, status, party: to } = this
    this.served = undefined
    this.#asked = [this.items]
    connection.send({ type: 'share', id, items: this.items, policy: status.policy, topic, to })
  }

  take(report: JobReport): void {
    if (report.type === 'share') {
      if (this.status.code === '') this.#adopt(report.status.policy)
      this.status = report.status
      this.served ??= this.#asked.shift()
    }
    if (report.type === 'changed') {
      const asked = this.#asked.shift()
      if (report.changed) [this.served, this.refused] = [asked, null]
      else this.changeProblem = report.error ?? 'accepted'
      if (this.#asked.length === 0) this.items = this.served!
    }
    if (report.type === 'terms') this.terms = report.terms
    if (report.type === 'refused') this.refused = report.name
    if (report.type === 'failed') {
      this.status = { ...this.status, state: 'closed', error: report.error }
    }
  }

  get over(): boolean {
    return this.status.state === 'closed'
  }

  /** The copy that is being left, or has been. */
  get copy(): CopyStatus | undefined {
    const { copy } = this.status
    return copy?.state === 'failed' ? undefined : copy
  }

  get bytes(): number {
    return this.items.reduce((sum, item) => sum + (toLine(item).size ?? 0), 0)
  }

  get link(): string {
    return `${connection.addresses.linkBase}#${this.status.fragment}`
  }

  /** Never empty: until a receiver comes, one transfer waits for them. */
  get transfers(): TransferStatus[] {
    const { transfers, error } = this.status
    // A link for one person tells of a failed try only until the next one.
    const current = transfers.filter((it) => it.state !== 'failed' || it === transfers.at(-1))
    if (transfers.length > 0) return this.status.policy.downloads === 1 ? current : transfers
    if (!this.over) return [blankTransfer('waiting')]
    return [blankTransfer(this.copy?.served && !error ? 'done' : 'failed', error)]
  }

  change(items: Item[]): void {
    this.changeProblem = undefined
    this.#asked.push((this.items = items))
    connection.send({ type: 'change', id: this.id, items })
  }

  /** Only for an item of a list that is both shown and served. */
  addThumbnail(index: number, jpeg: Blob): void {
    connection.send({ type: 'thumbnail', id: this.id, index, jpeg })
  }

  endThumbnails(): void {
    connection.send({ type: 'thumbnails-done', id: this.id })
  }

  leave(lifetime: number): void {
    connection.send({ type: 'leave', id: this.id, lifetime })
  }

  stopLeaving(): void {
    connection.send({ type: 'stop-leaving', id: this.id })
  }

  setRules(rules: Rules): void {
    const { lifetimeMs, ...rest } = rules
    const expiresAt =
      lifetimeMs === this.rules.lifetimeMs ? this.status.policy.expiresAt : deadline(lifetimeMs)
    const policy = { ...rest, expiresAt }
    this.rules = rules
    this.status = { ...this.status, policy }
    connection.send({ type: 'policy', id: this.id, policy })
  }

  approve({ id: transfer, checkPhrase: phrase = '' }: TransferStatus, approved: boolean): void {
    connection.send({ type: 'approve', id: this.id, transfer, phrase, approved })
  }

  stop(transfer: number): void {
    connection.send({ type: 'stop', id: this.id, transfer })
  }

  cancel(): void {
    connection.send({ type: 'cancel', id: this.id })
  }

  /** A share that outlived a reload keeps its policy, which the form must then show. */
  #adopt({ expiresAt, ...rest }: Policy): void {
    const left = expiresAt === null ? null : expiresAt - Date.now()
    this.rules = { ...rest, lifetimeMs: this.rules.lifetimeMs ?? left }
  }
}
