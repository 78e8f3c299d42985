import { type Deferred, deferred } from '../../shared/async.ts'
import type { Wire, WireReader } from '../../shared/direct/secure.ts'
import { FerryError } from '../../shared/errors.ts'
import { Framer } from '../../shared/relay/frames.ts'
import { freeBuffer } from '../free-buffer.ts'
import type { FromPeer, ToPeer } from './messages.ts'

/** Only a handshake's first message can come before there is a reader. */
const MAX_EARLY = 4

/** The worker's end of a data channel that the main thread holds. */
export class ChannelWire implements Wire {
  readonly #port: MessagePort
  readonly #framer = new Framer()
  readonly #described = deferred<string>()
  readonly #opened = deferred()
  readonly #closed = deferred()
  readonly #early: ArrayBuffer[] = []
  #room: Deferred<void> | undefined
  #reader: WireReader | undefined
  #gone = false

  constructor(port: MessagePort) {
    this.#port = port
    port.onmessage = ({ data }: MessageEvent<FromPeer>) => this.#take(data)
  }

  /** This side's SDP. */
  get described(): Promise<string> {
    return this.#described.promise
  }

  get opened(): Promise<void> {
    return this.#opened.promise
  }

  get closed(): Promise<void> {
    return this.#closed.promise
  }

  /** Gives it the other side's SDP. */
  meet(sdp: string): void {
    this.#tell({ sdp })
  }

  start(reader: WireReader): void {
    this.#reader = reader
    if (this.#gone) reader.lost()
    for (const buffer of this.#early.splice(0)) this.#take(buffer)
  }

  write(frame: Uint8Array): Promise<void> {
    const { buffer } = new Uint8Array(frame)
    return this.#send(buffer, buffer)
  }

  end(): Promise<void> {
    return this.#send('end')
  }

  destroy(): void {
    if (this.#gone) return
    this.#gone = true
    this.#tell('close')
    this.#port.close()
    const error = new FerryError('connection-lost')
    for (const awaited of [this.#described, this.#opened, this.#room]) awaited?.reject(error)
    this.#closed.resolve()
    this.#reader?.lost()
  }

  #tell(message: ToPeer, ...transfer: Transferable[]): void {
    this.#port.postMessage(message, transfer)
  }

  #send(message: ToPeer, ...transfer: Transferable[]): Promise<void> {
    if (this.#gone) return Promise.reject(new FerryError('connection-lost'))
    this.#tell(message, ...transfer)
    return (this.#room = deferred()).promise
  }

  #take(message: FromPeer): void {
    if (message === 'open') this.#opened.resolve()
    else if (message === 'room') this.#room?.resolve()
    else if (message === 'end') this.#reader?.peerEnded()
    else if (message === 'lost') this.destroy()
    else if ('sdp' in message) this.#described.resolve(message.sdp)
    else if (this.#reader) this.#cut(message, this.#reader)
    else if (this.#early.push(message) > MAX_EARLY) this.destroy()
  }

  #cut(buffer: ArrayBuffer, reader: WireReader): void {
    const frames: Uint8Array[] = []
    try {
      this.#framer.cut(new Uint8Array(buffer), (frame) => frames.push(frame))
    } catch {
      return this.destroy()
    }
    if (frames.every((frame) => frame.buffer !== buffer)) freeBuffer(buffer)
    if (frames.length > 0) reader.receive(frames)
  }
}
