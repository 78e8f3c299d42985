/** Mends a link that a chat program has escaped, or that a mail filter has put inside its own address. */

/** Longer text is no invite, and is not searched. */
export const MAX_INPUT = 4096
/** Filters within filters, each of which escapes once more. */
const MAX_LAYERS = 4
const INVITE = String.raw`(?:(?:to(?:=|%(?:25)*3d))?[a-z2-7]{26}|(?:open(?:=|%3d))?[0-9a-f]{64})(?![a-z0-9])`
const PLAIN = new RegExp(`#${INVITE}`, 'i')
const ESCAPED = new RegExp(`%(?:25)*23(?=${INVITE})`, 'i')
/** The parameters under which filters and redirectors carry an address that they have not escaped. */
const CARRIED = /[?&](?:url|u|q|a|to|link|target|dest|redirect)=(?=https?(?::|%3a))/gi
const INNER = /[?&](?!gateway=)[^?&=#\s]+=(https?%(?:25)*3a[^&\s]*)/gi
/** Proofpoint's two forms. One escapes with `-` and `_`; the other puts `*` for the `#`. */
const PROOFPOINT_2 = /\/v2\/url\?u=(https?-3A[^&\s]*)/i
const PROOFPOINT_3 = /\/v3\/__(https?:\S+?)__;/i

/** In the page's address: the link has passed through a server, and was mended there. */
export const EXPOSED_PARAMETER = 'exposed'

export interface Unwrapped {
  text: string
  /** Its secret stood where a browser sends it to a server, and no longer after a `#`. */
  exposed: boolean
}

export function unwrapLink(input: string): Unwrapped {
  if (input.length > MAX_INPUT) return { text: input, exposed: false }
  let text = input
  for (let layer = 0; layer < MAX_LAYERS && !PLAIN.test(text); layer++) text = peel(text)
  const at = text.search(PLAIN)
  if (at < 0) return { text: input, exposed: false }
  const address = at - text.slice(0, at).split(/\s/).at(-1)!.length
  const carried = [...text.slice(address, at).matchAll(CARRIED)].at(-1)
  if (carried) {
    const inner = text.slice(address + carried.index + carried[0].length, at)
    text = (/^https?:/i.test(inner) ? inner : unescaped(inner)) + text.slice(at)
  }
  return { text: text.replace(/#to%(?:25)*3d/i, '#to='), exposed: !PLAIN.test(input) }
}

function peel(text: string): string {
  const inner = [...text.matchAll(INNER)].find(([, address]) => ESCAPED.test(address!))
  // The line may have been broken before the link's end.
  if (inner) return unescaped(inner[1]!) + text.slice(inner.index + inner[0].length)
  const second = PROOFPOINT_2.exec(text)?.[1]
  if (second) return unescaped(second.replaceAll('-', '%').replaceAll('_', '/'))
  const third = PROOFPOINT_3.exec(text)?.[1]
  if (third) return third.replace(/\*(?=[^*]*$)/, '#')
  return text.replace(ESCAPED, '#').replace(/#open%3d/i, '#open=')
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}
