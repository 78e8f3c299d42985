import { KIB } from '../limits.ts'
import type { Control } from './control.ts'
import { totalLength } from './frames.ts'
import type { RelayMessages } from './messages.ts'

/** What a gateway is taken to allow unless it says: one that does not was set for frames of this size. */
const UNSTATED_BYTES = 257 * KIB
/** More than a `data` message adds to a chunk, or to each of several. */
const HEAD_BYTES = 16
const LEAST_BYTES = KIB

/** Keeps each of a client's `data` messages within the gateway's limit. A stream may be cut anywhere. */
export function splitData(relay: RelayMessages, control: Control): void {
  let limit = UNSTATED_BYTES
  control.limits.onmessage = ({ frameBytes }) => (limit = Math.max(LEAST_BYTES, frameBytes))
  const { send } = relay.data
  relay.data.send = ({ alias, data }) => {
    if (totalLength(data) + HEAD_BYTES * data.length <= limit) return send({ alias, data })
    const step = limit - HEAD_BYTES
    for (const chunk of data) {
      for (let at = 0; at < chunk.length; at += step) {
        send({ alias, data: [chunk.subarray(at, at + step)] })
      }
    }
    return true
  }
}
