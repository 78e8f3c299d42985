import { abortable, deferred } from '../../shared/async.ts'
import { PAIRING_NAME } from '../../shared/inbox/contacts.ts'
import type { Delivery } from '../../shared/inbox/deliveries.ts'
import { parseInvite, type Invite } from '../../shared/invite/invite.ts'
import { MAX_TEXT_BYTES } from '../../shared/limits.ts'
import { planNames, PORTABLE } from '../../shared/names.ts'
import { receiveCp } from '../../shared/open/receive.ts'
import { resolveTopic } from '../../shared/open/topic.ts'
import { receiveShare } from '../../shared/private/receive.ts'
import type { Acceptance, Memo, Offer, ReceiveOptions } from '../../shared/transfer/handles.ts'
import { MemorySink } from '../../shared/transfer/memory-sink.ts'
import { partialRecords } from '../saving/stage/leftovers.ts'
import { contentsOf } from '../saving/contents.ts'
import { isText, makePlan } from '../saving/plan.ts'
import { chooseWay, openSink } from '../saving/choose.ts'
import type { SaveContext } from '../saving/way.ts'
import { Stage } from '../records/stage.ts'
import { aead } from './aead.ts'
import { withDelivery } from './inbox/delivered.ts'
import { inboxes } from './inbox/inboxes.ts'
import type { CommandOf, Job } from './job.ts'
import { reportLeftovers } from './leftovers.ts'
import type { OfferView, Report } from './messages.ts'
import { downloads, post, whileBusy } from './post.ts'

/** How long a search is left unexplained. A code that finds nobody may be mistyped, which is said more sharply. */
const FIND_MS = { link: 4000, code: 10_000, open: 10_000 }
/** An open transfer cannot resume, so a sender who is silent for this long is not coming back. */
const OPEN_STALL_MS = 60_000
/** Entries that the main thread takes in at once. */
const ENTRIES_PER_TASK = 1000

/** By id. A receive may be started again while its last memo is still on its way to the page. */
const memos = new Map<number, Memo>()

export function runReceive(job: Job, command: CommandOf<'receive'>): Promise<void> {
  if (!command.from) return run(job, command)
  return withDelivery(job, command.input, (receive) => run(job, command, receive))
}

async function run(
  job: Job,
  command: CommandOf<'receive'>,
  delivered?: Delivery['receive'],
): Promise<void> {
  const { input, open, from } = command
  const { contacts } = inboxes
  const { id, network, signal } = job
  const invite: Invite = open ? { kind: 'open', topic: resolveTopic(input) } : parseInvite(input)
  const isOpen = invite.kind === 'open'
  const ended = deferred()
  let claiming: Promise<Stage | null> | undefined
  let claimed: string | undefined
  let shown = deferred()
  let result: (() => Report) | undefined

  const release = async (): Promise<void> => (await claiming?.catch(() => null))?.close()

  /** The key differs from the last only if the sender has changed the offer. */
  function stageFor(key: string): Promise<Stage | null> {
    if (!claiming || key !== claimed) claiming = release().then(() => claimFor(key))
    claimed = key
    return claiming
  }

  async function decide(offer: Offer, signal: AbortSignal): Promise<Acceptance | null> {
    const { entries, held } = offer
    shown = deferred()
    const showing = shown
    const names = planNames(entries, PORTABLE)
    const context: SaveContext = {
      tab: () => job.tab(),
      stage: await stageFor(offer.id),
      heldBytes: held?.bytes ?? 0,
      // What was delivered goes on when its sender delivers it again.
      input: isOpen || from ? undefined : input,
      signal,
      ...downloads,
    }
    const answer = deferred<CommandOf<'accept'> | null>()
    job.onCommand = (command) => {
      if (command.type === 'accept' && command.offer === offer.id) answer.resolve(command)
      if (command.type === 'decline' && command.offer === offer.id) answer.resolve(null)
    }
    const all = makePlan(entries, names, held?.chosen ?? [...entries.keys()])
    const { maxBytes } = await chooseWay(all, context)
    signal.throwIfAborted()
    const thumbnails = offer.thumbnails === true
    const pairing = !isOpen && !from && isText(entries) && entries[0]!.path[0] === PAIRING_NAME
    const kind = { thumbnails, open: isOpen, pairing }
    showOffer(job, { id: offer.id, ...kind, entries, names, held, maxBytes })
    showing.resolve()

    const accepted = await abortable(answer.promise, signal)
    const chosen = [...new Set(accepted?.chosen)].sort((a, b) => a - b)
    if (!accepted || chosen.length === 0) {
      await context.stage?.clear()
      return null
    }
    void whileBusy(ended.promise)
    if (isText(entries)) {
      const sink = new MemorySink(MAX_TEXT_BYTES)
      result = () => ({ type: 'text', id, text: sink.text(0) })
      return { chosen, sink }
    }
    if (accepted.picked || held?.chosen.join() !== chosen.join()) {
      await context.stage?.clear()
      context.heldBytes = 0
    }
    const plan = makePlan(entries, names, chosen, accepted.title)
    const { sink, saved } = await openSink(plan, accepted.picked, {
      ...context,
      onTap: accepted.onTap,
    })
    result = () => {
      const contents = saved.blob && contentsOf(plan, saved.blob, plan.zipped)
      return { type: 'saved', id, ...saved, contents }
    }
    return { chosen, sink }
  }

  const options: ReceiveOptions = {
    decide,
    signal,
    aead,
    identity: job.tab().identity,
    replyKeys: from?.kind === 'device' ? undefined : contacts.keys,
    patient: true,
    findTimeoutMs: FIND_MS[invite.kind],
    stallTimeoutMs: OPEN_STALL_MS,
    recall: async (key) => (await stageFor(key))?.recall() ?? null,
    partials: partialRecords,
    memo: memos.get(id) ?? command.memo,
    onMemo(memo) {
      memos.set(id, memo)
      job.report({ type: 'memo', id, memo })
    },
    onThumbnail(index, bytes) {
      const jpeg = new Blob([bytes as Uint8Array<ArrayBuffer>], { type: 'image/jpeg' })
      void shown.promise.then(() => job.report({ type: 'thumbnail', id, index, jpeg }))
    },
    onStatus(status) {
      if (status.contact) contacts.add(status.contact)
      if ((status.state === 'done' || status.kept?.files) && result) job.report(result())
      job.report({ type: 'transfer', id, status })
      if (status.state === 'done' || status.state === 'failed') ended.resolve()
    },
  }
  const receiving = isOpen
    ? receiveCp(network, invite.topic, options)
    : (delivered?.(options) ?? receiveShare(network, invite, options))
  // The stage is free as soon as the outcome is known, though the sender has yet to hear of it.
  await Promise.race([ended.promise, receiving])
  await release()
  void reportLeftovers()
  await receiving
}

/** An offer's stage, or another if that one is the only copy of what an earlier transfer brought. */
async function claimFor(offerId: string): Promise<Stage | null> {
  for (let nth = 1; ; nth++) {
    const stage = await Stage.claim(nth === 1 ? offerId : `${offerId}-${nth}`)
    if (!(await stage?.about())?.plan) return stage
    stage?.close()
  }
}

function showOffer(job: Job, offer: OfferView): void {
  const { id } = job
  for (let start = 0; start < offer.entries.length; start += ENTRIES_PER_TASK) {
    const page = <T>(list: T[]): T[] => list.slice(start, start + ENTRIES_PER_TASK)
    post({ type: 'entries', id, entries: page(offer.entries), names: page(offer.names) })
  }
  job.report({ type: 'offer', id, offer: { ...offer, entries: [], names: [] } })
}
