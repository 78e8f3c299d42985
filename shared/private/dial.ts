import { onAbort } from '../async.ts'
import { equal } from '../bytes.ts'
import { atStep, FerryError, type Step, toFerryError } from '../errors.ts'
import { PUNCH_MS } from '../limits.ts'
import type { Connection, Network, Peer } from '../network.ts'

/** For a peer to answer. */
export const DIAL_MS = 20_000

/**
 * Connects to this very key. A peer that has answered is given as long as a hole punch takes, and a
 * failure says which of the two steps it was.
 */
export async function dialPeer(
  network: Network,
  peer: Peer,
  signal: AbortSignal,
  onAnswer?: () => void,
): Promise<Connection> {
  const attempt = new AbortController()
  const giveUp = (): void => attempt.abort(new FerryError('peer-unreachable'))
  const release = onAbort(signal, () => attempt.abort(new FerryError('connection-lost')))
  let timer = setTimeout(giveUp, DIAL_MS)
  let step: Step = 'answer'
  let settled = false
  const answered = (): void => {
    if (settled) return
    if (step === 'answer') {
      clearTimeout(timer)
      timer = setTimeout(giveUp, PUNCH_MS.wait + PUNCH_MS.run)
    }
    step = 'path'
    onAnswer?.()
  }
  try {
    const connection = await network.connect(peer, attempt.signal, answered)
    if (equal(connection.remotePublicKey, peer.publicKey)) return connection
    connection.destroy()
    throw new FerryError('bad-peer', 'another key answered')
  } catch (error) {
    throw atStep(toFerryError(error), step)
  } finally {
    settled = true
    clearTimeout(timer)
    release()
  }
}
