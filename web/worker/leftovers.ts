import type { ErrorInfo } from '../../shared/errors.ts'
import { handOverAgain } from '../saving/stage/hand-over.ts'
import { KEEP_MS } from '../records/lifetime.ts'
import { listLeftovers } from '../saving/stage/leftovers.ts'
import { noteSaved } from '../saving/stage/spares.ts'
import { storageError } from '../saving/output/output.ts'
import type { Tab } from './messages.ts'
import { downloads, post, whileBusy } from './post.ts'

let expiry: ReturnType<typeof setTimeout> | undefined

/** Tells the page what is left in storage: now, and again when the next of it expires. */
export async function reportLeftovers(error?: ErrorInfo): Promise<void> {
  const leftovers = await listLeftovers().catch(() => [])
  post({ type: 'leftovers', leftovers, error })
  clearTimeout(expiry)
  const next = leftovers.at(-1)
  if (next)
    expiry = setTimeout(
      () => void reportLeftovers(),
      Math.min(KEEP_MS, next.expiresAt - Date.now()),
    )
}

export function saveLeftover(key: string, tab: () => Tab): Promise<void> {
  const { signal } = new AbortController()
  return whileBusy(
    handOverAgain(key, { ...downloads, tab, signal }).then(() => noteSaved(key)),
  ).then(
    () => reportLeftovers(),
    (error: unknown) => reportLeftovers(storageError(error).info),
  )
}
