import type { ErrorInfo } from '../../../shared/errors.ts'
import type { Progress, TransferState, TransferStatus } from '../../../shared/transfer/status.ts'

/** A sender on an open topic gets no receipt, and so can say less. */
export type Side = 'sending' | 'sendingOpenly' | 'receiving'

/** Stands in for a transfer that the engine has said nothing of. */
export function blankTransfer(state: TransferState, error?: ErrorInfo): TransferStatus {
  const progress = { bytes: 0, total: null, bytesPerSecond: 0, secondsLeft: null }
  return { id: -1, state, progress, wireBytes: 0, error }
}

export function isOver({ state }: TransferStatus): boolean {
  return state === 'done' || state === 'failed'
}

/** From 0 to 1, or null where the size is unknown. */
export function fractionOf({ bytes, total }: Pick<Progress, 'bytes' | 'total'>): number | null {
  return total === null ? null : Math.min(1, bytes / (total || 1))
}
