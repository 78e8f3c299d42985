import { type FerryError, toFerryError } from '../../shared/errors.ts'
import { Spool, type SpoolSpace } from './spool.ts'

export interface Drain {
  /** The most bytes that it would take now. After 0, it calls `wake` when there is room again. */
  room(): number
  take(chunks: Uint8Array[]): void
  emptied(): void
  failed(error: FerryError): void
}

/**
 * Moves a spool's bytes on as fast as a drain takes them. It does so once in a turn of the event
 * loop, which merges what arrived in that turn and gives every stream its share.
 */
export class SpoolPump {
  readonly #spool: Spool
  readonly #drain: Drain
  #turn: NodeJS.Immediate | undefined
  #closed = false

  constructor(space: SpoolSpace, drain: Drain) {
    this.#spool = new Spool(space)
    this.#drain = drain
  }

  get empty(): boolean {
    return this.#spool.size === 0
  }

  push(chunks: Uint8Array[]): void {
    if (this.#closed) return
    this.#guarded(() => this.#spool.push(chunks))
    this.wake()
  }

  wake(): void {
    if (this.empty) return
    this.#turn ??= setImmediate(() => {
      this.#turn = undefined
      this.#guarded(() => this.#move())
    })
  }

  close(): void {
    this.#closed = true
    clearImmediate(this.#turn)
    this.#spool.clear()
  }

  #move(): void {
    const room = this.#drain.room()
    if (room <= 0) return
    this.#drain.take(this.#spool.take(room))
    if (this.empty) this.#drain.emptied()
    else this.wake()
  }

  #guarded(work: () => void): void {
    try {
      work()
    } catch (error) {
      this.close()
      this.#drain.failed(toFerryError(error))
    }
  }
}
