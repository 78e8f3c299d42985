import { deferred, onAbort } from '../../shared/async.ts'
import { fromHex, randomBytes, toHex } from '../../shared/bytes.ts'
import { type FerryError, toFerryError } from '../../shared/errors.ts'
import { courierTo } from '../../shared/inbox/courier.ts'
import { openCpShare } from '../../shared/open/send.ts'
import { resolveTopic } from '../../shared/open/topic.ts'
import { isWithdrawn } from '../../shared/parcel/left.ts'
import { offerKey } from '../../shared/private/offer.ts'
import { openShare } from '../../shared/private/share.ts'
import type { PrivateShare } from '../../shared/private/share-handle.ts'
import type { Share, ShareOptions } from '../../shared/transfer/handles.ts'
import type { Source } from '../../shared/transfer/source.ts'
import { joinSources, textSource } from '../../shared/transfer/sources.ts'
import { DEFAULT_POLICY, type Policy } from '../../shared/transfer/status.ts'
import { isAndroidChromium } from '../browser.ts'
import { claimInvite } from '../records/invites.ts'
import { leftParcels } from '../records/parcels.ts'
import { AndroidSource, type Copies } from '../sending/android-source.ts'
import { FileSource } from '../sending/file-source.ts'
import type { Item } from '../sending/item.ts'
import { sampleOf } from '../sending/sample.ts'
import { aead } from './aead.ts'
import { inboxes } from './inbox/inboxes.ts'
import type { CommandOf, Job } from './job.ts'
import type { Command } from './messages.ts'
import { noteLeft, reportTerms } from './parcels.ts'
import { whileBusy } from './post.ts'

/** A share's files, with the key under which its invite is stored. */
interface Chosen {
  source: Source
  key: string
  /** Ends what the source does in the background. */
  drop(): void
}

/** The page is needed, and so kept awake and open, until the share ends or its copy is left. */
export async function runShare(job: Job, command: CommandOf<'share'>): Promise<void> {
  const needless = deferred()
  void whileBusy(needless.promise)
  await run(job, command, () => needless.resolve()).finally(() => needless.resolve())
}

async function run(job: Job, command: CommandOf<'share'>, onLeft: () => void): Promise<void> {
  const { id, network } = job
  const { to } = command
  const { contacts } = inboxes
  const over = new AbortController()
  const options: ShareOptions = {
    policy: command.policy,
    onStatus(status) {
      for (const { contact } of status.transfers) if (contact) contacts.add(contact)
      job.report({ type: 'share', id, status })
      if (status.copy?.state === 'left') onLeft()
    },
  }
  const copies: Copies = new Map()
  let keeper: string | undefined
  let chosen = await choose(job, command.items, copies)
  try {
    if (command.topic !== undefined) {
      const topic = command.topic === '' ? randomBytes(32) : resolveTopic(command.topic)
      return await serve(job, await openCpShare(network, chosen.source, topic, options))
    }
    const courier = to && courierTo(network, inboxes.addressOf(to))
    // The same files, sent to someone else, get another invite.
    const keyOf = ({ key }: Chosen): string => key + (to?.id ?? '')
    const slot = await claimInvite(keyOf(chosen))
    await openShare(network, chosen.source, {
      ...options,
      policy: changedFromDefault(command.policy),
      saved: slot.saved,
      onSave: (record) => slot.save(keyOf(chosen), record),
      attended: !to,
      courier,
      replyKeys: to?.kind === 'device' ? undefined : contacts.keys,
      thumbnails: true,
      copy: {
        aead,
        onLeft: noteLeft,
        isWithdrawn: async (secret) => isWithdrawn(await leftParcels(), secret),
        token: (keeper) =>
          toHex(keeper) === network.status.keeper ? job.keeperToken() : undefined,
      },
    })
      .then((share) => {
        if (command.items.every(({ kind }) => kind === 'text')) share.endThumbnails()
        // Only a person's cancel revokes a copy.
        onAbort(job.signal, () => {
          if ((job.signal.reason as FerryError).code === 'interrupted' && share.status.copy)
            share.stepAside()
        })
        if (!to) void reportTerms(job, over.signal).then((found) => (keeper = found))
        return serve(job, share, (later) => edit(share, later))
      })
      .finally(slot.release)
  } finally {
    over.abort()
    chosen.drop()
  }

  async function edit(share: PrivateShare, later: Command): Promise<void> {
    if (later.type === 'thumbnail') {
      share.addThumbnail(later.index, new Uint8Array(await later.jpeg.arrayBuffer()))
    }
    if (later.type === 'thumbnails-done') share.endThumbnails()
    if (later.type === 'stop-leaving') share.stopLeaving()
    if (later.type === 'leave' && keeper)
      share.leave({ keeper: fromHex(keeper), lifetime: later.lifetime })
    if (later.type !== 'change') return
    const before = chosen
    try {
      // The share saves its record as it changes, and that must go under the new key.
      chosen = await choose(job, later.items, copies)
      const changed = share.setSource(chosen.source)
      ;(changed ? before : chosen).drop()
      if (!changed) chosen = before
      job.report({ type: 'changed', id, changed })
    } catch (error) {
      job.report({ type: 'changed', id, changed: false, error: toFerryError(error).info })
    }
  }
}

async function serve(
  job: Job,
  share: Share,
  edit?: (command: Command) => Promise<void>,
): Promise<void> {
  job.report({ type: 'share', id: job.id, status: share.status })
  // A thumbnail belongs to the list that was sent before it, so these keep their order.
  let edits = Promise.resolve()
  job.onCommand = (command) => {
    if (command.type === 'policy') share.setPolicy(command.policy)
    else if (command.type === 'approve')
      share.approve(command.transfer, command.phrase, command.approved)
    else if (command.type === 'stop') share.stop(command.transfer)
    else edits = edits.then(() => edit?.(command)).catch(reportError)
  }
  onAbort(job.signal, () => share.close())
  job.report({ type: 'share', id: job.id, status: await share.closed })
}

/** A reload resets the form, which must not lift what the saved share asks of its receivers. */
function changedFromDefault(policy: Policy): Partial<Policy> {
  return Object.fromEntries(
    Object.entries(policy).filter(
      ([name, value]) => value !== DEFAULT_POLICY[name as keyof Policy],
    ),
  )
}

async function choose(job: Job, items: Item[], copies: Copies): Promise<Chosen> {
  const dropped = new AbortController()
  const files = items.filter((item) => item.kind !== 'text')
  const texts = items.flatMap((item) => (item.kind === 'text' ? [textSource(item.text)] : []))
  const onRefused = (name: string | null): void => job.report({ type: 'refused', id: job.id, name })
  const source = joinSources(
    isAndroidChromium()
      ? new AndroidSource(files, copies, dropped.signal, onRefused)
      : new FileSource(files),
    ...texts,
  )
  const key = offerKey(source.entries) + (await sampleOf(items))
  return { source, key, drop: () => dropped.abort() }
}
