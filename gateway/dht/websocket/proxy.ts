/** Reads the proxy variables as curl does, and makes the agent that tunnels through a proxy. */
import type { Agent } from 'node:http'
import ipaddr from 'ipaddr.js'
import { FerryError } from '../../../shared/errors.ts'

export interface Proxy {
  /** The variable that named it. */
  variable: string
  url: URL
}

const SCHEMES = /^(https?|socks(4a?|5h?)?):$/

/** The proxy to reach an http(s) address through, if any. Throws if its variable is malformed. */
export function proxyFor(target: URL, env = process.env): Proxy | undefined {
  const firstSet = (...names: string[]): string | undefined =>
    names.flatMap((name) => [name, name.toUpperCase()]).find((name) => env[name]?.trim())
  const variable = firstSet(`${target.protocol.slice(0, -1)}_proxy`, 'all_proxy')
  const exempt = env[firstSet('no_proxy') ?? 'no_proxy']?.toLowerCase().split(/[\s,]+/) ?? []
  if (!variable || exempt.some((pattern) => covers(pattern, target))) return undefined

  const value = env[variable]!.trim()
  const address = value.includes('://') ? value : `http://${value}`
  const url = URL.canParse(address) ? new URL(address) : undefined
  if (url?.hostname && SCHEMES.test(url.protocol)) return { variable, url }
  throw new FerryError(
    'proxy-failed',
    `${variable} must be an address such as http://proxy.example:3128 or socks5h://proxy.example:1080`,
  )
}

/** A WebSocket needs a tunnel, so even a plain address is reached by CONNECT. */
export async function agentFor({ url }: Proxy): Promise<Agent> {
  return url.protocol.startsWith('socks')
    ? new (await import('socks-proxy-agent')).SocksProxyAgent(url)
    : new (await import('https-proxy-agent')).HttpsProxyAgent(url)
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)
}

/** `what` ends a sentence about the proxy, whose login is left out. */
export function proxyFailure({ variable, url }: Proxy, what: string): FerryError {
  return new FerryError('proxy-failed', `${url.host}, from ${variable}, ${what}`)
}

/** A pattern is `*`, a range of addresses, or a host with all under it. A host may have a port. */
function covers(pattern: string, target: URL): boolean {
  if (pattern === '*') return true
  const host = target.hostname.replace(/^\[|\]$|\.$/g, '')
  if (ipaddr.isValidCIDR(pattern)) {
    const range = ipaddr.parseCIDR(pattern)
    const address = ipaddr.isValid(host) ? ipaddr.parse(host) : undefined
    return address?.kind() === range[0].kind() && address.match(range)
  }
  const [, named = pattern, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(pattern) ?? []
  if (port && port !== (target.port || (target.protocol === 'https:' ? '443' : '80'))) return false
  const name = named.replace(/^\*?\.|^\[|\]$|\.$/g, '')
  return name !== '' && (host === name || (!ipaddr.isValid(host) && host.endsWith(`.${name}`)))
}
