/** Every message of the private protocol. docs/protocol.md gives their meaning. */
import c from 'compact-encoding'
import { EMPTY } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { FIRST_INBOX_NUMBER, INBOX_BODIES } from '../inbox/messages.ts'
import { FIRST_PARCEL_NUMBER, PARCEL_BODIES } from '../parcel/messages.ts'
import type { Position } from '../transfer/sink.ts'
import type { Entry } from '../transfer/source.ts'
import { appended, type Codec, oneOf, optionalUint, struct, type ValueOf } from '../struct.ts'
import { signed } from './signatures.ts'

export const VERSION = 1
/** One bit for each optional feature. Append only. */
export const CAPABILITY = {
  /** Commits to its part of a check phrase. */
  commit: 1,
  /** Checks what is held at a resume, compares blocks, and can start a whole transfer over. */
  check: 2,
} as const
export const CAPABILITIES = CAPABILITY.commit | CAPABILITY.check

/** Why the other side gave up, as this side reports it. Append only. */
export const REASONS = [
  'peer-failed',
  'peer-cancelled',
  'declined',
  'wrong-code',
  'code-closed',
  'not-approved',
  'share-taken',
  'share-expired',
  'source-changed',
  'peer-storage',
  'corrupt',
  'incompatible',
  'busy',
  'over-limit',
  'cannot-resume',
  'receiver-left',
  'share-revoked',
  'share-removed',
  'keeper-full',
  'keeper-token',
  'keeper-limit',
  'parcel-too-large',
  'parcel-foreign',
  'bad-parcel',
  'inbox-full',
] as const
export type Reason = (typeof REASONS)[number]

export const entry = struct<Omit<Entry, 'mode' | 'earlyTime'>>({
  kind: oneOf(['file', 'folder', 'text'] as const),
  path: c.array(c.string),
  size: optionalUint,
  mtime: c.uint,
  executable: c.bool,
})

/** What an entry has besides. It travels apart, so that an offer's id is the same to every version. */
export const attributes = struct({ mode: optionalUint, before1970: optionalUint })

export const position = struct<Position>({ index: c.uint, offset: c.uint })

export const chain = struct({ from: c.uint, hash: c.fixed32 })

export const greeting = struct({ version: c.uint, capabilities: c.uint })

export const pictures = c.array(struct({ index: c.uint, bytes: c.buffer }))

/** A message's number is its place here. Append only, to the list and to each message's fields. */
const SHARE_BODIES = {
  hello: struct({ greeting, linkShare: c.fixed32, codeShare: c.fixed32 }),
  proof: struct({
    greeting,
    invite: oneOf(['link', 'code'] as const),
    share: c.fixed32,
    tag: c.fixed64,
    hasOffer: c.bool,
  }),
  welcome: struct({ tag: c.fixed64, secret: c.fixed16, offerId: c.fixed16 }),
  claim: struct({
    token: c.fixed16,
    finished: c.bool,
    holder: appended(struct({ key: c.fixed32, signature: c.fixed64 })),
  }),
  wait: struct({ commitment: appended(c.fixed32) }),
  offer: struct({ count: c.uint, thumbnails: appended(c.bool) }),
  entries: struct({ entries: c.array(entry), attributes: appended(c.array(attributes)) }),
  accept: struct({
    skipped: c.buffer,
    position,
    hashState: c.buffer,
    tailHash: c.fixed32,
    window: c.uint,
    held: appended(struct({ chain, restored: c.bool })),
    reply: appended(signed),
  }),
  start: struct({ position }),
  data: struct({ bytes: c.raw }),
  entryEnd: struct({ hash: c.fixed32 }),
  credit: struct({ stored: c.uint, window: c.uint }),
  end: struct({ bytes: c.uint, reply: appended(signed) }),
  receipt: struct({}),
  abort: struct({ reason: oneOf(REASONS, 'peer-failed'), resumable: c.bool }),
  ping: struct({}),
  nonce: struct({ nonce: c.fixed32 }),
  compare: struct({ blocks: c.array(struct({ position, length: c.uint, hash: c.fixed32 })) }),
  patch: struct({ bytes: c.raw }),
  look: struct({}),
  thumbnails: struct({ pictures }),
  seek: struct({ transport: oneOf(['unknown', 'tcp', 'webrtc'] as const, 'unknown') }),
  route: struct({ key: c.fixed32, addresses: c.buffer }),
  probe: struct({ pieces: c.uint }),
  filler: struct({ bytes: c.raw }),
}

const BODIES = { ...SHARE_BODIES, ...PARCEL_BODIES, ...INBOX_BODIES }

/** Lets an appended field be left out. */
type MayOmit<T> = Partial<T> & { [K in keyof T as undefined extends T[K] ? never : K]: T[K] }

export type MessageType = keyof typeof BODIES
export type Body<T extends MessageType> = MayOmit<ValueOf<(typeof BODIES)[T]>>
export type Message<T extends MessageType = MessageType> = { [K in T]: { type: K } & Body<K> }[T]

const TYPES: MessageType[] = []
for (const [first, bodies] of [
  [0, SHARE_BODIES],
  [FIRST_PARCEL_NUMBER, PARCEL_BODIES],
  [FIRST_INBOX_NUMBER, INBOX_BODIES],
] as const) {
  Object.keys(bodies).forEach((type, n) => (TYPES[first + n] = type as MessageType))
}
const header = struct({ number: c.uint, length: c.uint })

/** The parts of one record. File bytes are passed along, not copied. */
export function encodeMessage(message: Message): Uint8Array[] {
  const codec = BODIES[message.type] as Codec<object>
  const isRaw = message.type === 'data' || message.type === 'filler'
  const body = isRaw ? message.bytes : c.encode(codec, message)
  return [c.encode(header, { number: TYPES.indexOf(message.type), length: body.length }), body]
}

/** The records of one SecretStream message, less those of unknown types. Bytes are views of `frame`. */
export function* decodeMessages(frame: Uint8Array): Generator<Message, void> {
  const state = c.state(0, frame.length, frame)
  try {
    while (state.start < state.end) {
      const { number, length } = header.decode(state)
      if (length > state.end - state.start) throw new FerryError('bad-peer', 'record cut short')
      const body = length === 0 ? EMPTY : frame.subarray(state.start, (state.start += length))
      const type = TYPES[number]
      if (type) yield { type, ...c.decode(BODIES[type] as Codec<object>, body) } as Message
    }
  } catch (error) {
    throw toFerryError(error, 'bad-peer')
  }
}
