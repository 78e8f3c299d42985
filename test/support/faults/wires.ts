/** Connections for the in-memory DHT that take time, and whose two ends can fail apart. */
import c from 'compact-encoding'
import { Bell, deferred } from '../../../shared/async.ts'
import { concat, randomBytes, toHex } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import type { DirectTransport } from '../../../shared/network.ts'
import { MemoryDht } from '../memory.ts'
import { after } from './clock.ts'

/** The numbers of docs/protocol.md. */
export const [CLAIM, DATA, END] = [3, 9, 12]

export function recordsOf(message: Uint8Array) {
  const state = c.state(0, message.length, message)
  const records = []
  while (state.start < state.end) {
    const from = state.start
    const [type, length] = [c.uint.decode(state), c.uint.decode(state)]
    state.start += length
    records.push({ type, length, bytes: message.subarray(from, state.start) })
  }
  return records
}

const lost = () => new FerryError('connection-lost')

export interface Line {
  latencyMs: number
  bytesPerMs: number
}

export class End {
  readonly #gone = deferred()
  readonly #bell = new Bell()
  readonly #inbox = []
  readonly closed = this.#gone.promise
  #freeAt = 0
  #ended = false
  other: End
  broken = false
  /** What this end has sent, and will send, is lost. */
  muted = false
  /** While set, what this end has sent waits here. */
  delayed: (() => void)[] | null = null

  constructor(
    readonly wires: Wires,
    readonly line: Line,
    readonly node,
    readonly remotePublicKey: Uint8Array,
    readonly handshakeHash: Uint8Array,
  ) {}

  get isDirect() {
    return this.line !== this.wires
  }

  async read() {
    for (;;) {
      if (this.#inbox[0] === null) return null
      if (this.#inbox.length > 0) return this.#inbox.shift()
      if (this.broken) throw lost()
      await this.#bell.wait()
    }
  }

  async write(...parts: Uint8Array[]) {
    if (this.broken || this.#ended) throw lost()
    const message = this.node.rewrite(concat(...parts))
    const busyMs = message.length / this.line.bytesPerMs
    this.#freeAt = Math.max(this.#freeAt, Date.now()) + busyMs
    this.#carry(() => {
      this.wires.onMessage(this, recordsOf(message))
      this.#pass(() => this.other.#take(message))
    })
    if (busyMs > 1) await after(Math.ceil(this.#freeAt) - Date.now())
  }

  async end() {
    if (this.broken) throw lost()
    this.#ended = true
    const delivered = deferred<boolean>()
    this.#carry(() => (this.other.#take(null), delivered.resolve(true)))
    if (!(await Promise.race([delivered.promise, this.closed]))) throw lost()
  }

  destroy() {
    this.#inbox.length = 0
    this.break()
    this.#carry(() => this.other.break())
  }

  /** This end learns that the connection is gone. */
  break() {
    this.broken = true
    this.#gone.resolve()
    this.#bell.ring()
  }

  /** Delivers what was delayed. */
  resume() {
    const delayed = this.delayed ?? []
    this.delayed = null
    for (const arrive of delayed) this.#pass(arrive)
  }

  #carry(arrive: () => void) {
    const waitMs = Math.max(0, Math.ceil(this.#freeAt) - Date.now()) + this.line.latencyMs
    setTimeout(() => this.#pass(arrive), waitMs)
  }

  #pass(arrive: () => void) {
    if (this.delayed) this.delayed.push(arrive)
    else if (!this.muted) arrive()
  }

  #take(message: Uint8Array | null) {
    if (this.broken) return
    this.#inbox.push(message)
    this.#bell.ring()
  }
}

export class Wires {
  readonly #dht = new MemoryDht()
  /** Gives each process that joins its direct transport, if any. */
  directFor = (_node): DirectTransport | undefined => undefined
  /** Sees each message as it is about to arrive. */
  onMessage = (_from: End, _records: ReturnType<typeof recordsOf>) => {}

  constructor(
    readonly latencyMs: number,
    readonly bytesPerMs: number,
  ) {}

  /** A connection from `node` to the `listener` that has this key. */
  pair(line: Line, node, listener, publicKey: Uint8Array) {
    const handshakeHash = randomBytes(64)
    const near = new End(this, line, node, publicKey, handshakeHash)
    const far = new End(this, line, listener, randomBytes(32), handshakeHash)
    ;[near.other, far.other] = [far, near]
    node.ends.push(near)
    listener.ends.push(far)
    return [near, far]
  }

  /** A Network for one process. */
  join(role: string) {
    const node: any = this.#dht.join()
    return Object.assign(node, {
      role,
      direct: this.directFor(node),
      ends: [] as End[],
      rewrite: (message) => message,
      connect: async ({ publicKey }) => {
        await after(2 * this.latencyMs)
        const listener = this.#dht.listeners.get(toHex(publicKey))
        if (node.status.state !== 'online') throw lost()
        if (listener?.network.status.state !== 'online') throw new FerryError('peer-unreachable')
        const [near, far] = this.pair(this, node, listener.network, publicKey)
        listener.onConnection(far)
        return near
      },
      /** Loses all that is on its way. `told` says which ends learn of it. */
      cut(told: { near: boolean; far: boolean }) {
        for (const end of node.ends.filter((end) => !end.broken)) {
          end.muted = end.other.muted = true
          if (told.near) end.break()
          if (told.far) end.other.break()
        }
      },
      /** Its announcements stay behind, as on a real DHT. */
      leave(noticed: boolean) {
        node.cut({ near: true, far: noticed })
        node.setStatus({ state: 'offline', error: { code: 'connection-lost' } })
      },
    })
  }
}
