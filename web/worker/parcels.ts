/** The list of what this browser has left, and the asking of keepers about it. */
import { backoff, ignore } from '../../shared/async.ts'
import { fromHex } from '../../shared/bytes.ts'
import { pause } from '../../shared/leases.ts'
import type { Network } from '../../shared/network.ts'
import { withKeeper } from '../../shared/parcel/keeper-line.ts'
import { askAfterEach, hasEnded, type LeftParcel } from '../../shared/parcel/left.ts'
import { forgetParcel, leftParcels, saveParcel } from '../records/parcels.ts'
import type { Job } from './job.ts'
import type { LeftView } from './messages.ts'
import { post } from './post.ts'

/** Parcels whose keeper did not answer when it was last asked. */
const unanswered = new Set<string>()
let refreshing = Promise.resolve()
let queued = false

export async function reportLeft(): Promise<void> {
  const parcels = (await leftParcels()).map((left): LeftView => {
    const { id, fragment, name, kind, files, bytes, state, expiresAt, downloads, served } = left
    const current = hasEnded(left) || !unanswered.has(id)
    return { id, fragment, name, kind, files, bytes, state, expiresAt, downloads, served, current }
  })
  post({ type: 'left', parcels })
}

/** For a running share's copy. */
export function noteLeft(left: LeftParcel, forget: boolean): void {
  void (forget ? forgetParcel(left.id) : saveParcel(left, true)).then(reportLeft)
}

/** Asks after each parcel that may still change, and revokes those that are due. */
export function refreshLeft(network: Network): void {
  if (queued) return
  queued = true
  refreshing = refreshing.then(async () => {
    queued = false
    const open = (await leftParcels()).filter((left) => !hasEnded(left))
    const keepers = [...new Set(open.map(({ keeper }) => keeper))]
    await Promise.all(
      keepers.map((key) =>
        askKeeper(
          network,
          open.filter(({ keeper }) => keeper === key),
        ),
      ),
    )
    await reportLeft()
  })
}

export async function revokeLeft(network: Network, id: string): Promise<void> {
  const left = (await leftParcels()).find((it) => it.id === id)
  if (left && !hasEnded(left)) await saveParcel({ ...left, state: 'revoking' }, false)
  await reportLeft()
  refreshLeft(network)
}

async function askKeeper(network: Network, parcels: LeftParcel[]): Promise<void> {
  for await (const { parcel, error } of askAfterEach(network, parcels)) {
    unanswered[error ? 'add' : 'delete'](parcel.id)
    if (!error) await saveParcel(parcel, false)
  }
}

/** Tells a share the limits of the gateway's keeper, as soon as one answers, and resolves with its key. */
export async function reportTerms(
  { id, network, report }: Job,
  signal: AbortSignal,
): Promise<string | undefined> {
  for (let attempt = 0; !signal.aborted; attempt++) {
    const { keeper } = network.status
    const asking =
      keeper && withKeeper(network, fromHex(keeper), signal, (line) => Promise.resolve(line.terms))
    const terms = asking && (await asking.catch(ignore))
    if (terms) return (report({ type: 'terms', id, terms }), keeper)
    await pause(network, backoff(attempt, 1000, 30_000), signal).catch(ignore)
  }
  return undefined
}
