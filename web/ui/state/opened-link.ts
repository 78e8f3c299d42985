/** The link in the page's own address. */
import { EXPOSED_PARAMETER, unwrapLink } from '../../../shared/invite/unwrap.ts'
import { inviteOf } from './links.ts'
import type { Request } from './receive.svelte.ts'
import { view } from './view.svelte.ts'

/** What the address asks to receive, if anything. An address that was rewritten on its way is mended. */
export function openedLink(): Request | undefined {
  const page = location.origin + location.pathname
  const { text, exposed } = unwrapLink(location.href)
  const address = new URL(exposed && text.startsWith(`${page}?`) ? text : location.href)
  const marked = address.searchParams.has(EXPOSED_PARAMETER)
  if (marked) address.searchParams.delete(EXPOSED_PARAMETER)
  if (exposed || marked) view.setAddress(address.href)
  return address.hash ? { input: address.href, open: false, exposed: exposed || marked } : undefined
}

/** Takes this link out of the address. Until then it stays, so that it can be opened in another browser. */
export function forgetLink(input: string): void {
  if (location.hash === `#${inviteOf(input)}`) view.setAddress(location.pathname + location.search)
}
