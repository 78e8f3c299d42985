import { FerryError } from '../errors.ts'
import { diagnose, relayUrl } from './address.ts'
import { refusalOf, subprotocols } from './codes.ts'
import type { Offload } from './connection.ts'
import { HEARTBEAT_MS } from './control.ts'
import type { Free } from './buffer-tally.ts'

/** What a browser's WebSocket and that of `ws` have in common. */
export interface WebSocketLike {
  binaryType: string
  /** Must copy the data before it returns, as masking does. */
  send(data: Uint8Array<ArrayBuffer>): void
  close(): void
  /** Where there is one, it drops a dead socket with no wait for a goodbye. */
  terminate?(): void
  /** Where there is one, it says why the socket did not come up, which a browser never does. */
  whyNot?(stop: AbortController): Promise<FerryError>
  addEventListener(type: 'open' | 'error', listener: () => void): void
  addEventListener(type: 'message', listener: (event: { data: unknown }) => void): void
  addEventListener(type: 'close', listener: (event: { code: number }) => void): void
}

export interface SocketOptions {
  base: URL
  token?: string
  openSocket: (url: string, protocols: string[]) => WebSocketLike
  /** Frees a buffer that is no longer used. Only where each message has a buffer to itself. */
  free?: Free
  offload?: Offload
}

export interface SocketEvents {
  frame(frame: Uint8Array): void
  /** Asks for a ping to be sent. */
  probe(): void
  closed(error: FerryError): void
}

// Silence is counted in ticks and not by the clock, so the time that a tab is frozen is left out.
const TICK_MS = 1000
const OPEN_TICKS = 8
const DEAD_TICKS = (3 * HEARTBEAT_MS) / TICK_MS
const PROBE_TICKS = HEARTBEAT_MS / TICK_MS + 1
const QUIET_TICKS = 4

/** One WebSocket to a gateway. It takes frames before it is open, and says why it ended. */
export class GatewaySocket {
  readonly #base: URL
  readonly #events: SocketEvents
  readonly #socket: WebSocketLike | undefined
  readonly #timer = setInterval(() => this.#tick(), TICK_MS)
  readonly #diagnosis = new AbortController()
  #unsent: Uint8Array[] | null = []
  #state: 'opening' | 'live' | 'diagnosing' | 'closed' = 'opening'
  #ticks = 0
  #patience = OPEN_TICKS

  constructor({ base, token, openSocket }: SocketOptions, events: SocketEvents) {
    this.#base = base
    this.#events = events
    try {
      this.#socket = openSocket(relayUrl(base), subprotocols(token))
    } catch {
      // A secure page may not open an insecure socket, for one.
      this.#lost()
      return
    }
    this.#socket.binaryType = 'arraybuffer'
    this.#socket.addEventListener('open', () => {
      const unsent = this.#unsent ?? []
      this.#unsent = null
      for (const frame of unsent) this.send(frame)
    })
    this.#socket.addEventListener('message', ({ data }) => this.#receive(data))
    this.#socket.addEventListener('error', () => this.#lost())
    this.#socket.addEventListener('close', ({ code }) => {
      const refusal = refusalOf(code)
      if (refusal) this.close(new FerryError(refusal))
      else this.#lost()
    })
  }

  send(frame: Uint8Array): void {
    if (this.#unsent) this.#unsent.push(new Uint8Array(frame))
    else this.#socket?.send(frame as Uint8Array<ArrayBuffer>)
  }

  /** Asks for a sign of life, and waits less long for it. */
  nudge(): void {
    if (this.#state !== 'live') return
    this.#patience = Math.min(this.#patience, PROBE_TICKS)
    this.#events.probe()
  }

  close(error: FerryError): void {
    if (this.#state === 'closed') return
    this.#state = 'closed'
    this.#diagnosis.abort()
    this.#drop()
    this.#events.closed(error)
  }

  #receive(data: unknown): void {
    if (this.#state !== 'opening' && this.#state !== 'live') return
    if (!(data instanceof ArrayBuffer)) return this.close(new FerryError('bad-frame'))
    this.#state = 'live'
    this.#patience = DEAD_TICKS
    this.#events.frame(new Uint8Array(data))
  }

  #tick(): void {
    if (--this.#patience <= 0) this.#lost()
    // A router with a new address says nothing until we send, and then resets the connection.
    else if (this.#patience === DEAD_TICKS - QUIET_TICKS) this.#events.probe()
    // On a slow link the gateway's pings wait behind data, so it must hear from us unasked.
    else if (++this.#ticks % DEAD_TICKS === 0) this.#events.probe()
  }

  #lost(): void {
    if (this.#state === 'live') this.close(new FerryError('connection-lost'))
    if (this.#state !== 'opening') return
    this.#state = 'diagnosing'
    this.#drop()
    const why =
      this.#socket?.whyNot?.(this.#diagnosis) ??
      diagnose(this.#base, this.#diagnosis).then((code) => new FerryError(code))
    void why.then((error) => this.close(error))
  }

  #drop(): void {
    clearInterval(this.#timer)
    if (this.#socket?.terminate) this.#socket.terminate()
    else this.#socket?.close()
  }
}
