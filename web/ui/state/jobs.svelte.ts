import { toFerryError, type ErrorInfo } from '../../../shared/errors.ts'
import { unwrapLink } from '../../../shared/invite/unwrap.ts'
import { wakeOnThisTap } from '../../worker-client/wake-lock.ts'
import type { Item } from '../../sending/item.ts'
import type { Leftover } from '../../saving/stage/leftovers.ts'
import type { Party } from '../../worker/inbox/messages.ts'
import type { LeftView } from '../../worker/messages.ts'
import { connection } from './connection.svelte.ts'
import { inboxes } from './inboxes.svelte.ts'
import { inviteOf, isLink, isRequestLink, isSameShare } from './links.ts'
import { forgetLink, openedLink } from './opened-link.ts'
import { beforeReload, noteReceives, noteShares } from './over-reload.ts'
import { isRetryable, isTypo } from './problems.ts'
import { Receive, type Request } from './receive.svelte.ts'
import type { Selection } from './selection.svelte.ts'
import { Share, type Rules } from './share.svelte.ts'
import { view } from './view.svelte.ts'

export type Job = Share | Receive

const CODE_SHAPE = /^[a-z]+(-[a-z]+){3}$/i

const PLAIN_RULES: Rules = { downloads: 1, approve: false, lifetimeMs: null }

/** All that this tab is sending and receiving, and the forms that start more. */
class Jobs {
  /** Newest first. */
  all = $state.raw<Job[]>([])

  rules = $state.raw(PLAIN_RULES)
  openMode = $state(false)
  topic = $state('')
  /** Why what was dropped or picked did not become a share. */
  sendProblem = $state.raw<ErrorInfo | 'openOneFile'>()

  /** Titles of the shares that a reload cut off. */
  cutOff = $state.raw(beforeReload.shares)
  /** The same, of those that had no link. */
  unsent = $state.raw(beforeReload.unsent)
  /** The request link that this tab has opened. All that is chosen then goes to its asker. */
  asker = $state<string>()

  input = $state('')
  inputIsOpen = $state(false)
  typo = $state.raw<ErrorInfo>()

  /** Deliveries get a card only once they have an offer, so that nobody can ring with nothing. */
  #arriving: Receive[] = []

  /** Takes up what a reload cut off, and the link that the page was opened by. */
  start(): void {
    inboxes.start({
      onDelivery: (input, from) => this.receive({ input, open: false, from }),
      onGone: (party) => this.cancelWith(party),
    })
    connection.onOnline = () => {
      for (const job of this.#receives) if (job.stranded) this.retry(job)
    }
    for (const request of beforeReload.receives) this.receive(request)
    this.#followLink()
    addEventListener('hashchange', () => this.#followLink())
    addEventListener('pagehide', () => noteShares(this.#shares))
  }

  #followLink(): void {
    const request = openedLink()
    if (!isRequestLink(location.hash)) this.asker = undefined
    if (request) this.receive(request)
  }

  /** Takes the place of an earlier try that failed. */
  async share(chosen: Item[] | Promise<Item[]>, to?: Party): Promise<void> {
    if (this.asker !== undefined) to ??= { kind: 'link', id: this.asker }
    const topic = this.openMode && !to ? this.topic : undefined
    const rules = to
      ? PLAIN_RULES
      : { ...this.rules, approve: this.rules.approve && !this.openMode }
    view.goHome()
    wakeOnThisTap()
    try {
      const items = await chosen
      this.sendProblem = items.length === 0 ? { code: 'nothing-to-send' } : undefined
      if (topic !== undefined && (items.length > 1 || items[0]?.kind === 'folder')) {
        this.sendProblem = 'openOneFile'
      }
      if (this.sendProblem) return
      const share = new Share(items, rules, topic, to)
      const { title } = share.summary
      for (const job of this.#shares) {
        const failed = job.over && job.transfers.every(({ state }) => state === 'failed')
        if (failed && job.summary.title === title && job.party?.id === to?.id) this.#remove(job)
      }
      this.all = [share, ...this.all]
      this.cutOff = this.cutOff.filter((other) => other !== title)
      this.unsent = this.unsent.filter((other) => other !== title)
    } catch (error) {
      this.sendProblem = toFerryError(error, 'source-unreadable').info
    }
  }

  /** Puts up an ended share's files, or those chosen in their place, with its rules and a new invite. */
  shareAgain(ended: Share, items = ended.items): void {
    wakeOnThisTap()
    this.#remove(ended)
    this.all = [new Share(items, ended.rules, ended.topic, ended.party), ...this.all]
  }

  /** Sends the files of a share that nobody has come for to a device, in place of its link. */
  redirect(share: Share, to: Party): void {
    this.#remove(share)
    void this.share(share.items, to)
  }

  /** Ends all that goes to or comes from a device or a contact. */
  cancelWith(id: string): void {
    for (const job of [...this.all, ...this.#arriving]) if (job.party?.id === id) job.cancel()
  }

  leaveRequest(): void {
    forgetLink(this.asker ?? '')
    this.asker = undefined
  }

  /** Text pasted on the page is shared, unless it looks like an invite. Tells whether it did. */
  takeInvite(pasted: string): boolean {
    const input = pasted.trim()
    if (isLink(unwrapLink(input).text)) this.receive({ input, open: false })
    else if (CODE_SHAPE.test(input)) this.input = input
    else return false
    return true
  }

  submit(): void {
    const request = { input: this.input, open: this.inputIsOpen }
    this.input = ''
    this.receive(request)
  }

  /** Takes the place of earlier failures: those of the same invite, and those that found nothing. */
  receive(request: Request): void {
    if (request.from) return void this.#arriving.push(this.#begin(request))
    const { text } = unwrapLink(request.input)
    if (!request.open && isRequestLink(text)) return this.#openRequest(text)
    const isSame = (job: Receive): boolean =>
      inviteOf(job.request.input) === inviteOf(request.input) && job.request.open === request.open
    view.goHome()
    this.typo = undefined
    if (this.#receives.some((job) => isSame(job) && !job.over)) return
    // Entering an invite again earns new guesses, but does not change whom it is believed to be from.
    const sender = this.#receives.find(isSame)?.request.memo?.sender
    if (sender) request = { ...request, memo: request.memo ?? { guesses: 0, sender } }
    for (const job of this.#receives) {
      if (job.status.state === 'failed' && (isSame(job) || !job.selection)) this.#remove(job)
    }
    this.all = [this.#begin(request), ...this.all]
    this.#remember()
  }

  #openRequest(link: string): void {
    view.goHome()
    this.typo = undefined
    view.setAddress(`#${inviteOf(link)}`)
    this.asker = location.hash
  }

  /** Goes on from a leftover. That is not entering its code again, so it earns no more guesses. */
  resume(input: string): void {
    const earlier = this.#receives.find(({ request }) => request.input === input)
    this.receive({ input, open: false, memo: earlier?.request.memo })
  }

  retry(failed: Receive): void {
    if (this.input === failed.request.input) this.input = ''
    connection.close(failed.id)
    this.all = this.all.map((job) => (job === failed ? this.#begin(failed.request) : job))
    this.#remember()
  }

  dismiss(job: Job): void {
    this.#remove(job)
    if (job instanceof Receive) forgetLink(job.request.input)
    this.#remember()
  }

  /** Without those that a receive on the page is about to go on from. */
  get leftovers(): Leftover[] {
    const running = this.#receives.filter(({ over }) => !over)
    return connection.leftovers.filter(
      ({ key, byTap, input = '' }) =>
        !(byTap && this.hasCardFor(key)) &&
        !running.some(({ request }) => isSameShare(request.input, input)),
    )
  }

  /** The copies that were left, without those that a running share shows. */
  get left(): LeftView[] {
    const running = this.#shares.filter(({ over }) => !over)
    return connection.left.filter(({ id }) => !running.some(({ status }) => status.copy?.id === id))
  }

  /** Whether a card on the page offers to save this leftover again. */
  hasCardFor(key: string): boolean {
    return this.#receives.some(({ saved }) => saved?.spare === key)
  }

  get #shares(): Share[] {
    return this.all.filter((job) => job instanceof Share)
  }

  get #receives(): Receive[] {
    return this.all.filter((job) => job instanceof Receive)
  }

  #begin(request: Request): Receive {
    return new Receive(request, {
      onMemo: () => this.#remember(),
      onOffer: (job, selection) => this.#offered(job, selection),
      onEnd: (job) => this.#ended(job),
    })
  }

  #offered(job: Receive, selection: Selection): void {
    const { party, request } = job
    if (party && inboxes.isShutOut(party)) return job.cancel()
    if (this.#arriving.includes(job)) {
      this.#arriving = this.#arriving.filter((other) => other !== job)
      // Offers that came to nothing would pile up.
      for (const other of this.#receives) {
        const empty = other.party?.id === party?.id && other.status.progress.bytes === 0
        const replaced = empty || other.request.input === request.input
        if (replaced && other.status.state === 'failed') this.#remove(other)
      }
      view.goHome()
      // A stranger must not be able to put another Accept under a finger that is on its way down.
      const last = party?.kind === 'request' ? this.all.map(isQuestion).lastIndexOf(true) : -1
      this.all = [...this.all.slice(0, last + 1), job, ...this.all.slice(last + 1)]
      this.#remember()
    }
    const unasked = party?.kind === 'device' && inboxes.deviceOf(party)?.unasked
    if ((unasked || job.isPairing) && selection.fits) job.acceptTicked(selection)
  }

  #remove(job: Job): void {
    connection.close(job.id)
    this.all = this.all.filter((other) => other !== job)
  }

  #ended(job: Receive): void {
    if (this.#arriving.includes(job)) {
      this.#arriving = this.#arriving.filter((other) => other !== job)
      return this.#remove(job)
    }
    const { state, error } = job.status
    const { input } = job.request
    const code = state === 'failed' ? error?.code : undefined
    const unanswered = code === 'no-sender' || (code === 'cancelled' && !job.selection)
    const mistyped = code === 'wrong-code' || (unanswered && !job.byLink)
    if (code && (isTypo(code) || mistyped || code === 'code-spent')) this.input ||= input
    if (code && isTypo(code)) {
      this.typo = error
      this.#remove(job)
    }
    if (!code || !isRetryable(code)) forgetLink(input)
    this.#remember()
  }

  #remember(): void {
    noteReceives(this.#receives)
  }
}

function isQuestion(job: Job): boolean {
  return job instanceof Receive && !!job.selection && !job.answered && !job.over
}

export const jobs = new Jobs()
