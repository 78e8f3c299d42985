import { onAbort } from '../../shared/async.ts'
import { randomBytes } from '../../shared/bytes.ts'
import { openCpShare } from '../../shared/open/send.ts'
import { resolveTopic } from '../../shared/open/topic.ts'
import { offerKey } from '../../shared/private/offer.ts'
import { openShare } from '../../shared/private/share.ts'
import type { Share, ShareOptions } from '../../shared/transfer/handles.ts'
import type { Source } from '../../shared/transfer/source.ts'
import { joinSources, textSource } from '../../shared/transfer/sources.ts'
import { DEFAULT_POLICY, type Policy } from '../../shared/transfer/status.ts'
import { FileSource } from '../sending/file-source.ts'
import { claimInvite } from '../records/invites.ts'
import { sampleOf } from '../sending/sample.ts'
import type { CommandOf, Job } from './job.ts'
import type { Item } from '../sending/item.ts'

export async function runShare(job: Job, command: CommandOf<'share'>): Promise<void> {
  const { id, network } = job
  const items = inOrder(command.items)
  const source = sourceOf(items)
  const options: ShareOptions = {
    policy: command.policy,
    onStatus: (status) => job.report({ type: 'share', id, status }),
  }
  if (command.topic !== undefined) {
    const topic = command.topic === '' ? randomBytes(32) : resolveTopic(command.topic)
    return serve(job, openCpShare(network, source, topic, options))
  }
  const slot = await claimInvite(offerKey(source.entries) + (await sampleOf(items)))
  const onSave = (record: Uint8Array | null): void => slot.save(record)
  // A reload resets the form, which must not lift what the saved share asks of its receivers.
  const policy = Object.fromEntries(
    Object.entries(command.policy).filter(
      ([name, value]) => value !== DEFAULT_POLICY[name as keyof Policy],
    ),
  )
  const opening = openShare(network, source, { ...options, policy, saved: slot.saved, onSave })
  await serve(job, opening).finally(slot.release)
}

async function serve(job: Job, opening: Promise<Share>): Promise<void> {
  const share = await opening
  job.report({ type: 'share', id: job.id, status: share.status })
  job.onCommand = (command) => {
    if (command.type === 'policy') share.setPolicy(command.policy)
    if (command.type === 'approve')
      share.approve(command.transfer, command.phrase, command.approved)
    if (command.type === 'stop') share.stop(command.transfer)
  }
  onAbort(job.signal, () => share.close())
  job.report({ type: 'share', id: job.id, status: await share.closed })
}

/** Sorted, so that the same files make the same offer in whatever order a browser lists them. */
function inOrder(items: Item[]): Item[] {
  return items
    .map((item) => ({ item, key: item.kind === 'text' ? '' : item.path.join('\0') }))
    .sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    .map(({ item }) => item)
}

function sourceOf(items: Item[]): Source {
  const files = items.filter((item) => item.kind !== 'text')
  const texts = items.flatMap((item) => (item.kind === 'text' ? [textSource(item.text)] : []))
  return joinSources(new FileSource(files), ...texts)
}
