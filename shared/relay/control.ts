/** Our own channel beside the relay package's, for credit, limits and failures. */
import c, { type Encoder } from 'compact-encoding'
import type Protomux from 'protomux'
import type { Channel, Message } from 'protomux'
import { MIB } from '../limits.ts'
import type { NetworkKind, SignedRecord } from '../network.ts'
import { oneOf, struct } from '../struct.ts'

/** Bytes of a stream that may be on their way, in each direction, before credit comes back: at first. */
export const STREAM_WINDOW = 4 * MIB
/** Credit for this much is returned at once, or for the same share of a wider window. Less may be held back. */
export const CREDIT_STEP = MIB
/** How often a gateway shows that it is there. */
export const HEARTBEAT_MS = 5000

const record = struct<SignedRecord>({
  publicKey: c.fixed32,
  seq: c.uint,
  value: c.uint8array,
  signature: c.fixed64,
})

/** In wire order, which is append-only. A `stream` is the gateway's alias for it. */
const CODECS = {
  hello: struct({ kind: oneOf<NetworkKind>(['local', 'private', 'public'], 'private') }),
  credit: struct({ stream: c.uint, bytes: c.uint }),
  delivered: struct({ stream: c.uint, ok: c.bool }),
  failed: struct({ id: c.uint, error: c.string }),
  getRecord: struct({ id: c.uint, publicKey: c.fixed32 }),
  putRecord: struct({ id: c.uint, record }),
  answer: struct({ id: c.uint, error: c.string, records: c.array(record) }),
  limits: struct({ frameBytes: c.uint }),
  keeper: struct({ key: c.fixed32 }),
  nearby: struct({ topic: c.fixed32, keys: c.array(c.fixed32) }),
  knock: struct({ alias: c.uint, noise: c.uint8array }),
  knocked: struct({ alias: c.uint, handshakeId: c.uint }),
}

type Codecs = typeof CODECS

export type Control = { channel: Channel } & {
  [Name in keyof Codecs]: Message<ReturnType<Codecs[Name]['decode']>>
}

/** Opens the channel that carries what the relay protocol lacks. See docs/relay.md. */
export function openControl(mux: Protomux, onclose?: () => void): Control {
  const channel = mux.createChannel({ protocol: 'hyperferry/relay/1', onclose })
  const messages = Object.entries<Encoder>(CODECS).map(([name, encoding]) => [
    name,
    channel.addMessage({ encoding }),
  ])
  channel.open()
  return { channel, ...Object.fromEntries(messages) } as Control
}

/** Whether the other end has this channel too, and so credit and refusals of single requests. */
export function isExtended({ channel }: Control): boolean {
  return channel.opened
}
