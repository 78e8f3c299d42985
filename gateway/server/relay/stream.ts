import { EventEmitter } from 'node:events'
import { FerryError } from '../../../shared/errors.ts'
import { KIB } from '../../../shared/limits.ts'
import { type Control, isExtended, STREAM_WINDOW } from '../../../shared/relay/control.ts'
import { Creditor } from '../../../shared/relay/credit.ts'
import { MAX_FRAME, totalLength } from '../../../shared/relay/frames.ts'
import { PeerStream } from '../../dht/peer-stream.ts'
import type { Quota, SpoolSpace } from '../../dht/spool.ts'
import type { ClientSocket } from './socket.ts'

/** A client may begin a message while it has any credit, and its cipher's header is not counted. */
const OVERDRAFT = MAX_FRAME + KIB
const NOT_FOUND = 'PEER_NOT_FOUND: Peer not found'
const NOT_CONNECTED = 'PEER_CONNECTION_FAILED: Could not connect to peer'

/** What the streams of one client have in common. */
export interface StreamParts {
  control: Control
  socket: Pick<ClientSocket, 'hasRoom' | 'hold'>
  space: SpoolSpace
  /** What a window draws on to widen, and how wide it may get. */
  widening: Quota
  widest: number
  /** The most stream data for one message. */
  messageBytes: () => number
  report: (error: FerryError) => void
}

/** One connection of a client's, in the shape of the stream that the relay package expects. */
export class Stream extends EventEmitter {
  readonly peerStream: PeerStream
  /** The package sends these two to the client. */
  handshakeId = 0
  remotePublicKey: Uint8Array | undefined
  /** The gateway's alias, once the client has been told that the stream is open. */
  alias: number | undefined
  readonly #parts: StreamParts
  readonly #wake = (): void => this.peerStream.wake()
  readonly #creditor: Creditor
  #window = STREAM_WINDOW

  constructor(parts: StreamParts) {
    super()
    this.#parts = parts
    const { control, socket, space, widening, widest, messageBytes, report } = parts
    this.#creditor = new Creditor(
      (bytes) => control.credit.send({ stream: this.alias!, bytes }),
      (by) => this.#creditor.window + by <= widest && widening.take(by),
    )
    this.peerStream = new PeerStream(space, {
      room: () => (this.#window > 0 && socket.hasRoom(this.#wake) ? messageBytes() : 0),
      receive: (chunks) => {
        if (isExtended(control)) this.#window -= totalLength(chunks)
        this.emit('data', chunks)
      },
      peerEnded: () => this.emit('end'),
      credit: (bytes) => this.#credit(bytes),
      delivered: (ok) => control.delivered.send({ stream: this.alias!, ok }),
      close: (error) => {
        socket.hold(this, false)
        widening.give(this.#creditor.window - STREAM_WINDOW)
        if (error) report(error)
        // The package sends an error's message to the client, and nothing for a plain close.
        if (error && this.listenerCount('error') > 0)
          this.emit('error', new Error(wording(error, control)))
        this.emit('close')
      },
    })
  }

  write(chunk: Uint8Array): void {
    this.#mustBeOpen()
    // A small chunk would keep the whole of its WebSocket message in memory.
    const own = 2 * chunk.length < chunk.buffer.byteLength ? new Uint8Array(chunk) : chunk
    this.peerStream.write([own])
    const { backlog } = this.peerStream
    if (!isExtended(this.#parts.control)) this.#parts.socket.hold(this, backlog > STREAM_WINDOW)
    else if (backlog > this.#creditor.window + OVERDRAFT) {
      this.peerStream.destroy(new FerryError('limit-buffer'))
    }
  }

  end(): void {
    this.#mustBeOpen()
    this.peerStream.end()
  }

  destroy(): void {
    this.peerStream.destroy()
  }

  grant(bytes: number): void {
    this.#window += bytes
    this.peerStream.wake()
  }

  #credit(bytes: number): void {
    if (isExtended(this.#parts.control)) this.#creditor.moved(bytes)
    else this.#parts.socket.hold(this, this.peerStream.backlog > STREAM_WINDOW)
  }

  #mustBeOpen(): void {
    if (this.alias === undefined) throw new FerryError('bad-frame')
  }
}

/** A stock client that cannot connect is told so in HyperDHT's words, which its callers may match. */
function wording({ code, info }: FerryError, control: Control): string {
  if (code !== 'peer-unreachable' || isExtended(control)) return code
  return info.detail === NOT_FOUND ? NOT_FOUND : NOT_CONNECTED
}
