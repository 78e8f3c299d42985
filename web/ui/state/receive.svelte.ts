import type { TransferStatus } from '../../../shared/transfer/status.ts'
import type { Picked, Report } from '../../worker/messages.ts'
import { connection, type JobReport, type Task } from './connection.svelte.ts'
import { isNetworkProblem } from './problems.ts'
import { Selection } from './selection.svelte.ts'
import { summarize, type Summary } from './summary.ts'
import { blankTransfer, isOver } from './transfer.ts'

/** What to receive: a link, a code or a hex topic, or with `open` any topic. */
export interface Request {
  input: string
  open: boolean
}

/** One receive of this tab, as the page shows it. */
export class Receive implements Task {
  readonly side = 'receiving' as const
  readonly id: number
  readonly request: Request
  status = $state.raw(blankTransfer('connecting'))
  selection = $state.raw<Selection>()
  saved = $state.raw<Extract<Report, { type: 'saved' }>>()
  text = $state<string>()
  answered = $state(false)
  readonly summary: Summary | undefined = $derived(
    this.selection && summarize(this.selection.offer.entries),
  )
  readonly #onEnd: (receive: Receive) => void

  constructor(request: Request, onEnd: (receive: Receive) => void) {
    this.request = request
    this.#onEnd = onEnd
    this.id = connection.open(this)
    this.begin()
  }

  begin(): void {
    if (this.over) return
    this.answered = false
    this.selection = undefined
    connection.send({ type: 'receive', id: this.id, ...this.request })
  }

  get over(): boolean {
    return isOver(this.status)
  }

  /** The connection failed before there was an offer, so it starts again when that is back. */
  get stranded(): boolean {
    const { state, error } = this.status
    return state === 'failed' && !this.selection && !!error && isNetworkProblem(error.code)
  }

  get transfers(): TransferStatus[] {
    return [this.status]
  }

  accept(chosen: number[], picked?: Picked): void {
    this.answered = true
    connection.send({ type: 'accept', id: this.id, chosen, picked })
  }

  decline(): void {
    this.answered = true
    connection.send({ type: 'decline', id: this.id })
  }

  cancel(): void {
    connection.send({ type: 'cancel', id: this.id })
  }

  take(report: JobReport): void {
    const wasOver = this.over
    if (report.type === 'transfer') this.status = report.status
    if (report.type === 'failed') this.status = blankTransfer('failed', report.error)
    if (report.type === 'offer') this.selection = new Selection(report.offer)
    if (report.type === 'saved') this.saved = report
    if (report.type === 'text') this.text = report.text
    if (this.over && !wasOver) this.#onEnd(this)
  }
}
