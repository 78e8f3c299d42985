/**
 * No SDP crosses between the two sides: only the few values that a data channel needs. Each side
 * checks them, and writes the other's description itself.
 */
import c from 'compact-encoding'
import { fromHex, toHex } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import { struct } from '../../shared/struct.ts'

const MAX_CANDIDATES = 8
/** Those below belong to well-known services. */
const FIRST_PORT = 1024
const TOP_PRIORITY = 2_122_260_223

const IPV4 = /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/
const IPV6 = /^[\da-f]{4}(:[\da-f]{0,4}){2,7}$/
/** The random name behind which a browser hides an address, and not that of a printer. */
const MDNS = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.local$/
const PRIVATE = /^(10\.|172\.(1[6-9]|2\d|3[01])\.|192\.168\.|f[cd])/
/** This machine, link-local and multicast; and of IPv6, all but global unicast. */
const SPECIAL = /^((0|127|169\.254|22[4-9]|2[3-5]\d)\.|[^23]...:)/
const CREDENTIAL = /^[\w+/-]{4,64}$/

interface Candidate {
  host: string
  port: number
}

const description = struct({
  ufrag: c.string,
  password: c.string,
  fingerprint: c.fixed32,
  candidates: c.array(struct<Candidate>({ host: c.string, port: c.uint16 })),
})

/** From this side's SDP. Without `internet`, only local addresses are kept. Throws if none is left. */
export function encodeDescription(sdp: string, internet: boolean): Uint8Array {
  const value = (name: string): string => new RegExp(`^a=${name}(\\S+)`, 'im').exec(sdp)?.[1] ?? ''
  const candidates = [...sdp.matchAll(/^a=candidate:\S+ 1 udp \d+ (\S+) (\d+) /gim)].map(
    ([, host, port]) => ({ host: host!.toLowerCase(), port: Number(port) }),
  )
  return c.encode(description, {
    ufrag: value('ice-ufrag:'),
    password: value('ice-pwd:'),
    fingerprint: fromHex(value('fingerprint:sha-256 ').replaceAll(':', '')),
    candidates: usable(candidates, internet),
  })
}

/** The SDP of the peer, which is the `side` named. Throws if it is malformed, or has no address to dial. */
export function decodeDescription(
  bytes: Uint8Array,
  side: 'sender' | 'receiver',
  internet: boolean,
): string {
  const { ufrag, password, fingerprint, candidates } = c.decode(description, bytes)
  if (!CREDENTIAL.test(ufrag) || !CREDENTIAL.test(password)) throw new FerryError('bad-peer')
  return [
    ...['v=0', 'o=- 1 1 IN IP4 0.0.0.0', 's=-', 't=0 0', 'a=group:BUNDLE 0'],
    ...['m=application 9 UDP/DTLS/SCTP webrtc-datachannel', 'c=IN IP4 0.0.0.0', 'a=mid:0'],
    `a=ice-ufrag:${ufrag}`,
    `a=ice-pwd:${password}`,
    `a=fingerprint:sha-256 ${toHex(fingerprint).toUpperCase().match(/../g)!.join(':')}`,
    `a=setup:${side === 'sender' ? 'actpass' : 'active'}`,
    'a=sctp-port:5000',
    'a=max-message-size:262144',
    ...usable(candidates, internet).map(
      ({ host, port }, n) =>
        `a=candidate:${n} 1 udp ${TOP_PRIORITY - 256 * n} ${host} ${port} typ host`,
    ),
    '',
  ].join('\r\n')
}

/** Local ones come first, and half of the places are kept for public ones. */
function usable(candidates: Candidate[], internet: boolean): Candidate[] {
  const within = (reach: string): Candidate[] =>
    candidates.filter(({ host, port }) => port >= FIRST_PORT && reachOf(host) === reach)
  const far = internet ? within('public').slice(0, MAX_CANDIDATES / 2) : []
  const kept = [...within('local').slice(0, MAX_CANDIDATES - far.length), ...far]
  if (kept.length === 0) throw new FerryError('peer-unreachable')
  return kept
}

function reachOf(host: string): 'local' | 'public' | undefined {
  if (MDNS.test(host)) return 'local'
  if (!IPV4.test(host) && !IPV6.test(host)) return undefined
  if (PRIVATE.test(host)) return 'local'
  return SPECIAL.test(host) ? undefined : 'public'
}
