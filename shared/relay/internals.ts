/**
 * Every reach of a client into the private members of a dependency. The packages are pinned, and a
 * test names any member that an upgrade has taken away.
 */
import type RelayedDht from '@hyperswarm/dht-relay'
import type { Server } from '@hyperswarm/dht-relay'
import type { default as SecretStream, Cipher } from '@hyperswarm/secret-stream'
import Protomux from 'protomux'

type Done = (error?: Error | null) => void
type Write = (message: Uint8Array, done: Done) => void

/** Protomux rethrows a TypeError or RangeError as uncaught, and a bad frame can cause either. */
export class ContainedMux extends Protomux {
  protected override _safeDestroy(error: Error): void {
    this.destroy(error)
  }
}

/** The number by which the gateway knows a listener. */
export function aliasOf(server: Server): number {
  return server._alias
}

/** The Noise handshakes that are under way, oldest first. */
export function handshakesOf(dht: RelayedDht): Map<number, unknown> {
  return dht._handshakes
}

/** Gives a handshake that is under way the number by which the gateway knows it. */
export function renumberHandshake(dht: RelayedDht, from: number, to: number): void {
  const handshake = dht._handshakes.get(from)
  if (!handshake) return
  dht._handshakes.delete(from)
  dht._handshakes.set((handshake._id = to), handshake)
}

/** Null until the stream has its keys. */
export function encryptorOf(secret: SecretStream): Cipher | null {
  return secret._encrypt
}

/** Null until the stream has its keys. */
export function decryptorOf(secret: SecretStream): Cipher | null {
  return secret._decrypt
}

/** Until the other side's header has been read, the decryptor's state holds no key. */
export function awaitsHeader(secret: SecretStream): boolean {
  return secret._setup
}

/** Has the next write of `message` encrypt it in place, and send the `frame` around it. */
export function setOutgoing(secret: SecretStream, frame: Uint8Array, message: Uint8Array): void {
  secret._outgoingWrapped = frame
  secret._outgoingPlain = message
}

/** Replaces the step that encrypts and sends one message. */
export function replaceWrite(secret: SecretStream, replace: (usual: Write) => Write): void {
  secret._write = replace(secret._write.bind(secret))
}

/** From within that step: calls `done` once the raw stream has room again. */
export function whenDrained(secret: SecretStream, done: Done): void {
  secret._drainDone = done
}
