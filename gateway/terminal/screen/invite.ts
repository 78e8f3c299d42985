/** How a command shows a link, and tells the other side how to use it. */
import { renderUnicodeCompact } from 'uqr'
import { withoutLogin } from '../../common/login.ts'
import { defaultGateway } from '../defaults.ts'
import type { NetworkFlags } from '../flags.ts'
import { screen } from './screen.ts'

/** With no gateway, there is nothing before the `#`. */
export function linkTo(fragment: string, flags: NetworkFlags): string {
  return `${pageOf(flags)}#${fragment}`
}

/** The flags by which another terminal joins the same network. */
export function routeFlags(flags: NetworkFlags): string[] {
  const page = pageOf(flags)
  const dht = [
    ...(flags.public ? ['--public'] : []),
    ...(flags.bootstrap ?? []).flatMap((node) => ['--bootstrap', node]),
  ]
  return flags.gateway || (page && dht.length === 0) ? ['--gateway', page] : dht
}

export function showQr(link: string): void {
  if (screen.isTerminal) screen.picture(renderUnicodeCompact(link, { border: 2 }).split('\n'))
}

function pageOf(flags: NetworkFlags): string {
  const gateway = flags.gateway ?? defaultGateway()
  return gateway ? withoutLogin(gateway) : ''
}
