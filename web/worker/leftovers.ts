import { KEEP_MS, listLeftovers } from '../storage/leftovers.ts'
import { post } from './post.ts'

let expiry: ReturnType<typeof setTimeout> | undefined

/** Tells the page what is left in storage: now, and again when the next of it expires. */
export async function reportLeftovers(): Promise<void> {
  const leftovers = await listLeftovers().catch(() => [])
  post({ type: 'leftovers', leftovers })
  clearTimeout(expiry)
  const next = leftovers.at(-1)
  if (next)
    expiry = setTimeout(
      () => void reportLeftovers(),
      Math.min(KEEP_MS, next.expiresAt - Date.now()),
    )
}
