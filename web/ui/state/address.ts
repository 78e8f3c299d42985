/** What `config.json` may hold. */
export interface Config {
  gateway?: string
  publicUrl?: string
  /** A `stun:` address. With one, a direct path may cross the internet. */
  stun?: string
  /** A gateway's own page may talk to no other. */
  servedByGateway?: boolean
}

export interface Addresses {
  gateway: string
  /** A share's link, up to its `#`. */
  linkBase: string
}

/** The folder that `address` names, or nothing if it is no web address. */
function folder(address: unknown, base: string): string | undefined {
  if (typeof address !== 'string' || address === '') return undefined
  try {
    const url = new URL(address.replace(/^ws(s?):/i, 'http$1:'), base)
    if (!/^https?:$/.test(url.protocol)) return undefined
    return url.origin + url.pathname.replace(/\/?$/, '/')
  } catch {
    return undefined
  }
}

export function isWebAddress(address: unknown): boolean {
  return folder(address, 'https://page.invalid/') !== undefined
}

/** A link names its gateway whenever that is not the page's own, so that a terminal finds it too. */
export function resolveAddresses(href: string, config: Config): Addresses {
  const page = new URL(href)
  const home = new URL('.', page).href
  const asked = config.servedByGateway ? null : page.searchParams.get('gateway')
  const elsewhere = folder(asked, home) ?? folder(config.gateway, home)
  const query = elsewhere ? `?gateway=${encodeURIComponent(elsewhere)}` : ''
  return {
    gateway: elsewhere ?? home,
    linkBase: (folder(config.publicUrl, home) ?? page.origin + page.pathname) + query,
  }
}

export type Reach = 'device' | 'network' | 'anywhere'

const LOOPBACK = /^(127\.[\d.]+|0\.0\.0\.0|\[::1?\]|(.+\.)?localhost)$/
const PRIVATE_IPV4 =
  /^(10\.\d+|192\.168|169\.254|172\.(1[6-9]|2\d|3[01])|100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7]))\.\d+\.\d+$/
const PRIVATE_IPV6 = /^\[(f[cd][\da-f]{2}|fe[89ab][\da-f]):/
const PRIVATE_NAME = /^[^.[]+$|\.(local|lan|home|internal|intranet|corp|localdomain|home\.arpa)$/

/** How far a link works: no further than its page, nor than the gateway that it names. */
export function reachOf(link: string): Reach {
  const url = new URL(link)
  const hosts = [url, new URL(url.searchParams.get('gateway') ?? url)].map(({ hostname }) =>
    hostname.replace(/\.$/, ''),
  )
  const anyIs = (...kinds: RegExp[]): boolean =>
    hosts.some((host) => kinds.some((kind) => kind.test(host)))
  if (anyIs(LOOPBACK)) return 'device'
  return anyIs(PRIVATE_IPV4, PRIVATE_IPV6, PRIVATE_NAME) ? 'network' : 'anywhere'
}
