const KEY = 'hyperferry-identity-1'

/** Random bytes that stay the same over this tab's reloads, so that a sender knows it again. */
export function tabIdentity(): Uint8Array {
  const fresh = crypto.getRandomValues(new Uint8Array(16))
  try {
    const kept = sessionStorage.getItem(KEY)?.split(',')
    if (kept?.length === fresh.length) return Uint8Array.from(kept, Number)
    sessionStorage.setItem(KEY, fresh.join())
  } catch {
    // Storage is switched off, so the identity lasts until the next reload.
  }
  return fresh
}
