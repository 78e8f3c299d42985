import { FerryError } from '../errors.ts'
import { MAX_STRANGERS } from '../limits.ts'
import type { Connection } from '../network.ts'
import { Channel } from './channel.ts'

/** The open connections of one share. */
export class Connections {
  readonly #served = new Map<Channel, Promise<void>>()
  /** Those that have yet to claim a place, oldest first. */
  readonly #strangers = new Set<Channel>()

  /** `serve` never rejects. */
  add(opened: Connection | Channel, serve: (channel: Channel) => Promise<void>): void {
    // The oldest gives way, so that idle strangers cannot keep a receiver out.
    const [oldest] = this.#strangers
    if (oldest && this.#strangers.size >= MAX_STRANGERS) {
      this.#strangers.delete(oldest)
      void oldest.abort(new FerryError('connection-lost'))
    }
    const channel = opened instanceof Channel ? opened : new Channel(opened)
    this.#strangers.add(channel)
    const ended = serve(channel).then(() => {
      this.#strangers.delete(channel)
      this.#served.delete(channel)
    })
    this.#served.set(channel, ended)
  }

  /** It has said who it is. */
  know(channel: Channel): void {
    this.#strangers.delete(channel)
  }

  /** Resolves once all have ended. */
  async abort(error: FerryError): Promise<void> {
    for (const channel of this.#served.keys()) void channel.abort(error)
    await Promise.all(this.#served.values())
  }
}
