/** Which addresses a terminal gives its peer, and which of the peer's it will dial. */
import c from 'compact-encoding'
import ipaddr from 'ipaddr.js'
import { networkInterfaces } from 'node:os'
import { struct } from '../../../shared/struct.ts'

type Address = ipaddr.IPv4 | ipaddr.IPv6
/** One of this machine's addresses, with the length of its network's prefix. */
export type Subnet = [Address, number]

const MAX_LISTED = 8
const MAX_DIALS = 4
/** Those below belong to well-known services, and no system picks one for a listener. */
const FIRST_PORT = 1024
/** Not loopback, link-local, multicast or any other range with a special meaning. */
const LOCAL = ['private', 'uniqueLocal', 'carrierGradeNat']
const PUBLIC = 'unicast'

const list = struct({ port: c.uint16, hosts: c.array(c.buffer) })

export function ownSubnets(): Subnet[] {
  return Object.values(networkInterfaces())
    .flatMap((each) => each ?? [])
    .flatMap(({ cidr }) => (cidr && ipaddr.isValidCIDR(cidr) ? [ipaddr.parseCIDR(cidr)] : []))
}

/** If the first path stays within this machine, so does the direct one, on the address that this gives. */
export function sameMachine(origin: string | undefined, own: Subnet[]): string | undefined {
  const from = parse(origin)
  const isOwn = from?.range() === 'loopback' || own.some(([it]) => String(it) === String(from))
  return isOwn ? String(from) : undefined
}

export function encodeAddresses(port: number, own: Subnet[]): Uint8Array {
  const hosts = own
    .map(([address]) => address)
    .filter((address) => [...LOCAL, PUBLIC].includes(address.range()))
    .sort((a, b) => a.kind().localeCompare(b.kind()))
    .slice(0, MAX_LISTED)
    .map((address) => Uint8Array.from(address.toByteArray()))
  return c.encode(list, { port, hosts })
}

/**
 * The few to dial, all on one port: where the first path leads, then any on a network that this machine
 * is on, then public ones. None for a list that is malformed.
 */
export function chooseTargets(
  addresses: Uint8Array,
  origin: string | undefined,
  own: Subnet[],
): { host: string; port: number }[] {
  const { port, listed } = decode(addresses)
  if (port < FIRST_PORT) return []
  const here = sameMachine(origin, own)
  if (here) return [{ host: here, port }]
  const from = parse(origin)
  const isUsable = (address: Address): boolean =>
    [...LOCAL, PUBLIC].includes(address.range()) && !sameMachine(String(address), own)
  const isNeighbour = (address: Address): boolean =>
    own.some((subnet) => subnet[0].kind() === address.kind() && address.match(subnet))
  const hosts = [
    ...(from ? [from] : []),
    ...listed.filter(isNeighbour),
    ...listed.filter((address) => address.range() === PUBLIC),
  ]
  const distinct = new Set(hosts.filter(isUsable).map(String))
  return [...distinct].slice(0, MAX_DIALS).map((host) => ({ host, port }))
}

function decode(addresses: Uint8Array): { port: number; listed: Address[] } {
  try {
    const { port, hosts } = c.decode(list, addresses)
    const listed = hosts.slice(0, MAX_LISTED).map((bytes) => ipaddr.fromByteArray([...bytes]))
    return { port, listed }
  } catch {
    return { port: 0, listed: [] }
  }
}

function parse(host: string | undefined): Address | undefined {
  return host && ipaddr.isValid(host) ? ipaddr.process(host) : undefined
}
