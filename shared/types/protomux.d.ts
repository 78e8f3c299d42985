declare module 'protomux' {
  import type { Encoder } from 'compact-encoding'

  export interface Message<T> {
    /** Its number on its channel. */
    readonly type: number
    onmessage: (value: T) => unknown
    send: (value: T) => boolean
  }

  export interface Channel {
    readonly opened: boolean
    /** The number that begins each frame that this side sends on it. */
    readonly _localId: number
    readonly messages: Message<unknown>[]
    addMessage<T>(options: { encoding: Encoder<T> }): Message<T>
    open(): void
  }

  /** As much of a stream of whole frames as Protomux and the relay package use. */
  export interface FrameStream {
    readonly destroyed: boolean
    on(event: string, listener: (frame: Uint8Array) => void): this
    once(event: string, listener: () => void): this
    off(): this
    setMaxListeners(): this
    write(frame: Uint8Array): boolean
    destroy(error?: Error): void
  }

  export default class Protomux {
    constructor(stream: FrameStream, options: { alloc?: (length: number) => Uint8Array })
    createChannel(options: { protocol: string; onclose?: () => void }): Channel
    getLastChannel(options: { protocol: string }): Channel
    destroy(error: Error): void
    protected _safeDestroy(error: Error): void
  }
}
