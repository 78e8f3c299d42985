import { connect, type Socket } from 'node:net'
import { Bell, ignore } from '../../../shared/async.ts'
import { concat, EMPTY } from '../../../shared/bytes.ts'
import type { Wire, WireReader } from '../../../shared/direct/secure.ts'
import { FerryError } from '../../../shared/errors.ts'
import { KIB } from '../../../shared/limits.ts'
import { Framer } from '../../../shared/relay/frames.ts'

/** What is read while a frame's length is unknown, and so must be copied. */
const HEAD_BYTES = 4 * KIB
/** More than the knock and a handshake's first message. */
const MAX_EARLY_BYTES = KIB

/** A TCP connection: a few bytes by `read`, and from `start` on, frames. */
export class TcpWire implements Wire {
  readonly #socket: Socket
  readonly #framer = new Framer()
  readonly #arrived = new Bell()
  #early = EMPTY
  #reader: WireReader | undefined

  static accept(socket: Socket): TcpWire {
    return new TcpWire((wire) => socket.on('data', (chunk) => wire.#take(chunk)))
  }

  /** Node lets only a dialler choose its buffers. The system then reads straight into each frame. */
  static dial(target: { host: string; port: number }): TcpWire {
    const head = new Uint8Array(HEAD_BYTES)
    return new TcpWire((wire) => {
      const buffer = (): Uint8Array => {
        const { vacancy } = wire.#framer
        return vacancy.length > HEAD_BYTES ? vacancy.subarray(0, -1) : head
      }
      const callback = (length: number, into: Uint8Array): boolean => {
        if (into === head) wire.#take(head.slice(0, length))
        else wire.#framer.filled(length)
        return true
      }
      const onread = { buffer, callback }
      return connect({ ...target, allowHalfOpen: true, noDelay: true, onread })
    })
  }

  private constructor(open: (wire: TcpWire) => Socket) {
    this.#socket = open(this)
      .on('error', ignore)
      .on('end', () => (this.#reader ? this.#reader.peerEnded() : this.destroy()))
      .on('close', () => {
        this.#arrived.ring()
        this.#reader?.lost()
      })
  }

  async read(length: number): Promise<Uint8Array> {
    while (this.#early.length < length) {
      if (this.#socket.destroyed) throw new FerryError('connection-lost')
      await this.#arrived.wait()
    }
    const bytes = this.#early.subarray(0, length)
    this.#early = this.#early.subarray(length)
    return bytes
  }

  start(reader: WireReader): void {
    this.#reader = reader
    if (this.#socket.destroyed) reader.lost()
    else this.#take(this.#early)
  }

  write(frame: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#socket.write(frame, (error) => (error ? reject(error) : resolve()))
    })
  }

  end(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#socket.end((error?: Error) => (error ? reject(error) : resolve()))
    })
  }

  /** A plain close would look to the peer like this side's end, and so like an answer to its last words. */
  destroy(): void {
    const socket = this.#socket
    if (this.#reader && !socket.writableEnded && !socket.destroyed) socket.resetAndDestroy()
    else socket.destroy()
  }

  #take(chunk: Uint8Array): void {
    if (!this.#reader) {
      this.#early = concat(this.#early, chunk)
      return this.#early.length > MAX_EARLY_BYTES ? this.destroy() : this.#arrived.ring()
    }
    const frames: Uint8Array[] = []
    try {
      this.#framer.cut(chunk, (frame) => frames.push(frame))
    } catch {
      return this.destroy()
    }
    if (frames.length > 0) this.#reader.receive(frames)
  }
}
