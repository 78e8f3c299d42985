import { toHex, utf8 } from '../bytes.ts'
import { type ErrorCode, MESSAGES } from '../errors.ts'

/** The WebSocket close code for each reason that a gateway has to end a socket. */
export const CLOSE_CODES = {
  'limit-frame': 1009,
  internal: 1011,
  'gateway-draining': 1012,
  'bad-frame': 4000,
  'token-required': 4001,
  'origin-refused': 4002,
  'custodial-refused': 4003,
  'dht-unreachable': 4004,
  'limit-sockets': 4010,
  'limit-address': 4011,
  'limit-handshake': 4012,
  'limit-streams': 4013,
  'limit-listeners': 4014,
  'limit-announcements': 4015,
  'limit-queries': 4016,
  'limit-bandwidth': 4017,
  'limit-buffer': 4018,
  'limit-spool': 4019,
} as const satisfies Partial<Record<ErrorCode, number>>

export type Refusal = keyof typeof CLOSE_CODES

export function isRefusal(code: ErrorCode): code is Refusal {
  return code in CLOSE_CODES
}

export function refusalOf(closeCode: number): Refusal | undefined {
  return (Object.keys(CLOSE_CODES) as Refusal[]).find((code) => CLOSE_CODES[code] === closeCode)
}

/** Reads an error code that came over the wire. */
export function parseErrorCode(text: string | null | undefined, fallback: ErrorCode): ErrorCode {
  return text && Object.hasOwn(MESSAGES, text) ? (text as ErrorCode) : fallback
}

export const SUBPROTOCOL = 'hyperferry'

/** A page can set no header on a WebSocket, so it offers its token as a second subprotocol. */
export function tokenSubprotocol(token: string): string {
  return `token.${toHex(utf8(token))}`
}

/** The subprotocols that a client offers. With a `topic`, the gateway says at once who of its own is on it. */
export function subprotocols(token?: string, topic?: Uint8Array): string[] {
  return [
    SUBPROTOCOL,
    ...(token ? [tokenSubprotocol(token)] : []),
    ...(topic ? [`topic.${toHex(topic)}`] : []),
  ]
}
