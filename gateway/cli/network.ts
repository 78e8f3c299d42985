import { FerryError } from '../../shared/errors.ts'
import type { Network } from '../../shared/network.ts'
import type { NetworkChoice } from '../network/dht.ts'
import type { NetworkFlags } from './flags.ts'

export type Route = NetworkChoice | { kind: 'gateway'; url: string; token: string | undefined }

/** `--gateway` comes first, then the other flags, then a link's gateway, then the public network. */
export function chooseRoute(
  flags: NetworkFlags,
  linkGateway: string | undefined,
  environmentToken: string | undefined,
): Route {
  const { gateway, token, bootstrap = [] } = flags
  if (gateway) return { kind: 'gateway', url: gateway, token: token ?? environmentToken }
  if (flags.public) return { kind: 'public', bootstrap }
  if (bootstrap.length > 0) return { kind: 'private', bootstrap }
  if (flags.public === false) {
    throw new FerryError('usage', '--no-public leaves no network; add --bootstrap or --gateway')
  }
  // Whoever made the link chose this gateway, so it gets no token that was not typed for it.
  if (linkGateway) return { kind: 'gateway', url: linkGateway, token }
  return { kind: 'public', bootstrap }
}

export async function openNetwork(flags: NetworkFlags, linkGateway?: string): Promise<Network> {
  const route = chooseRoute(flags, linkGateway, process.env.HYPERFERRY_TOKEN || undefined)
  return route.kind === 'gateway'
    ? (await import('../network/gateway.ts')).gatewayNetwork(route.url, route.token)
    : (await import('../network/native.ts')).nativeNetwork(route)
}
