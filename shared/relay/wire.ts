import c from 'compact-encoding'
import type { default as Protomux, FrameStream, Message } from 'protomux'
import { FerryError } from '../errors.ts'
import { ContainedMux } from './internals.ts'

const CHANNEL_OPEN = 1
const CHANNEL_REJECT = 2
const MAX_CHANNEL_FRAMES = 8

/** Protomux over a WebSocket's messages. Frames are handled in the call that brings them. */
export class Wire {
  readonly mux: Protomux
  readonly #onFault: (error: Error) => void
  #onFrame!: (frame: Uint8Array) => void
  #onClose: (() => void)[] = []
  #sealed = false
  #closed = false
  #channelFrames = 0

  constructor(
    send: (frame: Uint8Array) => void,
    onFault: (error: Error) => void,
    alloc?: (length: number) => Uint8Array,
  ) {
    this.#onFault = onFault
    const on = (event: string, listener: (frame: Uint8Array) => void): FrameStream => {
      if (event === 'data') this.#onFrame = listener
      if (event === 'close' && !this.#sealed) this.#onClose.push(listener as () => void)
      return stream
    }
    const stream: FrameStream = {
      destroyed: false,
      on,
      once: on,
      off: () => stream,
      setMaxListeners: () => stream,
      write: (frame) => {
        if (!this.#closed) send(frame)
        return true
      },
      // With no error, this is the relay package's watchdog, which takes a busy link for a dead one.
      destroy: (error) => error && onFault(error),
    }
    this.mux = new ContainedMux(stream, { alloc })
  }

  /**
   * Call once the channels exist. From here on the relay package adds a close listener for each
   * query, server and stream, and removes none. They are dropped: their owners release them.
   */
  seal(): void {
    this.#sealed = true
  }

  receive(frame: Uint8Array): void {
    if (this.#closed) return
    if (this.#allows(frame)) this.#onFrame(frame)
    else this.#onFault(new FerryError('bad-frame'))
  }

  close(): void {
    this.#closed = true
    for (const listener of this.#onClose.splice(0)) listener()
  }

  /** Protomux bounds neither its channels nor the nesting of batches, and neither side batches. */
  #allows(frame: Uint8Array): boolean {
    try {
      const state = c.state(0, frame.length, frame)
      if (c.uint.decode(state) !== 0) return true
      const type = c.uint.decode(state)
      if (type !== CHANNEL_OPEN && type !== CHANNEL_REJECT) return false
      return ++this.#channelFrames <= MAX_CHANNEL_FRAMES
    } catch {
      return false
    }
  }
}

/** Sees each arriving message first. It goes on to its usual handler only if `pass` is called. */
export function onReceive<T>(
  message: Message<T>,
  handler: (value: T, pass: () => void) => void,
): void {
  const usual = message.onmessage
  message.onmessage = (value) => handler(value, () => void usual(value))
}

/** Sees each departing message, and may change it in place. */
export function onSend<T>(message: Message<T>, handler: (value: T) => void): void {
  const usual = message.send
  message.send = (value) => {
    handler(value)
    return usual(value)
  }
}
