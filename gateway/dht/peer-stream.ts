import { FerryError } from '../../shared/errors.ts'
import type { Endpoint } from '../../shared/relay/connection.ts'
import { totalLength } from '../../shared/relay/frames.ts'
import type { SpoolSpace } from './spool.ts'
import { SpoolPump } from './spool-pump.ts'

/** The way to the peer. It reports back through the second group of a peer stream's methods. */
export interface Path {
  write(chunks: Uint8Array[]): void
  /** Resolves to whether everything written has reached the peer. */
  end(): Promise<boolean>
  destroy(): void
  /** So many bytes from the peer have left the spool. */
  taken?(bytes: number): void
}

/** An endpoint that says how much it has room for, and closes with no error if both sides ended. */
export interface Reader extends Omit<Endpoint, 'close'> {
  room(): number
  close(error?: FerryError): void
}

/**
 * Carries one stream's ciphertext between an endpoint and a peer that may be impossible to slow.
 * The peer's end, or its loss, reaches the endpoint only after all that came before it.
 */
export class PeerStream {
  readonly space: SpoolSpace
  readonly #reader: Reader
  readonly #inbox: SpoolPump
  #path: Path | null = null
  #backlog = 0
  #own: 'open' | 'ending' | 'ended' = 'open'
  #peer: 'open' | 'ending' | 'ended' = 'open'
  #loss: FerryError | null = null
  #closed = false

  constructor(space: SpoolSpace, reader: Reader) {
    this.space = space
    this.#reader = reader
    this.#inbox = new SpoolPump(space, {
      room: () => reader.room(),
      take: (chunks) => {
        const bytes = totalLength(chunks)
        reader.receive(chunks)
        this.#path?.taken?.(bytes)
      },
      emptied: () => this.#settle(),
      failed: (error) => this.destroy(error),
    })
  }

  /** Joins two peer streams in memory. Each writer waits for the other's reader. */
  static pair(one: PeerStream, other: PeerStream): void {
    const to = (far: PeerStream): Path => ({
      write: (chunks) => far.arrived(chunks),
      end: () => {
        far.peerEnded()
        return Promise.resolve(true)
      },
      destroy: () => far.lost(),
      taken: (bytes) => far.sent(bytes),
    })
    one.attach(to(other))
    other.attach(to(one))
  }

  /** Bytes that were written and have not moved on. */
  get backlog(): number {
    return this.#backlog
  }

  attach(path: Path): void {
    this.#path = path
  }

  write(chunks: Uint8Array[]): void {
    if (this.#own !== 'open' || this.#closed) return
    this.#backlog += totalLength(chunks)
    if (this.#path) this.#path.write(chunks)
    else this.sent(this.#backlog)
  }

  end(): void {
    if (this.#own !== 'open' || this.#closed) return
    this.#own = 'ending'
    void (this.#path?.end() ?? Promise.resolve(false)).then((ok) => {
      if (this.#closed) return
      this.#own = 'ended'
      this.#reader.delivered(ok)
      this.#settle()
    })
  }

  /** The reader has room again. */
  wake(): void {
    this.#inbox.wake()
  }

  destroy(error?: FerryError): void {
    if (this.#closed) return
    this.#closed = true
    this.#inbox.close()
    this.#detach()
    this.#reader.close(error)
  }

  arrived(chunks: Uint8Array[]): void {
    this.#inbox.push(chunks)
  }

  sent(bytes: number): void {
    if (this.#closed) return
    this.#backlog -= bytes
    this.#reader.credit(bytes)
  }

  peerEnded(): void {
    this.#peer = 'ending'
    this.#settle()
  }

  lost(error = new FerryError('connection-lost')): void {
    if (this.#loss || this.#closed) return
    this.#loss = error
    this.#detach()
    // A writer that is waiting for credit might otherwise never get round to reading.
    if (!this.#inbox.empty) this.sent(this.#backlog)
    this.#settle()
  }

  #detach(): void {
    const path = this.#path
    this.#path = null
    path?.destroy()
  }

  #settle(): void {
    if (!this.#inbox.empty || this.#closed) return
    if (this.#peer === 'ending') {
      this.#peer = 'ended'
      this.#reader.peerEnded()
    }
    if (this.#own === 'ended' && this.#peer === 'ended') this.destroy()
    else if (this.#loss && this.#own !== 'ending') this.destroy(this.#loss)
  }
}
