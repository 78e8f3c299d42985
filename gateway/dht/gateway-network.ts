/** The terminal's `Network` when it goes through a gateway. */
import { WebSocket } from 'ws'
import type { Network } from '../../shared/network.ts'
import { relayNetwork } from '../../shared/relay/network.ts'

/** The DHT through the gateway whose page is at `url`, for where UDP is blocked. */
export function gatewayNetwork(url: string, token?: string): Network {
  return relayNetwork({
    gateway: url,
    token,
    openSocket: (address, protocols) =>
      new WebSocket(address, protocols, { perMessageDeflate: false }),
  })
}
