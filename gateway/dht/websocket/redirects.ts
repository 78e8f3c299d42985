/** Which redirects from a gateway's address are followed, and how far its credentials go. */
import { FerryError } from '../../../shared/errors.ts'
import { gatewayBase } from '../../../shared/relay/address.ts'

const MAX_REDIRECTS = 5

/** The relay that a redirect from `from` leads to, after `earlier` others. Throws if it is not followed. */
export function follow(from: URL, location: string, earlier: number): URL {
  const address = location.replace(/^ws(s?:)/i, 'http$1')
  const to = URL.canParse(address, from.href) ? new URL(address, from) : undefined
  const refuse = (what: string): FerryError =>
    new FerryError('bad-redirect', `${from.origin} ${what}`)
  if (!to || !/^https?:$/.test(to.protocol)) throw refuse('redirects to no web address')
  if (from.protocol === 'https:' && to.protocol === 'http:') {
    throw refuse(`redirects to ${to.origin}, which is not encrypted`)
  }
  if (earlier >= MAX_REDIRECTS) throw refuse(`redirects more than ${MAX_REDIRECTS} times`)
  // Some servers send every path to their front page.
  return new URL('relay', gatewayBase(to.origin + to.pathname.replace(/\/relay\/?$/, '/')))
}

/** Whether what was meant for `named` may go to `target`: the same place, or its host over HTTPS. */
export function sharesCredentials(named: URL, target: URL): boolean {
  const upgraded = named.protocol === 'http:' && target.protocol === 'https:'
  return upgraded ? target.hostname === named.hostname : target.origin === named.origin
}
