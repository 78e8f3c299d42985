/** The terminal's `Network` when it goes through a gateway. */
import type { Network } from '../../shared/network.ts'
import { relayNetwork } from '../../shared/relay/network.ts'
import { basicAuthorization } from '../common/login.ts'
import { DialledSocket } from './websocket/dialled-socket.ts'

/**
 * The DHT through the gateway whose page is at `url`, for where UDP is blocked. A user name and password
 * in `url` are sent to it.
 */
export function gatewayNetwork(url: string, token?: string): Network {
  const authorization = basicAuthorization(url)
  return relayNetwork({
    gateway: url,
    token,
    openSocket: (address, protocols) => new DialledSocket(address, { protocols, authorization }),
  })
}
