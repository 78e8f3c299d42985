import { abortable } from '../../shared/async.ts'
import { FerryError } from '../../shared/errors.ts'
import type { Network } from '../../shared/network.ts'
import type { Share, ShareOptions } from '../../shared/transfer/handles.ts'
import type { ShareStatus } from '../../shared/transfer/status.ts'
import { toError } from './screen/explain.ts'
import { screen } from './screen/screen.ts'
import { watchNetwork } from './watch-network.ts'

export interface ShareRun<S extends Share> {
  network: Network
  signal: AbortSignal
  open: (onStatus: ShareOptions['onStatus']) => Promise<S>
  /** Called once, when receivers can find the share. */
  onAnnounced: (status: ShareStatus) => void
  onStatus: (status: ShareStatus, share: S) => void
  /** Whether being stopped by `signal` closes the share for good, or only leaves it. */
  closesOnStop: () => boolean
  /** In place of the usual rules for when the invite is ready, and for whether the run has succeeded. */
  own?: { isUnderWay(status: ShareStatus): boolean; conclude(last: ShareStatus): void }
}

/** Runs a share until it closes. */
export async function runShare<S extends Share>(run: ShareRun<S>): Promise<void> {
  const { network, signal } = run
  let share: S | undefined = undefined
  let announced = false
  let served = false
  const watch = watchNetwork(network)

  const follow = (status: ShareStatus): void => {
    if (!share || signal.aborted) return
    served ||= status.transfers.some(({ state }) => state === 'done')
    const ready =
      run.own?.isUnderWay(status) ?? (status.state === 'open' || status.transfers.length > 0)
    if (!announced && ready) {
      announced = true
      watch.started()
      run.onAnnounced(status)
    }
    run.onStatus(status, share)
  }

  share = await run.open(follow)
  follow(share.status)
  try {
    const last = await abortable(Promise.race([share.closed, watch.failed]), signal)
    if (run.own) return run.own.conclude(last)
    const { error, policy } = last
    // A share with no set number of receivers can only end by expiring.
    if (error?.code === 'share-expired' && served && policy.downloads === null)
      screen.say('  expired')
    else if (error) throw toError(error)
    // Receivers that an earlier run served are no success of this one.
    else if (!served)
      throw new FerryError(policy.expiresAt === null ? 'share-taken' : 'share-expired')
  } finally {
    watch.stop()
    screen.show([])
    if (signal.aborted && run.closesOnStop()) {
      share.close()
      await share.closed
    }
  }
}
