/** The receiver's part in a change of path: it tries the direct one, watches it, and decides. */
import { abortable, deferred, ignore, onAbort, sleep, withTimeout } from '../async.ts'
import { FerryError } from '../errors.ts'
import { keyPair } from '../keys.ts'
import type { DirectTransport } from '../network.ts'
import type { Channel } from '../private/channel.ts'
import type { Found } from '../private/find.ts'
import type { Tracker } from '../transfer/tracker.ts'
import { compare, isLagging, isWorthTrying } from './choice.ts'
import { Meter } from './meter.ts'
import { askToMove } from './probe.ts'
import { type Route, routeOf, runTrial, TRIAL_MS } from './trial.ts'

/** How long the first path runs before it is judged. */
const SETTLE_MS = 260
/** Before a second trial. It doubles with each. */
const PAUSE_MS = 15_000

/** The two ways to the sender. Each resolves once the sender has welcomed this side to the same offer. */
export interface Ways {
  greet(direct: Channel): Promise<Found>
  findFirst(signal: AbortSignal): Promise<Found>
}

type Accepted = Promise<{ readonly isWhole: boolean }>

/**
 * Moves one transfer between its paths. It readies the next connection while the present one runs, and
 * then drops the present one, so that the transfer resumes as after any other loss.
 */
export class PathChooser {
  readonly #transport: DirectTransport
  readonly #tracker: Tracker
  readonly #ways: Ways
  #next: Found | undefined
  #firstRate = 0
  #trials = 0
  #retreats = 0
  #notBefore = 0

  constructor(transport: DirectTransport, tracker: Tracker, ways: Ways) {
    this.#transport = transport
    this.#tracker = tracker
    this.#ways = ways
  }

  /** Looks for a faster path while this channel lasts. Call it before `accept` is sent. */
  seek(first: Channel, accepted: Accepted): void {
    this.#replace(first, this.#seek(first, accepted), accepted).catch(ignore)
  }

  /** Goes back to the first path if this channel stalls or lags. */
  watch(direct: Channel, accepted: Accepted): void {
    this.#replace(direct, this.#watch(direct), accepted).catch(ignore)
  }

  /** The connection that is ready to take the place of the one that was just lost, if there is one. */
  take(): Found | undefined {
    const next = this.#next
    this.#next = undefined
    return next
  }

  async #replace(channel: Channel, better: Promise<Found>, accepted: Accepted): Promise<void> {
    const next = await better
    const lost = new FerryError('connection-lost')
    if ((await accepted).isWhole || channel.signal.aborted) return next.channel.abort(lost)
    this.#next = next
    this.#tracker.expectMove()
    channel.supersede()
  }

  async #seek(channel: Channel, accepted: Accepted): Promise<Found> {
    const transport = this.#transport
    const isDue = (): boolean =>
      transport.isOn &&
      Date.now() >= this.#notBefore &&
      (this.#tracker.restBytes ?? this.#tracker.storedBytes) >= transport.minBytes
    // Asked for ahead of the answer to the offer, the sender's addresses come ahead of the data.
    let asked = isDue() ? this.#ask(channel) : undefined
    await abortable(accepted, channel.signal)
    const meter = new Meter(channel, channel.signal)
    const isWorth = (): boolean =>
      isDue() && (transport.eager || isWorthTrying(this.#tracker.restBytes, meter.peakRate))
    if (!transport.eager) await sleep(SETTLE_MS, channel.signal)
    for (; ; asked = undefined) {
      if (!asked) await meter.until(isWorth)
      const answer = withTimeout(asked ?? this.#ask(channel), TRIAL_MS, () => new Error())
      const route = await answer.catch(ignore)
      channel.signal.throwIfAborted()
      // The addresses stay good for a while, and a burst may have flattered the first path.
      const staleAt = Date.now() + TRIAL_MS / 2
      if (route) await meter.until(() => isWorth() || Date.now() >= staleAt)
      if (Date.now() >= staleAt) continue
      this.#notBefore = Date.now() + PAUSE_MS * 2 ** this.#trials++
      const found = route && (await this.#try(channel, route, meter))
      if (found) return found
    }
  }

  #ask(channel: Channel): Promise<Route> {
    const route = deferred<Route>()
    const release = onAbort(channel.signal, () => route.reject(new FerryError('connection-lost')))
    channel.onDirect = (message) => {
      if (message.type !== 'route') return
      release()
      route.resolve(routeOf(message))
      channel.onDirect = undefined
    }
    this.#transport.prepare('receiver')
    channel.send({ type: 'seek', transport: this.#transport.kind }).catch(ignore)
    return route.promise
  }

  #try(first: Channel, { key: secret, addresses }: Route, meter: Meter): Promise<Found | null> {
    const keys = keyPair()
    const peer = Promise.resolve({ key: first.connection.remotePublicKey, addresses })
    const ends = { side: 'receiver', keys, secret, peer, signal: first.signal } as const
    return runTrial(this.#transport, first, keys.publicKey, ends, async (direct) => {
      const rest = (): number | null => this.#tracker.restBytes
      const firstRate = await compare(direct, meter, rest, this.#transport.eager)
      if (firstRate === null) return null
      this.#firstRate = firstRate
      await askToMove(direct)
      return this.#ways.greet(direct)
    })
  }

  async #watch(channel: Channel): Promise<Found> {
    const meter = new Meter(channel, channel.signal)
    const isBad = (): boolean => isLagging(meter, this.#firstRate, this.#tracker.restBytes)
    let forgiven = false
    onAbort(channel.signal, () => {
      this.#notBefore = forgiven ? 0 : Date.now() + PAUSE_MS * 2 ** (this.#trials - 1)
    })
    for (;;) {
      await meter.until(isBad)
      const found = await this.#ways.findFirst(channel.signal).catch(ignore)
      if (found && isBad()) {
        // After one burst of loss, Chromium's data channel can crawl for many seconds. A new one does not.
        forgiven = this.#retreats++ === 0 && this.#transport.kind === 'webrtc'
        return found
      }
      void found?.channel.abort(new FerryError('connection-lost'))
      await sleep(PAUSE_MS, channel.signal)
    }
  }
}
