/** Words for the other side of a transfer that had no invite. */
import type { ErrorInfo } from '../../../shared/errors.ts'
import type { Party } from '../../worker/inbox/messages.ts'
import { inboxes } from '../state/inboxes.svelte.ts'
import { type Job, jobs } from '../state/jobs.svelte.ts'
import { t } from '../text/language.ts'

export function nameOf(party: Party): string | undefined {
  const device = inboxes.deviceOf(party)
  if (device || party.kind !== 'contact') return device?.name
  const receiver = jobs.all
    .flatMap(({ transfers }) => (transfers.length > 1 ? transfers : []))
    .find(({ contact }) => contact === party.id)
  return receiver && t.receiver(receiver.id)
}

/** Whom a job goes to or comes from. */
export function directionOf({ party, side }: Job): string | undefined {
  if (!party) return undefined
  const name = nameOf(party)
  if (side === 'receiving') {
    return name ? t.from(name) : party.kind === 'request' ? t.fromRequest : t.fromOtherSide
  }
  return name ? t.to(name) : party.kind === 'link' ? t.toAsker : t.toOtherSide
}

/** Why nothing is on its way yet, if that is no fault of the network's. */
export function whyWaiting({ kind }: Party, { code }: ErrorInfo): string | undefined {
  if (code === 'inbox-busy') return t.errors[code]
  if (code !== 'inbox-away') return undefined
  return kind === 'device' ? t.deviceAway : kind === 'link' ? t.askerAway : t.contactAway
}
