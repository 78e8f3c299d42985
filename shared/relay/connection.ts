import type SecretStream from '@hyperswarm/secret-stream'
import { Bell, deferred, ignore } from '../async.ts'
import { concat } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { KIB, MAX_MESSAGE } from '../limits.ts'
import type { Connection } from '../network.ts'
import { STREAM_WINDOW } from './control.ts'
import { Creditor } from './credit.ts'
import { FRAME_OVERHEAD, Framer, totalLength } from './frames.ts'
import { type Free, BufferTally } from './buffer-tally.ts'

/** Holds a path through NATs open, and lets UDX notice a peer that has vanished. */
const KEEP_ALIVE_MS = 5000
/** A gateway sizes its messages by the credit that comes back, so a slow link returns it in small steps. */
const SLOW_CREDIT_STEP = 16 * KIB
const SLOW_CREDIT_MS = 100

/**
 * Decrypts a frame in the stream's place, into a new buffer. With null, at once or later, it has
 * changed nothing and leaves the frame to the stream. It never rejects, and has one call at a time.
 */
export type Opener = (frame: Uint8Array) => Promise<Uint8Array | null> | null
/** Gives some of a stream's work to a faster cipher that answers later. */
export type Offload = (secret: SecretStream) => Opener

/** The end of a stream of ciphertext, as its carrier sees it. */
export interface Endpoint {
  /** No more than a window beyond the credit that the endpoint has returned. */
  receive(chunks: Uint8Array[]): void
  /** The peer has ended its side, and all that it wrote has been passed to `receive`. */
  peerEnded(): void
  /** So many of the bytes that were written have moved on. */
  credit(bytes: number): void
  /** Whether all that was written before the end reached the peer. */
  delivered(ok: boolean): void
  close(error: FerryError): void
}

/**
 * A SecretStream with flow control. Writes leave by its raw stream. What arrives is handed to it a
 * frame at a time and taken out at once, as a stream that is destroyed drops whatever it holds.
 */
export class SecretConnection implements Connection, Endpoint {
  readonly remotePublicKey: Uint8Array
  readonly handshakeHash: Uint8Array
  readonly #secret: SecretStream
  readonly #creditor: Creditor
  readonly #tally: BufferTally | undefined
  readonly #opener: Opener | undefined
  readonly #framer = new Framer()
  readonly #readable = new Bell()
  readonly #writable = new Bell()
  readonly #delivery = deferred()
  readonly #gone = deferred()
  readonly #keepAlive: ReturnType<typeof setInterval>
  /** What has happened while the SecretStream was not ready, or a frame was with the opener. */
  #early: (() => void)[] | null = []
  /** Messages to read, as two stacks, since shifting a long array is slow. */
  #newer: Uint8Array[] = []
  #older: Uint8Array[] = []
  #outbox: Uint8Array[] = []
  #window = STREAM_WINDOW
  #encrypting = false
  #wroteLately = false
  #own: 'open' | 'ending' | 'ended' | 'delivered' = 'open'
  #peerEnded = false
  #error: FerryError | null = null

  constructor(
    secret: SecretStream,
    returnCredit: (bytes: number) => void,
    free?: Free,
    opener?: Opener,
  ) {
    this.remotePublicKey = new Uint8Array(secret.remotePublicKey)
    this.handshakeHash = new Uint8Array(secret.handshakeHash)
    this.#secret = secret
    this.#creditor = new Creditor(returnCredit)
    this.#tally = free && new BufferTally(free)
    this.#opener = opener
    this.#keepAlive = setInterval(() => this.#stayAlive(), KEEP_ALIVE_MS)
    secret.on('error', ignore)
    secret.on('drain', () => {
      this.#encrypting = false
      this.#flush()
    })
    void secret.opened.then(() => this.#catchUp())
  }

  get closed(): Promise<void> {
    return this.#gone.promise
  }

  async read(): Promise<Uint8Array | null> {
    for (;;) {
      if (this.#older.length === 0) [this.#older, this.#newer] = [this.#newer.reverse(), []]
      const message = this.#older.pop()
      if (message) {
        this.#consumed(message.length + FRAME_OVERHEAD)
        return message
      }
      if (this.#peerEnded) return null
      if (this.#error) throw this.#error
      await this.#readable.wait()
    }
  }

  release(message: Uint8Array): void {
    this.#tally?.release(message)
  }

  async write(...parts: Uint8Array[]): Promise<void> {
    if (this.#error) throw this.#error
    if (this.#own !== 'open') throw new FerryError('usage', 'a write after the end')
    if (totalLength(parts) > MAX_MESSAGE) throw new FerryError('usage', 'a message is too long')
    if (this.#hasRoom()) this.#send(parts)
    else this.#outbox.push(concat(...parts))
    await this.#room()
  }

  end(): Promise<void> {
    if (this.#own === 'open') {
      this.#own = 'ending'
      this.#flush()
    }
    return this.#delivery.promise
  }

  destroy(): void {
    this.#newer = []
    this.#older = []
    this.#peerEnded = false
    this.#stop(new FerryError('connection-lost'))
  }

  receive(chunks: Uint8Array[]): void {
    this.#inTurn(() => {
      const frames: Uint8Array[] = []
      let fault: unknown
      try {
        for (const chunk of chunks) this.#framer.cut(chunk, (frame) => frames.push(frame))
      } catch (error) {
        fault = error
      }
      for (const frame of frames) this.#tally?.add(frame)
      for (const frame of frames) this.#inTurn(() => this.#open(frame))
      if (fault) this.close(toFerryError(fault, 'bad-peer'))
    })
  }

  peerEnded(): void {
    this.#inTurn(() => {
      if (this.#framer.midFrame) return this.#stop(new FerryError('connection-lost'))
      this.#peerEnded = true
      this.#readable.ring()
      if (this.#own === 'delivered') this.#stop(new FerryError('connection-lost'))
    })
  }

  credit(bytes: number): void {
    this.#window += bytes
    this.#flush()
  }

  delivered(ok: boolean): void {
    if (!ok) return this.#delivery.reject(new FerryError('connection-lost'))
    this.#own = 'delivered'
    this.#delivery.resolve()
    if (this.#peerEnded) this.#stop(new FerryError('connection-lost'))
  }

  close(error: FerryError): void {
    this.#inTurn(() => this.#stop(error))
  }

  #inTurn(event: () => void): void {
    if (this.#early) this.#early.push(() => this.#inTurn(event))
    else if (!this.#error) event()
  }

  #catchUp(): void {
    const early = this.#early ?? []
    this.#early = null
    for (const event of early) event()
  }

  #open(frame: Uint8Array): void {
    const opening = this.#opener?.(frame)
    if (!opening) return this.#decrypt(frame)
    this.#early = []
    void opening.then((message) => {
      if (this.#error) return this.#catchUp()
      if (message) {
        this.#tally?.release(frame)
        this.#tally?.add(message)
        this.#offer(message)
      } else this.#decrypt(frame)
      this.#catchUp()
    })
  }

  /** In place, so that the message takes the frame's place in the tally. */
  #decrypt(frame: Uint8Array): void {
    this.#secret.rawStream.emit('data', frame)
    if (this.#secret.destroying) return this.#stop(new FerryError('corrupt'))
    const message = this.#secret.read()
    if (message?.length) this.#offer(message)
    else this.#consumed(frame.length)
  }

  #offer(message: Uint8Array): void {
    this.#newer.push(message)
    this.#readable.ring()
  }

  #consumed(bytes: number): void {
    if (this.#error) return
    this.#creditor.moved(bytes)
    this.#creditor.settle(SLOW_CREDIT_STEP, SLOW_CREDIT_MS)
  }

  #canSend(): boolean {
    return this.#window > 0 && !this.#encrypting && !this.#error
  }

  #hasRoom(): boolean {
    return this.#canSend() && this.#outbox.length === 0
  }

  async #room(): Promise<void> {
    while (!this.#hasRoom()) {
      if (this.#own !== 'open' && this.#own !== 'ending') return
      if (this.#error) throw this.#error
      await this.#writable.wait()
    }
  }

  #send(parts: Uint8Array[]): void {
    const message = this.#secret.alloc(totalLength(parts))
    let offset = 0
    for (const part of parts) {
      message.set(part, offset)
      offset += part.length
    }
    this.#window -= message.length + FRAME_OVERHEAD
    this.#wroteLately = true
    this.#encrypting = !this.#secret.write(message)
  }

  #flush(): void {
    while (this.#outbox.length > 0 && this.#canSend()) this.#send([this.#outbox.shift()!])
    if (this.#own === 'ending' && this.#outbox.length === 0 && !this.#error) {
      this.#own = 'ended'
      this.#secret.end()
    }
    this.#writable.ring()
  }

  #stayAlive(): void {
    if (!this.#wroteLately && this.#own === 'open' && this.#hasRoom()) this.#send([])
    this.#wroteLately = false
  }

  #stop(error: FerryError): void {
    if (this.#error) return this.#readable.ring()
    this.#error = error
    this.#outbox = []
    clearInterval(this.#keepAlive)
    this.#secret.destroy()
    this.#delivery.reject(error)
    this.#gone.resolve()
    this.#readable.ring()
    this.#writable.ring()
  }
}
