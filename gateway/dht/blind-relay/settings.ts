/** A blind relay's limits, with the flags that `serve` and `node` both have for them. */
import { GIB, MIB } from '../../../shared/limits.ts'
import * as kinds from '../../common/value-kinds.ts'

export interface BlindRelayLimits {
  /** Ends of connections at once, in all and from one address. */
  peers: number
  peersPerAddress: number
  /** Bytes an hour that peers may send through it, in all and from one address. */
  traffic: number
  trafficPerAddress: number
}

interface Flag {
  flag: string
  kind: kinds.Kind<number>
  fallback: string
  help: string
}

export const BLIND_RELAY_HELP =
  'Carry connections between peers whose NATs cannot be punched; on unless the network is public'

export const BLIND_RELAY_FLAGS: Record<keyof BlindRelayLimits, Flag> = {
  peers: {
    flag: 'blind-relay-peers',
    kind: kinds.count,
    fallback: '1024',
    help: 'Peers on the blind relay at once; a connection has two',
  },
  peersPerAddress: {
    flag: 'blind-relay-peers-per-address',
    kind: kinds.count,
    fallback: '64',
    help: 'Peers on the blind relay from one address',
  },
  traffic: {
    flag: 'blind-relay-traffic',
    kind: kinds.size(MIB),
    fallback: kinds.sizeText(256 * GIB),
    help: 'Bytes an hour through the blind relay',
  },
  trafficPerAddress: {
    flag: 'blind-relay-traffic-per-address',
    kind: kinds.size(MIB),
    fallback: kinds.sizeText(64 * GIB),
    help: 'Bytes an hour through the blind relay from one address',
  },
}
