/** Takes a UDX stream safely onto a blind relay, and off it again once a hole has been punched. */
import type SecretStream from '@hyperswarm/secret-stream'
import type { UdxStream } from 'hyperdht'
import { ignore } from '../../../shared/async.ts'
import { EMPTY } from '../../../shared/bytes.ts'
import { PUNCH_MS } from '../../../shared/limits.ts'

const KNOCK_MS = { first: 20, last: 1000 }
const SIGNS = 4
const SIGN_MS = 500
/** For the last packets that a relay passed on. */
const LAST_WORDS_MS = 500

/**
 * Calls `open` once the peer has been heard, and ends the stream if it never is.
 *
 * UDX repeats a lost packet on the path where it first sent it. Anything written sooner would be stuck
 * for good if the peer, having punched through just then, never came to the relay.
 */
export function openRelayed(raw: UdxStream, open: () => void): void {
  const giveUpAt = Date.now() + PUNCH_MS.run
  let timer: NodeJS.Timeout | undefined
  // A relay learns where a peer is from its first packet.
  const knock = (pauseMs: number): void => {
    if (Date.now() > giveUpAt) return void raw.destroy()
    raw.trySend(EMPTY)
    timer = setTimeout(knock, pauseMs, Math.min(KNOCK_MS.last, 1.5 * pauseMs))
  }
  const heard = (): void => {
    clearTimeout(timer)
    raw.off('message', heard).off('data', putBack)
    if (raw.destroying) return
    raw.trySend(EMPTY)
    open()
  }
  const putBack = (data: unknown): void => {
    raw.unshift(data)
    heard()
  }
  raw.on('error', ignore).on('message', heard).on('data', putBack)
  raw.once('close', () => clearTimeout(timer))
  knock(KNOCK_MS.first)

  // HyperDHT lets go of the relay after a few `data` or `message` events on the direct path. Our
  // streams are read without the former.
  raw.once('remote-changed', () => {
    for (let i = 1; i <= SIGNS; i++) setTimeout(() => raw.trySend(EMPTY), i * SIGN_MS).unref()
  })
}

/** Whether a stream's packets go to the relay that `session` is with. */
export function isRelayedBy(raw: UdxStream, session: SecretStream): boolean {
  const toRelay = session.rawStream as UdxStream | null
  return toRelay?.remoteHost === raw.remoteHost && toRelay.remotePort === raw.remotePort
}

/** A relay that closes tells only its sessions, and the streams that it carried would wait in silence. */
export function endWithRelay(raw: UdxStream, session: SecretStream): void {
  session.once('close', () => {
    setTimeout(() => isRelayedBy(raw, session) && raw.destroy(), LAST_WORDS_MS).unref()
  })
}
