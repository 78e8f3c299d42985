/** The sender's part in a change of path. It answers, and the receiver decides. */
import { type Deferred, deferred, ignore, onAbort, sleep } from '../async.ts'
import { randomBytes } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import type { DirectTransport, KeyPair } from '../network.ts'
import type { Channel } from '../private/channel.ts'
import type { Guest } from '../private/roster.ts'
import type { Entry } from '../transfer/source.ts'
import { answerProbes } from './probe.ts'
import { type Route, routeOf, runTrial } from './trial.ts'

/** For one receiver, whose pauses double, so that an honest one needs fewer. */
const MAX_TRIALS = 16
/** So that a receiver can soon tell a stalled path from a source with nothing to say. */
const HEARTBEAT_MS = 1000

export interface DirectShare {
  transport: DirectTransport
  keys: KeyPair
  /** Serves a direct channel as it would any new one. */
  serve: (channel: Channel) => void
}

/** For a share that has gone up, since a receiver may accept sooner than addresses can be gathered. */
export function prepareDirect({ transport }: DirectShare, entries: readonly Entry[]): void {
  const bytes = entries.reduce((sum, { size }) => sum + (size ?? 0), 0)
  if (transport.isOn && bytes >= transport.minBytes) transport.prepare('sender')
}

/** Heeds a receiver's wish for a direct path. No address is given until the returned function is called. */
export function offerDirect(
  { transport, keys, serve }: DirectShare,
  channel: Channel,
  guest: Pick<Guest, 'tracker' | 'trials'>,
): () => Promise<void> | void {
  if (channel.isDirect) return () => keepBeating(channel)
  let [accepted, sought] = [false, false]
  let current: { peer: Deferred<Route>; control: AbortController } | undefined
  onAbort(channel.signal, () => current?.control.abort())

  async function begin(): Promise<void> {
    if (!transport.isOn || channel.signal.aborted || guest.trials++ >= MAX_TRIALS) return
    current?.control.abort()
    const { peer, control } = (current = { peer: deferred(), control: new AbortController() })
    const secret = randomBytes(32)
    const ends = { side: 'sender', keys, secret, peer: peer.promise } as const
    const direct = await runTrial(
      transport,
      channel,
      secret,
      { ...ends, signal: control.signal },
      (direct) => answerProbes(direct).then(() => direct),
    )
    if (!direct) return
    if (channel.signal.aborted) return direct.abort(new FerryError('connection-lost'))
    guest.tracker.expectMove()
    serve(direct)
  }

  channel.onDirect = (message) => {
    if (message.type === 'route') return current?.peer.resolve(routeOf(message))
    if (message.transport !== transport.kind || !transport.isOn) return
    if (accepted) return void begin()
    if (!sought) transport.prepare('sender')
    sought = true
  }
  return () => {
    accepted = true
    if (!sought) return
    void begin()
    // One turn, in which addresses that are ready leave ahead of a window of file data.
    return sleep(0)
  }
}

function keepBeating(channel: Channel): void {
  const timer = setInterval(() => void channel.send({ type: 'ping' }).catch(ignore), HEARTBEAT_MS)
  onAbort(channel.signal, () => clearInterval(timer))
}
