import { FerryError } from '../../shared/errors.ts'
import type { Network } from '../../shared/network.ts'
import { withoutLogin } from '../common/login.ts'
import type { NetworkChoice } from '../dht/join.ts'
import { defaultGateway } from './defaults.ts'
import { tcpTransport } from './direct/transport.ts'
import { namesNetwork, type NetworkFlags, type Way } from './flags.ts'
import type { LinkGateway } from './link-host.ts'
import { explain } from './screen/explain.ts'
import { screen } from './screen/screen.ts'

interface Gateway {
  url: string
  token: string | undefined
}

type DhtRoute = NetworkChoice & { fallback?: Gateway }
export type Route = DhtRoute | ({ kind: 'gateway' } & Gateway)

/**
 * `--gateway` comes first, then the other flags, then a link's gateway, then the public network. A
 * `saved` gateway stands behind the DHT, for where that fails.
 */
export function chooseRoute(
  flags: NetworkFlags,
  link: LinkGateway | undefined,
  environmentToken: string | undefined,
  saved?: string,
): Route {
  const { gateway, token, bootstrap = [] } = flags
  const own = (url: string): Gateway => ({ url, token: token ?? environmentToken })
  if (gateway) return { kind: 'gateway', ...own(gateway) }
  const onDht = (kind: 'public' | 'private'): Route => ({
    kind,
    bootstrap,
    ...(saved && { fallback: own(saved) }),
  })
  if (flags.public) return onDht('public')
  if (bootstrap.length > 0) return onDht('private')
  if (flags.public === false) {
    if (saved) return { kind: 'gateway', ...own(saved) }
    throw new FerryError('usage', '--no-public leaves no network; add --bootstrap or --gateway')
  }
  if (!link) return onDht('public')
  if (saved && withoutLogin(saved) === link.url) return { kind: 'gateway', ...own(saved) }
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
  const saved = flags.gateway ? undefined : defaultGateway()
  const route = chooseRoute(flags, link, process.env.HYPERFERRY_TOKEN || undefined, saved)
  // Whoever goes through a gateway alone shows the peer no address, and a direct path would.
  if (route.kind === 'gateway') return through(route)
  const network = await joinDht(route, flags)
  return flags.direct === false ? network : Object.assign(network, { direct: tcpTransport })
}

async function joinDht(route: DhtRoute, flags: NetworkFlags): Promise<Network> {
  const { directNetwork } = await import('../dht/direct-network.ts')
  if (!route.fallback) return directNetwork(route)
  const { fallbackNetwork } = await import('../dht/fallback-network.ts')
  const gateway = await through(route.fallback)
  const unwatch = gateway.watch(({ error }) => {
    if (!error) return
    unwatch()
    screen.say(
      `  the saved gateway cannot be used for now, and its links will not open: ${explain(error)}`,
    )
  })
  const allowPublic = flags.public !== false
  return fallbackNetwork({
    direct: (onNoPath) => directNetwork(route, onNoPath),
    gateway,
    allowPublic,
  })
}

/**
 * Joins by the way that was stored, unless the flags name another. A token is for the saved gateway, or
 * one that is named now, and not for whichever was used once.
 */
export function reopenNetwork(flags: NetworkFlags, way: Way | undefined): Promise<Network> {
  if (!way || namesNetwork(flags)) return openNetwork(flags)
  const { gateway } = way
  if (!gateway) return openNetwork({ ...flags, ...way, public: flags.public ?? way.public })
  const saved = defaultGateway()
  if (saved && withoutLogin(saved) === withoutLogin(gateway))
    return openNetwork({ ...flags, gateway: saved })
  return openNetwork({}, { url: gateway, evident: false })
}

async function through({ url, token }: Gateway): Promise<Network> {
  return (await import('../dht/gateway-network.ts')).gatewayNetwork(url, token)
}
