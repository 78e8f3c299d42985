import { SvelteMap } from 'svelte/reactivity'
import { unwrapLink } from '../../../shared/invite/unwrap.ts'
import type { Memo } from '../../../shared/transfer/handles.ts'
import type { TransferStatus } from '../../../shared/transfer/status.ts'
import { downloadBlob } from '../../worker-client/downloads.ts'
import type { Contents } from '../../saving/contents.ts'
import { wakeOnThisTap } from '../../worker-client/wake-lock.ts'
import { galleryTakes } from '../../worker-client/gallery.ts'
import type { Party } from '../../worker/inbox/messages.ts'
import type { Choice, Report } from '../../worker/messages.ts'
import { connection, type JobReport, type Task } from './connection.svelte.ts'
import { isNetworkProblem } from './problems.ts'
import { Selection } from './selection.svelte.ts'
import { summarize, type Summary, zipTitle } from './summary.ts'
import { blankTransfer, isOver } from './transfer.ts'

/** What to receive: a link, a code or a hex topic, or with `open` any topic. */
export interface Request {
  input: string
  open: boolean
  /** The link was mended after a server had seen it. */
  exposed?: boolean
  /** What earlier tries have spent and learnt. Absent when a person has just entered it. */
  memo?: Memo
  /** It was delivered to an inbox, and no person entered it. */
  from?: Party
}

interface Listener {
  onMemo(): void
  onOffer(receive: Receive, selection: Selection): void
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
  /** The sender has put another offer in the place of one that was shown. */
  changed = $state(false)
  /** By the index of the entry. */
  readonly thumbnails = new SvelteMap<number, Blob>()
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

  get party(): Party | undefined {
    return this.request.from
  }

  get isPairing(): boolean {
    return this.selection?.offer.pairing === true
  }

  get byLink(): boolean {
    return unwrapLink(this.request.input).text.includes('#')
  }

  get exposed(): boolean {
    return this.request.exposed === true || unwrapLink(this.request.input).exposed
  }

  /** The files that were received, for as long as the page has a copy. */
  get contents(): Contents | undefined {
    const { contents, spare } = this.saved ?? {}
    return contents ?? connection.leftovers.find(({ key }) => key === spare)?.contents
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

  accept({ offer }: Selection, choice: Choice): void {
    this.answered = true
    wakeOnThisTap()
    connection.send({ type: 'accept', id: this.id, offer: offer.id, ...choice })
  }

  /** Takes what is ticked, with no question of where to save it. */
  acceptTicked(selection: Selection): void {
    const { entries, names } = selection.offer
    const chosen = selection.chosen()
    const lines = chosen.map((index) => ({ ...entries[index]!, ...names[index] }))
    const files = lines.filter(({ kind }) => kind !== 'folder')
    const onTap =
      files.length > 0 &&
      files.every(({ path, size }) => galleryTakes({ name: path.at(-1)!, size }))
    this.accept(selection, { chosen, title: zipTitle(lines), onTap })
  }

  decline({ offer }: Selection): void {
    this.answered = true
    connection.send({ type: 'decline', id: this.id, offer: offer.id })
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
    if (report.type === 'offer') {
      this.changed = this.selection !== undefined
      this.answered = false
      this.thumbnails.clear()
      this.selection = new Selection(report.offer)
      this.#listener.onOffer(this, this.selection)
    }
    if (report.type === 'thumbnail') this.thumbnails.set(report.index, report.jpeg)
    if (report.type === 'saved') this.saved = report
    if (report.type === 'text') this.text = report.text
    if (this.over && !wasOver) this.#listener.onEnd(this)
  }
}
