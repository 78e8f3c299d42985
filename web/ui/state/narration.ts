import type { TransferStatus } from '../../../shared/transfer/status.ts'
import { formatPercent, formatSize } from '../text/format.ts'
import { t } from '../text/language.ts'
import { fractionOf, isOver, type Side } from './transfer.ts'

/** Where a transfer stands, in a few words. */
export function stateOf(
  { state, checkPhrase, checking, error }: TransferStatus,
  side: Side,
): string {
  if (checkPhrase && state === 'connecting') return t.needsApproval
  if (checking && state === 'transferring') return t.checking
  if (side === 'receiving' && state === 'waiting' && error) return t.awaitingSender
  if (side !== 'sendingOpenly') return t[side][state]
  return state === 'done' ? t.sent : t.sending[state]
}

/** Changes with the state and at each quarter of the way, which is as often as is worth hearing. */
export function milestoneOf(status: TransferStatus, side: Side): string {
  const quarters = Math.floor((fractionOf(status.progress) ?? 0) * 4)
  const underWay = status.state === 'transferring' && quarters > 0 && quarters < 4
  return stateOf(status, side) + (underWay ? `, ${formatPercent(quarters / 4)}` : '')
}

/** Whether a person who is in another app should be called back: to answer, or because it is over. */
export function needsAttention(status: TransferStatus, side: Side): boolean {
  const asks = side === 'receiving' ? status.state === 'offered' : status.checkPhrase !== undefined
  return asks || isOver(status)
}

/** What the tab's title says of all transfers together, given newest first. */
export function headlineOf(transfers: { status: TransferStatus; side: Side }[]): string | null {
  const asking = transfers.find(({ status, side }) =>
    side === 'receiving' ? status.state === 'offered' : status.checkPhrase !== undefined,
  )
  const moving = transfers
    .filter(({ status }) => status.state === 'transferring' || status.state === 'reconnecting')
    .map(({ status }) => status.progress)
  if (moving.length === 0) {
    const latest = asking ?? transfers[0]
    return latest ? stateOf(latest.status, latest.side) : null
  }
  const bytes = moving.reduce((sum, progress) => sum + progress.bytes, 0)
  const total = moving.reduce((sum, progress) => sum + (progress.total ?? NaN), 0)
  return Number.isNaN(total) ? formatSize(bytes) : formatPercent(bytes / (total || 1))
}
