/** What the gateway needs of the relay package's and Protomux's private members. */
import type { HandshakeProxy, NodeProxy } from '@hyperswarm/dht-relay'
import type { Channel } from 'protomux'

/** The number that begins each frame that this side sends on a channel. */
export function channelNumber(channel: Channel): number {
  return channel._localId
}

export function handshakeId(handshake: HandshakeProxy): number {
  return handshake._id
}

export function forgetHandshake(proxy: NodeProxy, id: number): void {
  proxy._handshakes.delete(id)
}

export function forgetSignature(proxy: NodeProxy, id: number): void {
  proxy._signatures.delete(id)
}

/** The package waits for one reply at a time. This starts two steps, and gives each its own reply. */
export function startBoth<T>(handshake: HandshakeProxy, first: () => void, second: () => T): T {
  first()
  const onFirst = handshake._onNoiseReply
  const result = second()
  const onSecond = handshake._onNoiseReply
  handshake._onNoiseReply = (message) => {
    onFirst?.(message)
    handshake._onNoiseReply = onSecond
  }
  return result
}
