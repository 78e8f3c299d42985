/** Tells whether a link plainly shows the gateway that it leads to, which a token needs. */
import { gatewayBase } from '../../shared/relay/address.ts'

/** The gateway that a link leads to. */
export interface LinkGateway {
  url: string
  /** Whether it is the host that a person who reads the link takes it to be. */
  evident: boolean
}

/** No user name, escape or look-alike of a slash, any of which makes one host read as another. */
const PLAIN_HOST = /^[\p{L}\p{M}\p{N}._:[\]-]+$/u

export function linkGateway(typed: string, url: string): LinkGateway {
  const { origin } = gatewayBase(url)
  const addresses = [...typed.matchAll(/(?:http|ws)(s?):\/\/([^/?#\s]*)/gi)]
  const isGateway = ([, secure, host]: RegExpMatchArray): boolean => {
    const shown = `http${secure}://${host}`
    return PLAIN_HOST.test(host!) && URL.canParse(shown) && new URL(shown).origin === origin
  }
  // What comes first may be a sentence, but not an address without its scheme.
  const before = typed.slice(0, addresses[0]?.index).normalize('NFKC')
  const evident =
    addresses.length > 0 && addresses.every(isGateway) && !/[/\\]|\.[^\s.]/.test(before)
  return { url, evident }
}
