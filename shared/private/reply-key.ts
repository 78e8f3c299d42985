/** Each side of a transfer may name the key of an inbox at which the other can reach it afterwards. */
import { toHex } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import type { Connection, KeyPair } from '../network.ts'
import { isProof, prove, type Signed } from './signatures.ts'

type Role = 'senderReply' | 'receiverReply'

export function nameReplyKey(
  role: Role,
  keys: KeyPair | undefined,
  connection: Connection | undefined,
): Signed | undefined {
  return keys && connection && prove(role, keys, connection.handshakeHash)
}

/** In hex. It is signed, or a peer could have its files shown as another's, and replies sent to them. */
export function readReplyKey(
  role: Role,
  named: Signed | undefined,
  connection: Connection | undefined,
): string | undefined {
  if (!named || !connection) return undefined
  if (isProof(role, named, connection.handshakeHash)) return toHex(named.key)
  throw new FerryError('bad-peer', 'the reply key’s signature is wrong')
}
