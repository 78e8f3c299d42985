import { createHash, timingSafeEqual } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import { MESSAGES } from '../../../shared/errors.ts'
import { EXPOSED_PARAMETER } from '../../../shared/invite/unwrap.ts'
import type { Settings } from '../settings/resolve.ts'
import { OPEN_TO_ALL } from './headers.ts'
import type { Page } from './page.ts'
import { json, text, type Reply } from './reply.ts'

export type Readiness = 'joining' | 'ready' | 'draining'

/** What the routes answer from. */
export interface Site {
  settings: Settings
  page: Page
  readiness(): Readiness
  metrics(): Promise<Reply>
}

export interface Request {
  method?: string
  url?: string
  headers: IncomingHttpHeaders
}

export type Router = (site: Site, request: Request) => Reply | Promise<Reply>

/** The path below the prefix, whether or not a proxy has stripped it. Empty for the bare prefix. */
export function routeOf(url: string | undefined, prefix: string): string {
  const path = url?.split('?', 1)[0] || '/'
  return `${path}/`.startsWith(`${prefix}/`) ? path.slice(prefix.length) : path
}

export const mainRouter: Router = (site, { method, url = '/', headers }) => {
  const { pathPrefix, publicUrl, stun, network, metricsPort, metricsToken } = site.settings
  if (method !== 'GET' && method !== 'HEAD') {
    return text(405, 'Only GET and HEAD are served.', { Allow: 'GET, HEAD' })
  }
  const route = routeOf(url, pathPrefix)
  switch (route) {
    case '': {
      // The page's relative addresses need the slash.
      const query = url.slice(pathPrefix.length)
      return text(308, 'The page has a slash at its end.', { Location: `${pathPrefix}/${query}` })
    }
    case '/healthz':
      return json(200, { status: 'ok' }, OPEN_TO_ALL)
    case '/readyz': {
      const status = site.readiness()
      return json(status === 'ready' ? 200 : 503, { status, network: network.kind }, OPEN_TO_ALL)
    }
    case '/relay': {
      const code = 'websocket-blocked'
      return json(426, { code, message: MESSAGES[code] }, { ...OPEN_TO_ALL, Upgrade: 'websocket' })
    }
    case '/config.json':
      return json(200, { servedByGateway: true, publicUrl, stun })
    case '/metrics':
      if (metricsToken && metricsPort === undefined) return guardedMetrics(site, headers)
      return text(404, 'Metrics are not served here. See --metrics-token and --metrics-port.')
    default:
      return mendedLink(route, pathPrefix) ?? site.page.reply(route, headers)
  }
}

/** Leads a link whose `#` was turned into `%23` to the page, which tells that a server has seen it. */
function mendedLink(route: string, prefix: string): Reply | undefined {
  const invite = /^\/(?:index\.html)?%(?:25)*23([\w=%-]{26,120})/.exec(route)?.[1]
  if (!invite) return undefined
  const Location = `${prefix}/?${EXPOSED_PARAMETER}#${invite.replace(/^(open|to)%3d/i, '$1=')}`
  return text(303, 'The link was changed on its way, and is mended.', { Location })
}

export const metricsRouter: Router = (site, { url, headers }) =>
  routeOf(url, '') === '/metrics'
    ? guardedMetrics(site, headers)
    : text(404, 'This port serves /metrics only.')

function guardedMetrics(site: Site, headers: IncomingHttpHeaders): Reply | Promise<Reply> {
  const { metricsToken } = site.settings
  const given = /^bearer +(.*)$/i.exec(headers.authorization ?? '')?.[1] ?? ''
  if (!metricsToken || timingSafeEqual(digest(given), digest(metricsToken))) return site.metrics()
  return text(401, 'Metrics need the metrics token.', { 'WWW-Authenticate': 'Bearer' })
}

function digest(token: string): Buffer {
  return createHash('sha256').update(token).digest()
}
