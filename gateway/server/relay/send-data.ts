import c from 'compact-encoding'
import { KIB } from '../../../shared/limits.ts'
import { totalLength } from '../../../shared/relay/frames.ts'
import { type RelayMessages, relayChannel } from '../../../shared/relay/messages.ts'
import type { Wire } from '../../../shared/relay/wire.ts'
import { struct } from '../../../shared/struct.ts'
import { channelNumber } from '../../dht/internals/dht-relay.ts'
import type { ClientSocket } from './socket.ts'

/** Chunks that are shorter than this on average are cheaper to copy than to list. */
const MIN_CHUNK = 16 * KIB

/** The package's `data` message with one chunk, as far as that chunk's bytes. */
const dataHead = struct({
  channel: c.uint,
  type: c.uint,
  alias: c.uint32,
  chunks: c.uint,
  length: c.uint,
})

/** Sends a stream's chunks as one message. Long ones go out from where they lie, with no copy. */
export function gatherData(wire: Wire, relay: RelayMessages, socket: ClientSocket): void {
  const { send, type } = relay.data
  const channel = channelNumber(relayChannel(wire.mux))
  relay.data.send = ({ alias, data }) => {
    // A stream emits a list of chunks, which the package takes for one chunk.
    const chunks = data.flat()
    const length = totalLength(chunks)
    if (length <= MIN_CHUNK * chunks.length) return send({ alias, data: chunks })
    socket.sendJoined([c.encode(dataHead, { channel, type, alias, chunks: 1, length }), ...chunks])
    return true
  }
}
