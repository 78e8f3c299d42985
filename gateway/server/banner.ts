import ipaddr from 'ipaddr.js'
import type { NetworkInterfaceInfo } from 'node:os'
import { renderUnicodeCompact } from 'uqr'
import type { Settings } from './settings/resolve.ts'

type Interfaces = NodeJS.Dict<Pick<NetworkInterfaceInfo, 'address' | 'family' | 'internal'>[]>

/** What is only known once the gateway has started. */
export interface Started {
  port: number
  metricsPort?: number
  bootstrap: string[]
}

/** Bridges and tunnels, which a phone on the Wi-Fi cannot reach. */
const VIRTUAL = /^(docker|br-|veth|virbr|vmnet|vboxnet|u?tun|tap|wg|tailscale|zt)/i

/** The start-up message. Its first address is always one that reaches this very process. */
export function banner(settings: Settings, started: Started, interfaces: Interfaces): string {
  const { host, publicUrl, pathPrefix, tlsCert, metricsHost } = settings
  const page = (name: string): string =>
    `${tlsCert ? 'https' : 'http'}://${authority(name, started.port)}${pathPrefix}/`
  const lan = host === '0.0.0.0' || host === '::' ? lanAddresses(interfaces).map(page) : []
  const lines = [`Hyperferry is ready at ${page(host)}`, ...networkLines(settings, started)]
  if (publicUrl) lines.push(`Public:  ${publicUrl}`)
  if (settings.keeperShelf) lines.push(`Keeper:  sealed copies are kept in ${settings.keeperShelf}`)
  if (started.metricsPort) {
    lines.push(`Metrics: http://${authority(metricsHost, started.metricsPort)}/metrics`)
  }
  lines.push(...lan.map((url) => `LAN:     ${url}`))
  if (lan[0]) lines.push('', renderUnicodeCompact(publicUrl ?? lan[0], { border: 2 }))
  return `${lines.join('\n')}\n`
}

function networkLines({ network }: Settings, { bootstrap }: Started): string[] {
  switch (network.kind) {
    case 'public':
      return ['Network: the public HyperDHT']
    case 'private':
      return [`Network: a private DHT, through ${bootstrap.join(', ')}`]
    case 'local':
      return [
        'Network: a local DHT on this machine, which needs no internet (--public joins the world)',
        `         terminals join it with --no-public --bootstrap ${bootstrap[0]}`,
      ]
  }
}

function authority(host: string, port: number): string {
  if (host === '0.0.0.0') return `127.0.0.1:${port}`
  return host.includes(':') ? `[${host === '::' ? '::1' : host}]:${port}` : `${host}:${port}`
}

/** This machine's IPv4 addresses, the one that a phone most likely reaches first. */
function lanAddresses(interfaces: Interfaces): string[] {
  const found = Object.entries(interfaces).flatMap(([name, addresses = []]) =>
    addresses
      .filter(({ family, internal }) => family === 'IPv4' && !internal)
      .map(({ address }) => ({ address, name, range: ipaddr.parse(address).range() })),
  )
  const rank = ({ name, range }: (typeof found)[number]): number =>
    (VIRTUAL.test(name) ? 2 : 0) + (range === 'private' ? 0 : 1)
  return found
    .filter(({ range }) => range !== 'linkLocal')
    .sort((a, b) => rank(a) - rank(b))
    .map(({ address }) => address)
}
