/** Sends to an inbox: hands over the invite of an ordinary share, again whenever no receiver is there. */
import { abortable, backoff, Bell, sleep } from '../async.ts'
import { type ErrorInfo, FerryError, toFerryError } from '../errors.ts'
import { parseInvite } from '../invite/invite.ts'
import type { Network } from '../network.ts'
import type { Courier } from '../private/share-handle.ts'
import type { TransferState } from '../transfer/status.ts'
import { type Address, keepCalling } from './call.ts'

const PRESENT: TransferState[] = ['connecting', 'offered', 'transferring']
/** Time for a receiver to come, or to come back, by itself. */
const ARRIVAL_MS = { first: 2000, last: 15_000 }

/** With `timeoutMs`, the share ends once it has had no receiver for that long. */
export function courierTo(network: Network, address: Address, timeoutMs?: number): Courier {
  const changed = new Bell()
  let present = false
  /** Aborts when a receiver comes, or the share closes. */
  let absence = new AbortController()

  /** Never resolves. */
  async function handOver(fragment: string, onWaiting: (why?: ErrorInfo) => void): Promise<void> {
    const { secret, sender } = parseInvite(`#${fragment}`) as Record<
      'secret' | 'sender',
      Uint8Array
    >
    const { signal } = absence
    for (let round = 0; ; round++) {
      await keepCalling(network, {
        ...{ address, onWaiting, signal },
        errand: { type: 'deliver', secret, sender },
        async hear(channel) {
          if ((await channel.expect('answer')).busy) throw new FerryError('inbox-busy')
        },
      })
      onWaiting()
      await sleep(backoff(round, ARRIVAL_MS.first, ARRIVAL_MS.last), signal)
    }
  }

  return {
    follow({ state, transfers }) {
      present = transfers.some((transfer) => PRESENT.includes(transfer.state))
      if (present || state === 'closed') absence.abort()
      changed.ring()
    },
    async run(fragment, onWaiting, signal) {
      for (;;) {
        while (present) await abortable(changed.wait(), signal)
        signal.throwIfAborted()
        const own = (absence = new AbortController())
        const late = new FerryError('no-answer')
        const timer =
          timeoutMs === undefined ? undefined : setTimeout(() => own.abort(late), timeoutMs)
        await handOver(fragment, onWaiting)
          .catch((error: unknown) => {
            if (own.signal.reason === late) throw late
            if (!own.signal.aborted) throw toFerryError(error)
          })
          .finally(() => clearTimeout(timer))
        onWaiting(undefined)
      }
    },
  }
}
