import { base32nopad, hex } from '@scure/base'
import { FerryError } from '../errors.ts'
import { MAX_INPUT, unwrapLink } from './unwrap.ts'
import { nearestWord, WORDS } from './words.ts'

export const SECRET_BYTES = 16
/** Of the hash by which a link names its sender's key. */
export const SENDER_BYTES = 15
export const CODE_WORDS = 4

export type PrivateInvite =
  | { kind: 'code'; words: string[] }
  | { kind: 'link'; secret: Uint8Array; sender?: Uint8Array; gateway?: string }

export type Invite = PrivateInvite | { kind: 'open'; topic: Uint8Array; gateway?: string }

/** A link that asks for files. */
export interface RequestLink {
  secret: Uint8Array
  /** The key that the asker listens on. */
  inbox: Uint8Array
  gateway?: string
}

const FRAGMENT = /(?:^|#)(?:([a-z2-7]{26})|(?:open=)?([0-9a-f]{64}))(?![a-z0-9])/i
/** After the secret. A mail program may have changed the dash, or broken and quoted the line. */
const GAP = String.raw`(?:%(?:25)*[0-9a-f]{2}|[^\p{L}\p{N}]){1,12}?`
const SENDER = new RegExp(`^${GAP}([a-z2-7]{24})(?![a-z0-9])`, 'iu')
const REQUEST = new RegExp(`^#?to=([a-z2-7]{26})${GAP}([a-z2-7]{52})(?![a-z0-9])`, 'iu')
const CUT_OFF = 'the end of the link is cut off or changed'
const DASH = /^(?:[\p{Pd}\u2212]|%(?:25)*2d)/iu

/** What follows `#` in a private link. Base32 survives capitals and never ends in punctuation. */
export function encodeLink(secret: Uint8Array, sender?: Uint8Array): string {
  const parts = sender ? [secret, sender] : [secret]
  return parts.map((part) => base32nopad.encode(part).toLowerCase()).join('-')
}

/** What follows `#` in a request link. */
export function encodeRequestLink(secret: Uint8Array, inbox: Uint8Array): string {
  return `to=${encodeLink(secret, inbox)}`
}

/** Null if the text is no request link. Throws for one that is cut off or changed. */
export function parseRequestLink(input: string): RequestLink | null {
  const text = linkText(input)
  const at = text.search(/(?:^|#)to=/i)
  if (at < 0) return null
  const [, secret, inbox] = REQUEST.exec(text.slice(at)) ?? []
  if (!secret || !inbox) throw new FerryError('bad-invite', CUT_OFF)
  return { secret: fromBase32(secret), inbox: fromBase32(inbox), ...gatewayOf(text.slice(0, at)) }
}

function linkText(input: string): string {
  if (input.length > MAX_INPUT) throw new FerryError('bad-invite')
  const plain = input.normalize('NFKC').replace(/\p{Cf}/gu, '')
  return unwrapLink(plain).text.replace(/^[^\p{L}\p{N}#]+/u, '')
}

/** Reads a link, a code or a hex topic, with any punctuation that a sentence has put around it. */
export function parseInvite(input: string): Invite {
  const text = linkText(input)
  const match = FRAGMENT.exec(text)
  if (!match) return parseCode(text.replace(/[^\p{L}\p{N}]+$/u, ''))

  const [, secret, topic] = match
  const gateway = gatewayOf(text.slice(0, match.index))
  if (topic) return { kind: 'open', topic: hex.decode(topic.toLowerCase()), ...gateway }
  const sender = senderOf(text.slice(match.index + match[0].length))
  return { kind: 'link', secret: fromBase32(secret!), ...sender, ...gateway }
}

/** A link that is cut or garbled here is refused, since opening it would mean believing anyone. */
function senderOf(rest: string): { sender?: Uint8Array } {
  const match = SENDER.exec(rest)
  if (match) return { sender: fromBase32(match[1]!) }
  if (DASH.test(rest)) throw new FerryError('bad-invite', CUT_OFF)
  return {}
}

function fromBase32(text: string): Uint8Array {
  try {
    return base32nopad.decode(text.toUpperCase())
  } catch {
    throw new FerryError('bad-invite')
  }
}

function parseCode(text: string): Invite {
  const words = text.toLowerCase().split(/[\s\p{Pd}\u2212_.,;+、。]+/u)
  if (words.length !== CODE_WORDS || /[#/]/.test(text)) throw new FerryError('bad-invite')
  const unknown = words.find((word) => !WORDS.includes(word))
  if (unknown === undefined) return { kind: 'code', words }
  throw new FerryError('unknown-word', unknown.slice(0, 32), { suggestion: nearestWord(unknown) })
}

/** The gateway that the page at the end of `text` uses. */
function gatewayOf(text: string): { gateway?: string } {
  const page = webAddress(/https?:\/\/[^\s()<>"]*$/i.exec(text)?.[0])
  if (!page) return {}
  const named = webAddress(page.searchParams.get('gateway'))
  return { gateway: named?.href ?? page.origin + page.pathname }
}

function webAddress(text: string | null | undefined): URL | null {
  try {
    const url = new URL(text ?? '')
    return /^(http|ws)s?:$/.test(url.protocol) ? url : null
  } catch {
    return null
  }
}
