import type { Memo } from '../../../shared/transfer/handles.ts'
import type { TransferStatus } from '../../../shared/transfer/status.ts'
import { downloadBlob } from '../../worker-client/downloads.ts'
import type { Picked } from '../../saving/way.ts'
import type { Report } from '../../worker/messages.ts'
import { connection, type JobReport, type Task } from './connection.svelte.ts'
import { isNetworkProblem } from './problems.ts'
import { Selection } from './selection.svelte.ts'
import { summarize, type Summary } from './summary.ts'
import { blankTransfer, isOver } from './transfer.ts'

/** What to receive: a link, a code or a hex topic, or with `open` any topic. */
export interface Request {
  input: string
  open: boolean
  /** What earlier tries have spent and learnt. Absent when a person has just entered it. */
  memo?: Memo
}

interface Listener {
  onMemo(): void
  onEnd(receive: Receive): void
}

/** One receive of this tab, as the page shows it. */
export class Receive implements Task {
  readonly side = 'receiving' as const
  readonly id: number
  request: Request
  status = $state.raw(blankTransfer('connecting'))
  selection = $state.raw<Selection>()
  saved = $state.raw<Extract<Report, { type: 'saved' }>>()
  text = $state<string>()
  answered = $state(false)
  readonly summary: Summary | undefined = $derived(
    this.selection && summarize(this.selection.offer.entries),
  )
  readonly #listener: Listener

  constructor(request: Request, listener: Listener) {
    this.request = request
    this.#listener = listener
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

  /** Whether the page still has a copy of what it handed to the browser. */
  get hasCopy(): boolean {
    const { blob, spare } = this.saved ?? {}
    return !!blob || connection.leftovers.some(({ key, savable }) => key === spare && savable)
  }

  saveAgain(): void {
    const { saved } = this
    if (saved?.blob) downloadBlob(saved.name, saved.blob)
    else if (saved?.spare) connection.send({ type: 'save-leftover', key: saved.spare })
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
    if (report.type === 'memo') {
      this.request = { ...this.request, memo: report.memo }
      this.#listener.onMemo()
    }
    if (report.type === 'offer') this.selection = new Selection(report.offer)
    if (report.type === 'saved') this.saved = report
    if (report.type === 'text') this.text = report.text
    if (this.over && !wasOver) this.#listener.onEnd(this)
  }
}
