import { type DhtFacade, type NodeProxy, relay as serveRelay } from '@hyperswarm/dht-relay'
import type { Socket } from 'node:net'
import type { WebSocket } from 'ws'
import { ignore } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { isRefusal, type Refusal } from '../../../shared/relay/codes.ts'
import {
  type Control,
  HEARTBEAT_MS,
  isExtended,
  openControl,
} from '../../../shared/relay/control.ts'
import { type RelayMessages, relayMessages } from '../../../shared/relay/messages.ts'
import { onReceive, Wire } from '../../../shared/relay/wire.ts'
import type { Door } from '../../dht/resident.ts'
import { connect } from './connect.ts'
import { gatherData } from './send-data.ts'
import { Handshakes } from './handshakes.ts'
import type { CommonState } from './common-state.ts'
import { Listener, type ListenerParts } from './listener.ts'
import { Queries } from './queries.ts'
import { Requests } from './requests.ts'
import { Signatures } from './signatures.ts'
import { ClientSocket } from './socket.ts'
import { Streams } from './streams.ts'

/** Silence that ends a client. One in a transfer gets longer: its spooled data would be lost. */
const IDLE_SILENCE_MS = 45_000
const BUSY_SILENCE_MS = 120_000
/** A shorter loss of the DHT is sat out: sending every client away would add to the trouble. */
const ADRIFT_MS = 60_000

/** One socket's share of the gateway. The relay package serves it, through a facade of the DHT. */
export class Client {
  readonly #common: CommonState
  readonly #socket: ClientSocket
  readonly #wire: Wire
  readonly #relay: RelayMessages
  readonly #control: Control
  readonly #streams: Streams
  /** All that must be released, in order. */
  readonly #parts: { close(): void }[]
  /** By the client's alias. */
  readonly #listeners = new Map<number, Listener>()
  readonly #deadline: NodeJS.Timeout
  #greeted = false
  #closed = false
  #silentMs = 0
  #adriftMs = 0

  constructor(common: CommonState, ws: WebSocket, tcp: Socket, origin: string) {
    const { options, listeners, announcements, space, widening, totals } = (this.#common = common)
    const { limits } = options
    const { dht, kind } = common.joined
    this.#deadline = setTimeout(() => this.close('limit-handshake'), limits.handshakeMs)
    const socket = (this.#socket = new ClientSocket(ws, tcp, limits, totals, {
      frame: (frame) => wire.receive(frame),
      refused: (reason) => this.close(reason),
      throttled: () => options.onRefusal?.('limit-bandwidth'),
      closed: () => this.close(),
    }))
    const wire = (this.#wire = new Wire(
      (frame) => socket.send(frame),
      (error) => this.close(refusalFor(error) ?? 'bad-frame'),
    ))

    // The id or alias of the request that the package is passing to the facade.
    let request = 0
    const facade: DhtFacade = {
      connect: (...args) =>
        streams.connect(request, (stream) => {
          const knock = handshakes.takeKnock(request)
          requests.spend()
          const doorTo = (key: Uint8Array): Door | undefined => options.keeper?.()?.doorTo?.(key)
          const parts = {
            joined: common.joined,
            listeners,
            doorTo,
            origin,
            handshakes,
            streams,
            knock,
          }
          return connect(parts, stream, ...args)
        }),
      createServer: ({ createHandshake }) => new Listener(listening, request, createHandshake),
      lookup: (topic) => queries.lookup(request, topic),
      announce: (topic, own, _, signers) => queries.announce(request, topic, own, signers),
      lookupAndUnannounce: (...args) => queries.unannounce(request, ...args),
    }
    const proxy: Promise<NodeProxy> = serveRelay(facade, wire.mux)
    const relay = (this.#relay = relayMessages(wire.mux))
    const control = (this.#control = openControl(wire.mux))
    wire.seal()
    gatherData(wire, relay, socket)

    const requests = new Requests(options, control, (reason) => this.close(reason))
    const handshakes = new Handshakes(relay, control, proxy)
    const signatures = new Signatures(relay, proxy)
    const report = (error: FerryError): void => requests.report(error)
    const streams = new Streams({ relay, control, socket, limits, space, widening, report })
    const listening: ListenerParts = {
      dht,
      registry: listeners,
      own: this.#listeners,
      limit: limits.listeners,
      requests,
      handshakes,
      signatures,
      streams,
    }
    const queries = new Queries({
      dht,
      announcements,
      listeners,
      totals,
      maxAnnouncements: limits.announcements,
      control,
      requests,
      signatures,
      ownListeners: this.#listeners,
    })
    this.#streams = streams
    this.#parts = [requests, signatures, handshakes, queries, streams]

    this.#screenRequests((id) => (request = id))
    const keeper = options.keeper?.()
    if (keeper) control.keeper.send({ key: keeper.key })
    control.hello.send({ kind })
    control.limits.send({ frameBytes: limits.frameBytes })
  }

  get streamCount(): number {
    return this.#streams.size
  }

  /** Names the keys that other clients have announced on a topic. It asks nothing of the DHT. */
  tellNearby(topic: Uint8Array): void {
    const keys = this.#common.announcements.peers(topic).map(({ publicKey }) => publicKey)
    this.#control.nearby.send({ topic, keys })
  }

  beat(): void {
    this.#silentMs = this.#socket.silent() ? this.#silentMs + HEARTBEAT_MS : 0
    const busy = this.#streams.size > 0
    if (this.#silentMs >= (busy ? BUSY_SILENCE_MS : IDLE_SILENCE_MS)) return this.close()
    this.#adriftMs = this.#common.joined.ready() ? 0 : this.#adriftMs + HEARTBEAT_MS
    // It comes back when the DHT does, and then announces itself again.
    if (!busy && this.#adriftMs >= ADRIFT_MS) return this.close('dht-unreachable')
    if (isExtended(this.#control)) this.#relay.ping.send()
    this.#streams.beat()
  }

  /** Releases all that the client holds. */
  close(reason?: Refusal): void {
    if (this.#closed) return
    this.#closed = true
    if (reason) this.#common.options.onRefusal?.(reason)
    clearTimeout(this.#deadline)
    this.#wire.close()
    this.#socket.close(reason)
    for (const part of this.#parts) part.close()
    for (const listener of this.#listeners.values()) listener.close()
  }

  /** Lets a request through to the package only after the greeting, and with no secret key in it. */
  #screenRequests(onRequest: (id: number) => void): void {
    const relay = this.#relay
    const admit = (id: number, custodial: boolean | undefined, pass: () => void): void => {
      if (custodial) throw new FerryError('custodial-refused')
      if (!this.#greeted) throw new FerryError('bad-frame')
      onRequest(id)
      pass()
    }
    for (const query of [relay.lookup, relay.announce, relay.unannounce]) {
      onReceive(query, ({ id, custodial }, pass) => admit(id, custodial, pass))
    }
    for (const opening of [relay.connect, relay.listen]) {
      onReceive(opening, ({ alias, custodial }, pass) => admit(alias, custodial, pass))
    }
    onReceive(relay.handshake, ({ custodial }, pass) => {
      if (this.#greeted) throw new FerryError('bad-frame')
      this.#greeted = true
      admit(0, custodial, pass)
      clearTimeout(this.#deadline)
    })
    // Only custodial clients are asked about their firewall.
    relay.accept.onmessage = relay.deny.onmessage = ignore
  }
}

function refusalFor(error: Error): Refusal | undefined {
  return error instanceof FerryError && isRefusal(error.code) ? error.code : undefined
}
