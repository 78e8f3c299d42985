import { type DhtFacade, type NodeProxy, relay } from '@hyperswarm/dht-relay'
import type { Socket } from 'node:net'
import type { WebSocket } from 'ws'
import { ignore } from '../../shared/async.ts'
import { FerryError } from '../../shared/errors.ts'
import { isRefusal, type Refusal } from '../../shared/relay/codes.ts'
import { type Control, HEARTBEAT_MS, openControl } from '../../shared/relay/control.ts'
import { type RelayMessages, relayMessages } from '../../shared/relay/messages.ts'
import { onReceive, Wire } from '../../shared/relay/wire.ts'
import { Bucket } from './bucket.ts'
import { gatherData } from './gather.ts'
import { Handshakes } from './handshakes.ts'
import type { Hub } from './hub.ts'
import { Listener } from './listener.ts'
import { Queries } from './queries.ts'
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
  readonly hub: Hub
  readonly socket: ClientSocket
  readonly relay: RelayMessages
  readonly control: Control
  readonly handshakes: Handshakes
  readonly signatures: Signatures
  readonly streams: Streams
  /** By the client's alias. */
  readonly listeners = new Map<number, Listener>()
  readonly #queries: Queries
  readonly #wire: Wire
  readonly #rate: Bucket
  readonly #deadline: NodeJS.Timeout
  #greeted = false
  #closed = false
  #silentMs = 0
  #adriftMs = 0

  constructor(hub: Hub, ws: WebSocket, tcp: Socket) {
    const { limits } = hub.options
    this.hub = hub
    this.#rate = new Bucket(limits.queriesPerMinute, 60_000)
    this.#deadline = setTimeout(() => this.close('limit-handshake'), limits.handshakeMs)
    this.socket = new ClientSocket(ws, tcp, hub, {
      frame: (frame) => this.#wire.receive(frame),
      refused: (reason) => this.close(reason),
      closed: () => this.close(),
    })
    this.#wire = new Wire(
      (frame) => this.socket.send(frame),
      (error) => this.close(refusalFor(error) ?? 'bad-frame'),
    )

    // The id or alias of the request that the package is passing to the facade.
    let request = 0
    const facade: DhtFacade = {
      connect: (remote, options) => this.streams.connect(request, remote, options),
      createServer: ({ createHandshake }) => new Listener(this, request, createHandshake),
      lookup: (topic) => this.#queries.lookup(request, topic),
      announce: (topic, own, _, signers) => this.#queries.announce(request, topic, own, signers),
      lookupAndUnannounce: (...args) => this.#queries.unannounce(request, ...args),
    }
    const proxy: Promise<NodeProxy> = relay(facade, this.#wire.mux)
    this.relay = relayMessages(this.#wire.mux)
    this.control = openControl(this.#wire.mux)
    this.#wire.seal()
    gatherData(this.#wire, this.relay, this.socket)
    this.handshakes = new Handshakes(this.relay, proxy)
    this.signatures = new Signatures(this.relay, proxy)
    this.streams = new Streams(this)
    this.#queries = new Queries(this)

    const admit = (id: number, custodial: boolean | undefined, pass: () => void): void => {
      if (custodial) throw new FerryError('custodial-refused')
      if (!this.#greeted) throw new FerryError('bad-frame')
      request = id
      pass()
    }
    for (const query of [this.relay.lookup, this.relay.announce, this.relay.unannounce]) {
      onReceive(query, ({ id, custodial }, pass) => admit(id, custodial, pass))
    }
    for (const opening of [this.relay.connect, this.relay.listen]) {
      onReceive(opening, ({ alias, custodial }, pass) => admit(alias, custodial, pass))
    }
    onReceive(this.relay.handshake, ({ custodial }, pass) => {
      if (this.#greeted) throw new FerryError('bad-frame')
      this.#greeted = true
      admit(0, custodial, pass)
      clearTimeout(this.#deadline)
    })
    // Only custodial clients are asked about their firewall.
    this.relay.accept.onmessage = this.relay.deny.onmessage = ignore
    this.control.hello.send({ kind: hub.joined.kind })
    this.control.limits.send({ frameBytes: limits.frameBytes })
  }

  /** Whether the client has the second channel, and so credit and refusals of single requests. */
  get extended(): boolean {
    return this.control.channel.opened
  }

  /** Counts one request that costs work on the DHT. Throws if there have been too many. */
  spendQuery(): void {
    if (!this.#rate.take()) throw new FerryError('limit-queries')
  }

  /** Counts an error in the metrics, if it is a refusal or a fault of the gateway's. */
  report(error: FerryError): void {
    if (error.code === 'internal') this.hub.options.onFault?.(error.cause ?? error)
    else if (isRefusal(error.code)) this.hub.options.onRefusal?.(error.code)
  }

  /** Fails a query or a listen. A stock client can be told of a limit only by a close code. */
  fail(id: number, error: FerryError): void {
    if (this.#closed) return
    if (!this.extended && isRefusal(error.code)) return this.close(error.code)
    this.report(error)
    this.control.failed.send({ id, error: error.code })
  }

  beat(): void {
    this.#silentMs = this.socket.silent() ? this.#silentMs + HEARTBEAT_MS : 0
    const busy = this.streams.size > 0
    if (this.#silentMs >= (busy ? BUSY_SILENCE_MS : IDLE_SILENCE_MS)) return this.close()
    this.#adriftMs = this.hub.joined.ready() ? 0 : this.#adriftMs + HEARTBEAT_MS
    // It comes back when the DHT does, and then announces itself again.
    if (!busy && this.#adriftMs >= ADRIFT_MS) return this.close('dht-unreachable')
    if (this.extended) this.relay.ping.send()
    this.streams.beat()
  }

  /** Releases all that the client holds. */
  close(reason?: Refusal): void {
    if (this.#closed) return
    this.#closed = true
    if (reason) this.hub.options.onRefusal?.(reason)
    clearTimeout(this.#deadline)
    this.#wire.close()
    this.socket.close(reason)
    this.signatures.close()
    this.handshakes.close()
    this.#queries.close()
    this.streams.close()
    for (const listener of this.listeners.values()) listener.close()
  }
}

function refusalFor(error: Error): Refusal | undefined {
  return error instanceof FerryError && isRefusal(error.code) ? error.code : undefined
}
