import type { Socket } from 'node:net'
import type { WebSocket } from 'ws'
import { MIB } from '../../../shared/limits.ts'
import { CLOSE_CODES, type Refusal } from '../../../shared/relay/codes.ts'
import { totalLength } from '../../../shared/relay/frames.ts'
import { Bucket } from '../../../shared/token-bucket.ts'
import type { RelayLimits, RelayStats } from './options.ts'

/** Streams wait while this much is queued for the client. One more message may go beyond it. */
const HIGH_WATER = MIB
const DATA_IN_QUEUE = 3 * MIB
/** What a queued message costs beside its bytes. */
const MESSAGE_COST = 512
const GOODBYE_MS = 2000
/** A message that the bandwidth limit would hold up for longer is refused. */
const LONGEST_THROTTLE_MS = 10_000

type Traffic = Pick<RelayStats, 'bytesFromClients' | 'bytesToClients'>

export interface SocketEvents {
  frame(frame: Buffer): void
  refused(reason: Refusal): void
  /** It has begun to be slowed to its bandwidth. */
  throttled(): void
  closed(): void
}

/** Closes with the reason's code, and does not wait long for a client that never answers. */
export function dismiss(ws: WebSocket, reason: Refusal): void {
  const timer = setTimeout(() => ws.terminate(), GOODBYE_MS).unref()
  ws.once('close', () => clearTimeout(timer))
  ws.resume()
  ws.close(CLOSE_CODES[reason], reason)
}

/** What a server puts before a whole binary message (RFC 6455, section 5.2). */
function binaryHeader(length: number): Buffer {
  if (length < 126) return Buffer.of(0x82, length)
  if (length < 2 ** 16) return Buffer.of(0x82, 126, length >> 8, length)
  return Buffer.of(0x82, 127, 0, 0, 0, 0, length >> 24, length >> 16, length >> 8, length)
}

/** A client's WebSocket, held to its limits on bandwidth and on bytes queued. */
export class ClientSocket {
  readonly #ws: WebSocket
  readonly #tcp: Socket
  readonly #limits: RelayLimits
  readonly #totals: Traffic
  readonly #events: SocketEvents
  readonly #inward: Bucket | undefined
  readonly #outward: Bucket | undefined
  readonly #waiting = new Set<() => void>()
  /** Each reason for which the client is not being read. */
  readonly #holds = new Set<object>()
  readonly #throttles = new Map<Bucket, NodeJS.Timeout>()
  #queued = 0
  #heard = 0
  #throttled = false
  #open = true

  constructor(
    ws: WebSocket,
    tcp: Socket,
    limits: RelayLimits,
    totals: Traffic,
    events: SocketEvents,
  ) {
    this.#ws = ws
    this.#tcp = tcp
    this.#limits = limits
    this.#totals = totals
    this.#events = events
    const { bytesPerSecond } = limits
    if (bytesPerSecond > 0) {
      this.#inward = new Bucket(bytesPerSecond, 1000)
      this.#outward = new Bucket(bytesPerSecond, 1000)
    }
    ws.on('message', (frame: Buffer, binary) => this.#receive(frame, binary))
    ws.on('ping', (data) => this.#enqueue(data.length, (done) => ws.pong(data, false, done)))
    ws.on('error', (error: NodeJS.ErrnoException) => {
      const tooLong = /^WS_ERR_(UNSUPPORTED_(MESSAGE|DATA_PAYLOAD)_LENGTH|TOO_MANY)/
      events.refused(tooLong.test(error.code ?? '') ? 'limit-frame' : 'bad-frame')
    })
    ws.on('close', () => events.closed())
  }

  send(frame: Uint8Array): void {
    this.#send(frame.length, (done) => this.#ws.send(frame, done))
  }

  /** Sends the parts as one message. `ws` would need them copied into one buffer first. */
  sendJoined(parts: Uint8Array[]): void {
    const length = totalLength(parts)
    this.#send(length, (done) => {
      if (this.#ws.readyState !== this.#ws.OPEN) return queueMicrotask(done)
      // With compression off, `ws` holds nothing back that this could overtake.
      this.#tcp.cork()
      this.#tcp.write(binaryHeader(length))
      parts.forEach((part, i) => this.#tcp.write(part, i === parts.length - 1 ? done : undefined))
      this.#tcp.uncork()
    })
  }

  /** Whether stream data may be sent now. If not, `wake` is called when it may. */
  hasRoom(wake: () => void): boolean {
    if (this.#queued < HIGH_WATER && !this.#throttles.has(this.#outward!)) return true
    this.#waiting.add(wake)
    return false
  }

  /** Stops reading the client until every holder has let go. */
  hold(holder: object, held: boolean): void {
    if (held === this.#holds.has(holder) || !this.#open) return
    if (held) this.#holds.add(holder)
    else this.#holds.delete(holder)
    if (this.#holds.size > 0) this.#ws.pause()
    else this.#ws.resume()
  }

  /** Whether nothing, not even part of a message, has come since the last call. */
  silent(): boolean {
    const before = this.#heard
    this.#heard = this.#tcp.bytesRead
    return this.#heard === before && this.#holds.size === 0
  }

  close(reason?: Refusal): void {
    this.#open = false
    for (const timer of this.#throttles.values()) clearTimeout(timer)
    this.#waiting.clear()
    if (reason) dismiss(this.#ws, reason)
    else this.#ws.terminate()
  }

  #receive(frame: Buffer, binary: boolean): void {
    if (!this.#open) return
    if (!binary) return this.#events.refused('bad-frame')
    this.#totals.bytesFromClients += frame.length
    const pause = this.#throttle(this.#inward, frame.length, () => this.hold(this, false))
    if (pause > LONGEST_THROTTLE_MS) return this.#events.refused('limit-bandwidth')
    if (pause > 0) this.hold(this, true)
    this.#events.frame(frame)
  }

  #send(bytes: number, write: (done: () => void) => void): void {
    if (!this.#open) return
    this.#totals.bytesToClients += bytes
    this.#throttle(this.#outward, bytes, () => this.#wake())
    this.#enqueue(bytes, write)
  }

  #enqueue(bytes: number, write: (done: () => void) => void): void {
    this.#queued += bytes + MESSAGE_COST
    write(() => {
      this.#queued -= bytes + MESSAGE_COST
      if (this.#queued < HIGH_WATER) this.#wake()
    })
    if (this.#queued > this.#limits.bufferedBytes + DATA_IN_QUEUE) {
      // Not in the middle of whatever is sending.
      queueMicrotask(() => this.#events.refused('limit-buffer'))
    }
  }

  #throttle(bucket: Bucket | undefined, bytes: number, release: () => void): number {
    const pause = bucket?.borrow(bytes) ?? 0
    if (!bucket || pause === 0) return 0
    if (!this.#throttled) this.#events.throttled()
    this.#throttled = true
    clearTimeout(this.#throttles.get(bucket))
    const timer = setTimeout(() => {
      this.#throttles.delete(bucket)
      release()
    }, pause)
    this.#throttles.set(bucket, timer)
    return pause
  }

  #wake(): void {
    if (this.#waiting.size === 0) return
    const waiting = [...this.#waiting]
    this.#waiting.clear()
    for (const wake of waiting) wake()
  }
}
