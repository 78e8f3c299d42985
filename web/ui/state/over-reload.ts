/** What a tab notes of its jobs, to take them up, or at least name them, after a reload. */
import { memory } from '../../records/web-storage.ts'
import { isRetryable } from './problems.ts'
import type { Receive, Request } from './receive.svelte.ts'
import type { Share } from './share.svelte.ts'

const receives = memory<Request[]>('sessionStorage', `receives${location.pathname}`)
const shares = memory<string[]>('sessionStorage', `shares${location.pathname}`)
const unsent = memory<string[]>('sessionStorage', `unsent${location.pathname}`)

/** Of shares there are only titles, since a page cannot reopen their files by itself. */
export const beforeReload = {
  /** Oldest first. */
  receives: receives.read() ?? [],
  shares: shares.read() ?? [],
  /** The shares that had no link. */
  unsent: unsent.read() ?? [],
}

export function noteReceives(newestFirst: Receive[]): void {
  const goesOn = ({ over, stranded, status: { state, error, progress } }: Receive): boolean =>
    !over ||
    stranded ||
    (state === 'failed' && progress.bytes > 0 && !!error && isRetryable(error.code))
  receives.write(
    newestFirst
      .filter(goesOn)
      .map(({ request }) => request)
      .reverse(),
  )
}

export function noteShares(all: Share[]): void {
  const needed = all.filter(({ over, copy }) => !over && copy?.state !== 'left')
  shares.write(needed.filter(({ party }) => !party).map(({ summary }) => summary.title))
  unsent.write(needed.filter(({ party }) => party).map(({ summary }) => summary.title))
}
