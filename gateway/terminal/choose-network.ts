import { FerryError } from '../../shared/errors.ts'
import type { Network } from '../../shared/network.ts'
import type { NetworkChoice } from '../dht/join.ts'
import type { NetworkFlags } from './flags.ts'
import type { LinkGateway } from './link-host.ts'

export type Route = NetworkChoice | { kind: 'gateway'; url: string; token: string | undefined }

/** `--gateway` comes first, then the other flags, then a link's gateway, then the public network. */
export function chooseRoute(
  flags: NetworkFlags,
  link: LinkGateway | undefined,
  environmentToken: string | undefined,
): Route {
  const { gateway, token, bootstrap = [] } = flags
  if (gateway) return { kind: 'gateway', url: gateway, token: token ?? environmentToken }
  if (flags.public) return { kind: 'public', bootstrap }
  if (bootstrap.length > 0) return { kind: 'private', bootstrap }
  if (flags.public === false) {
    throw new FerryError('usage', '--no-public leaves no network; add --bootstrap or --gateway')
  }
  if (!link) return { kind: 'public', bootstrap }
  if (token && !link.evident) {
    throw new FerryError(
      'usage',
      `--token was not sent: this link leads to the gateway ${new URL(link.url).origin}, which is not plain from its address. Name the gateway that the token is for with --gateway.`,
    )
  }
  // Whoever made the link chose this gateway, so it gets no token that was not typed for it.
  return { kind: 'gateway', url: link.url, token }
}

export async function openNetwork(flags: NetworkFlags, link?: LinkGateway): Promise<Network> {
  const route = chooseRoute(flags, link, process.env.HYPERFERRY_TOKEN || undefined)
  return route.kind === 'gateway'
    ? (await import('../dht/gateway-network.ts')).gatewayNetwork(route.url, route.token)
    : (await import('../dht/direct-network.ts')).directNetwork(route)
}
