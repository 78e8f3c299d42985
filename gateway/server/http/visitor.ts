/** Who a request is from, behind the proxies that are trusted. */
import ipaddr from 'ipaddr.js'
import type { IncomingHttpHeaders } from 'node:http'
import type { Visitor } from '../relay/options.ts'
import type { AddressRange } from '../../common/value-kinds.ts'

type Address = AddressRange[0]

interface Request {
  headers: IncomingHttpHeaders
  socket: { remoteAddress?: string; encrypted?: boolean }
}

/** Who sent a request, and whether by HTTPS. Only a trusted proxy's forwarded headers are read. */
export function visitorOf(
  { headers, socket }: Request,
  proxies: AddressRange[],
): Visitor & { secure: boolean } {
  let address = parseAddress(socket.remoteAddress ?? '')
  const proxied = address !== undefined && isWithin(address, proxies)
  const forwarded = (name: string): string[] =>
    proxied ? (String(headers[`x-forwarded-${name}`] ?? '').match(/[^\s,]+/g) ?? []) : []

  // Each proxy appends whom it heard from. All before the last stranger is that stranger's claim.
  for (const hop of forwarded('for').reverse().map(parseAddress)) {
    if (!hop) break
    address = hop
    if (!isWithin(hop, proxies)) break
  }
  return {
    address: address?.toString() ?? '0.0.0.0',
    host: forwarded('host')[0] ?? headers.host ?? '',
    secure: socket.encrypted === true || forwarded('proto')[0] === 'https',
  }
}

export function isProxy(remoteAddress: string, proxies: AddressRange[]): boolean {
  const address = parseAddress(remoteAddress)
  return address !== undefined && isWithin(address, proxies)
}

function isWithin(address: Address, ranges: AddressRange[]): boolean {
  return ranges.some((range) => range[0].kind() === address.kind() && address.match(range))
}

/** Some proxies add the port. An IPv4 address mapped into IPv6 comes back as IPv4. */
function parseAddress(text: string): Address | undefined {
  const bare = text.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2')
  return ipaddr.isValid(bare) ? ipaddr.process(bare) : undefined
}
