/** What is checked of a WebSocket before it is let in. */
import ipaddr from 'ipaddr.js'
import { createHash, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import { fromHex } from '../../../shared/bytes.ts'
import { tokenSubprotocol } from '../../../shared/relay/codes.ts'

/** What counts as one visitor: an IPv4 address, or an IPv6 /64. */
export function addressGroup(address: string): string {
  if (!ipaddr.isValid(address)) return address
  const bytes = ipaddr.process(address).toByteArray()
  return bytes.slice(0, 8).join('.')
}

/** Only browsers send an origin, and only they can be made to connect by another site. */
export function originAllowed(request: IncomingMessage, host: string, origins: string[]): boolean {
  const { origin } = request.headers
  if (origin === undefined || origins.includes('*') || origins.includes(origin)) return true
  if (!URL.canParse(origin)) return false
  const page = new URL(origin)
  const own = `${page.protocol}//${host}`
  return page.host !== '' && URL.canParse(own) && new URL(own).host === page.host
}

/** Looks in the subprotocols, the `Authorization` header and the `token` parameter. */
export function presentsToken(request: IncomingMessage, token: string): boolean {
  const { authorization = '', 'sec-websocket-protocol': protocols = '' } = request.headers
  const query = new URLSearchParams(request.url?.replace(/^[^?]*/, ''))
  const bearer = /^Bearer +(.*)/i.exec(authorization)?.[1]
  const offered = [
    ...protocols.split(',', 4).map((protocol) => protocol.trim()),
    ...[bearer, query.get('token')].map((text) => tokenSubprotocol(text ?? '')),
  ]
  const expected = digest(tokenSubprotocol(token))
  return offered.some((candidate) => timingSafeEqual(digest(candidate), expected))
}

/** The topic that a client names among its subprotocols, if it does. */
export function topicAsked(request: IncomingMessage): Uint8Array | undefined {
  const protocols = request.headers['sec-websocket-protocol'] ?? ''
  const topic = /(?:^|,) *topic\.([0-9a-f]{64}) *(?:,|$)/.exec(protocols)?.[1]
  return topic === undefined ? undefined : fromHex(topic)
}

/** Digests have one length, so comparing them says nothing of the token's. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest()
}
