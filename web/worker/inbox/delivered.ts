/** Passes the invites that inboxes are handed to the page, which makes an ordinary receive of each. */
import { type Deferred, deferred } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import {
  ASKING,
  Deliveries,
  type Delivery,
  receiveDelivered,
} from '../../../shared/inbox/deliveries.ts'
import { parseInvite, type PrivateInvite } from '../../../shared/invite/invite.ts'
import { takeLock } from '../../records/tab-lock.ts'
import type { Job } from '../job.ts'
import type { Party } from './messages.ts'

/** For an earlier try in this tab, or the tab before a reload, to let go. */
const LOCK_WAIT_MS = 3000

/** By input: those that the page has been told of, and has yet to start. */
const handed = new Map<string, { delivery: Delivery; over: Deferred<void> }>()

/** Only the tab that holds this asks the question. */
const lockOf = (input: string): string => `hyperferry-delivery-${input}`

export function deliveriesFor(job: Job, partyOf: (caller: string) => Party): Deliveries {
  return new Deliveries(job.network, { ...ASKING, retries: true }, async (delivery) => {
    const input = `#${delivery.fragment}`
    const release = await takeLock(lockOf(input))
    if (!release || job.signal.aborted) return release?.()
    const over = deferred()
    handed.set(input, { delivery, over })
    job.report({ type: 'delivery', id: job.id, input, from: partyOf(delivery.caller) })
    await over.promise
    release()
  })
}

/** Calls `use` with the way to receive a delivery: a new one, or one that a retry or a reload takes up. */
export async function withDelivery(
  { network }: Job,
  input: string,
  use: (receive: Delivery['receive']) => Promise<void>,
): Promise<void> {
  const fresh = handed.get(input)
  handed.delete(input)
  if (fresh) {
    return use((options) => fresh.delivery.receive(options)).finally(() => fresh.over.resolve())
  }
  const invite = parseInvite(input) as PrivateInvite
  const release = await takeLock(lockOf(input), LOCK_WAIT_MS)
  if (!release) throw new FerryError('share-taken')
  await use((options) => receiveDelivered(network, invite, options)).finally(release)
}
