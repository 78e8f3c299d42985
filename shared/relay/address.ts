import { ignore } from '../async.ts'
import { type ErrorCode, FerryError } from '../errors.ts'

const PROBE_MS = 3000

/** The folder that holds a gateway's routes, from the address of its page or of its relay. */
export function gatewayBase(address: string): URL {
  try {
    const { origin, pathname } = new URL(address.replace(/^ws/i, 'http'))
    const leaf = /^ws/i.test(address) ? /\/(relay)?$/ : /\/(index\.html)?$/
    if (origin.startsWith('http')) return new URL(`${origin}${pathname.replace(leaf, '')}/`)
  } catch {
    // Refused below.
  }
  throw new FerryError('usage', 'a gateway’s address starts with http:// or https://')
}

export function relayUrl(base: URL): string {
  return new URL('relay', base).href.replace(/^http/, 'ws')
}

/** Asks over plain HTTP why a WebSocket did not come up. `statusOf` makes one request. */
export async function diagnose(
  base: URL,
  stop: AbortController,
  statusOf = fetchStatus,
): Promise<ErrorCode> {
  const timer = setTimeout(() => stop.abort(), PROBE_MS)
  const [health, readiness] = await Promise.all(
    ['healthz', 'readyz'].map((route) => statusOf(new URL(route, base), stop.signal).catch(ignore)),
  )
  clearTimeout(timer)
  if (health !== 200) return 'gateway-unreachable'
  return readiness === 503 ? 'dht-unreachable' : 'websocket-blocked'
}

async function fetchStatus(url: URL, signal: AbortSignal): Promise<number> {
  const response = await fetch(url, { cache: 'no-store', signal })
  await response.body?.cancel().catch(ignore)
  return response.status
}
