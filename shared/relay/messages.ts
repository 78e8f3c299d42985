import type Protomux from 'protomux'
import type { Channel, Message } from 'protomux'

type Aliases = { alias: number; remoteAlias: number }
type Request = { id: number; custodial?: boolean }

/** The fields that are read here, of the messages of `@hyperswarm/dht-relay`. */
interface Fields {
  handshake: { custodial: boolean }
  ping: void
  connect: { alias: number; custodial: boolean; remotePublicKey: Uint8Array }
  connection: { alias: number; handshakeId: number }
  connected: Aliases
  destroy: { paired?: boolean; alias: number; remoteAlias?: number; error?: string | null }
  listen: { alias: number; custodial: boolean }
  open: Aliases
  end: { alias: number }
  data: { alias: number; data: Uint8Array[] }
  lookup: Request
  announce: Request
  unannounce: Request
  signAnnounce: Request
  signUnannounce: Request
  noiseSend: {
    id: number
    isInitiator: boolean
    remoteStreamAlias: number | null
    payload: Uint8Array
  }
  noiseReceive: { id: number }
  noiseReply: { id: number; payload: Uint8Array; isInitiator: boolean }
}

// prettier-ignore
const WIRE_ORDER = [
  'handshake', 'ping', 'pong', 'connect', 'connection', 'connected', 'incoming', 'deny', 'accept',
  'destroy', 'listen', 'listening', 'close', 'closed', 'open', 'end', 'data', 'result', 'finished',
  'lookup', 'announce', 'unannounce', 'signAnnounce', 'signUnannounce', 'signature', 'noiseSend',
  'noiseReceive', 'noiseReply',
] as const

export type RelayMessages = {
  [Name in (typeof WIRE_ORDER)[number]]: Message<Name extends keyof Fields ? Fields[Name] : unknown>
}

/** The channel that the relay package has opened on `mux`. */
export function relayChannel(mux: Protomux): Channel {
  return mux.getLastChannel({ protocol: '@hyperswarm/dht-relay' })
}

/** That channel's messages, by name. */
export function relayMessages(mux: Protomux): RelayMessages {
  const { messages } = relayChannel(mux)
  return Object.fromEntries(WIRE_ORDER.map((name, i) => [name, messages[i]])) as RelayMessages
}
