import { abortable, ignore, withTimeout } from '../async.ts'
import { type ErrorCode, FerryError } from '../errors.ts'
import { KIB, MAX_MESSAGE } from '../limits.ts'
import type { Connection } from '../network.ts'
import { CIPHER_MIN, CIPHER_STEP } from '../relay/frames.ts'
import { CAPABILITY, decodeMessages, encodeMessage, REASONS } from './messages.ts'
import type { Message, MessageType, Reason } from './messages.ts'

const PING_MS = 4000
/** Ticks of `PING_MS` that a read may wait in silence. */
const SILENT_TICKS = 5
/** Small records are gathered into one SecretStream message up to this size. */
const BATCH_BYTES = 64 * KIB
/** How long last words may wait behind file data for a slow reader, and then for an answer. */
const DELIVERY_MS = 10_000
const GOODBYE_MS = 2000

/** Where the other side should hear another word than this side's own. */
const TOLD_AS: Partial<Record<ErrorCode, Reason>> = {
  cancelled: 'peer-cancelled',
  interrupted: 'receiver-left',
  'storage-full': 'peer-storage',
  'storage-failed': 'peer-storage',
  'too-large': 'peer-storage',
}

/** The other side gave up, and said why. */
export class PeerAbort extends FerryError {
  /** It keeps what it has, and may come back. */
  readonly resumable: boolean

  constructor(reason: Reason, resumable: boolean) {
    super(reason)
    this.resumable = resumable
  }
}

/** What a download needs of whoever sends: a channel to the sender, or a parcel that stands in for one. */
export interface Feed extends Pick<Channel, 'send' | 'expect' | 'release' | 'peerCan' | 'signal'> {
  /** It goes on from the middle of a file without checking the part that is held. */
  readonly takesOnTrust?: boolean
  /** Set if it is the sender itself. */
  readonly connection?: Connection
}

/**
 * Typed messages over one connection, with batching and a check for silence. However the connection
 * fails, the error is `connection-lost`.
 */
export class Channel {
  static #count = 0
  readonly connection: Connection
  /** It is on a direct path, and not on the network's. */
  readonly isDirect: boolean
  /** Higher for a connection that opened later. */
  readonly serial = ++Channel.#count
  /** From the other side's greeting. */
  peerCapabilities = 0
  /** Takes the messages that may come between any others. While it is unset, they are dropped. */
  onAside: ((message: Message<'look' | 'thumbnails'>) => void) | undefined
  /** The same, for those that lead to a direct path. */
  onDirect: ((message: Message<'seek' | 'route'>) => void) | undefined
  /** Bytes that have been read. */
  received = 0
  readonly #ended = new AbortController()
  readonly #timer: ReturnType<typeof setInterval>
  #incoming: Iterator<Message, void> = [][Symbol.iterator]()
  /** The frame that is being read, and how many of its messages may still be in use. */
  #lent: { frame: Uint8Array; messages: number } | undefined
  #reading: Promise<Uint8Array | null> | null = null
  #closing: Promise<boolean> | undefined
  #ahead: Promise<Message> | null = null
  #outgoing: Uint8Array[] = []
  #outgoingBytes = 0
  #sentAt = Date.now()
  #superseded = false
  /** Null while nobody is waiting for the other side. */
  #silence: number | null = null

  constructor(connection: Connection, isDirect = false) {
    this.isDirect = isDirect
    this.connection = connection
    this.#timer = setInterval(() => this.#tick(), PING_MS)
  }

  /** Aborts, with the error, once this side has closed the channel or found it dead. */
  get signal(): AbortSignal {
    return this.#ended.signal
  }

  /** Bytes that are held back for the next `send`. */
  get gathered(): number {
    return this.#outgoingBytes
  }

  /** A read is waiting for the other side. */
  get isWaiting(): boolean {
    return this.#reading !== null
  }

  peerCan(capability: keyof typeof CAPABILITY): boolean {
    return (this.peerCapabilities & CAPABILITY[capability]) !== 0
  }

  /** The next message, which must be of one of these types. Throws `PeerAbort` for an abort. */
  async expect<T extends MessageType>(...types: T[]): Promise<Message<T>> {
    const next = this.#ahead ?? this.#read()
    this.#ahead = null
    const message = await next
    if ((types as MessageType[]).includes(message.type)) return message as Message<T>
    throw new FerryError('bad-peer', `${message.type} in place of ${types.join(' or ')}`)
  }

  /** Says that nothing will look again at the message that `expect` gave last. */
  release(): void {
    if (this.#lent) this.#lent.messages--
  }

  /** Waits for something else, but fails as soon as the connection does or the other side aborts. */
  during<T>(promise: Promise<T>): Promise<T> {
    this.#ahead ??= this.#read()
    const waited = abortable(promise, this.signal)
    return Promise.race([waited, this.#ahead.then(() => waited)])
  }

  /** Holds a message back until the next `send`. All that is held must fit in one frame. */
  gather(message: Message): void {
    for (const part of encodeMessage(message)) {
      this.#outgoing.push(part)
      this.#outgoingBytes += part.length
    }
  }

  /** Holds a message back until enough has gathered, or the next `send`. */
  async queue(message: Message): Promise<void> {
    this.gather(message)
    if (this.#outgoingBytes >= BATCH_BYTES) await this.send()
  }

  /** Sends whatever is queued, then these. Resolves when there is room for more. */
  async send(...messages: Message[]): Promise<void> {
    this.signal.throwIfAborted()
    for (const message of messages) this.gather(message)
    if (this.#outgoing.length === 0) return
    if (this.#outgoingBytes >= CIPHER_MIN) this.#pad()
    const parts = this.#outgoing
    this.#outgoing = []
    this.#outgoingBytes = 0
    this.#sentAt = Date.now()
    // A failed write is left for the reader to report, since an abort may still be waiting there.
    await abortable(this.connection.write(...parts).catch(ignore), this.signal)
  }

  /** Tells the other side why this one gives up, unless it knows, and closes. Never rejects. */
  async abort(error: FerryError, resumable = false): Promise<void> {
    if (error instanceof PeerAbort || error.code === 'connection-lost') this.#drop(error)
    const reason = TOLD_AS[error.code] ?? REASONS.find((it) => it === error.code) ?? 'peer-failed'
    // Once the channel has ended, this sends nothing.
    this.send({ type: 'abort', reason, resumable }).catch(ignore)
    await this.close(error)
  }

  /** Drops the connection once a read waits for it. A reader that is busy may have last words to send first. */
  supersede(): void {
    this.#superseded = true
    if (this.isWaiting) this.#drop(new FerryError('connection-lost'))
  }

  /** Ends this side, and waits a little for the other to end too. True if it did. Never rejects. */
  close(error: FerryError = new FerryError('connection-lost')): Promise<boolean> {
    return (this.#closing ??= this.#close(error))
  }

  async #close(error: FerryError): Promise<boolean> {
    if (this.signal.aborted) return false
    this.#stop(error)
    const drained = this.#drain()
    drained.catch(ignore)
    const ended = await withTimeout(this.connection.end(), DELIVERY_MS, () => error)
      .then(() => withTimeout(drained, GOODBYE_MS, () => error))
      .then(
        () => true,
        () => false,
      )
    this.connection.destroy()
    return ended
  }

  async #drain(): Promise<void> {
    let frame = await (this.#reading ?? this.connection.read())
    while (frame) frame = await this.connection.read()
  }

  async #read(): Promise<Message> {
    for (;;) {
      this.signal.throwIfAborted()
      const { value: message } = this.#incoming.next()
      if (!message) this.#incoming = decodeMessages(await this.#frame())
      else if (message.type === 'abort') throw new PeerAbort(message.reason, message.resumable)
      else if (message.type === 'ping') this.#ping()
      else if (message.type === 'look' || message.type === 'thumbnails') this.onAside?.(message)
      else if (message.type === 'seek' || message.type === 'route') this.onDirect?.(message)
      else {
        this.#lent!.messages++
        return message
      }
    }
  }

  async #frame(): Promise<Uint8Array> {
    if (this.#lent?.messages === 0) this.connection.release?.(this.#lent.frame)
    this.#lent = undefined
    if (this.#superseded) this.#drop(new FerryError('connection-lost'))
    this.signal.throwIfAborted()
    this.#silence = 0
    this.#reading = this.connection.read()
    const frame = await abortable(
      this.#reading.catch(() => null),
      this.signal,
    )
    this.#reading = this.#silence = null
    if (!frame) throw new FerryError('connection-lost')
    if (frame.length > MAX_MESSAGE) throw new FerryError('bad-peer', 'message too long')
    this.received += frame.length
    this.#lent = { frame, messages: 0 }
    return frame
  }

  /** A ping takes two bytes, and means nothing amid data. */
  #pad(): void {
    while (this.#outgoingBytes % 2 === 0 && this.#outgoingBytes % CIPHER_STEP !== 0) {
      this.gather({ type: 'ping' })
    }
  }

  /** Counts ticks, not time, so that a tab that was frozen first gets to read what has piled up. */
  #tick(): void {
    if (this.#silence !== null && ++this.#silence > SILENT_TICKS) {
      this.#drop(new FerryError('connection-lost'))
    } else this.#ping()
  }

  /** Also the answer to a ping, so that a side whose timers are throttled still shows that it lives. */
  #ping(): void {
    if (Date.now() - this.#sentAt > PING_MS / 2) this.send({ type: 'ping' }).catch(ignore)
  }

  #stop(error: FerryError): void {
    clearInterval(this.#timer)
    this.#ended.abort(error)
  }

  #drop(error: FerryError): void {
    if (this.signal.aborted) return
    this.#stop(error)
    this.connection.destroy()
  }
}
