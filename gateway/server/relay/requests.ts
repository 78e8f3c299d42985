import { FerryError } from '../../../shared/errors.ts'
import { isRefusal, type Refusal } from '../../../shared/relay/codes.ts'
import { type Control, isExtended } from '../../../shared/relay/control.ts'
import { Bucket } from '../../../shared/token-bucket.ts'
import type { RelayOptions } from './options.ts'

/** Counts one client's requests against its limit, and tells it and the metrics of those that fail. */
export class Requests {
  readonly #options: RelayOptions
  readonly #control: Control
  readonly #dismiss: (reason: Refusal) => void
  readonly #rate: Bucket
  #closed = false

  constructor(options: RelayOptions, control: Control, dismiss: (reason: Refusal) => void) {
    this.#options = options
    this.#control = control
    this.#dismiss = dismiss
    this.#rate = new Bucket(options.limits.queriesPerMinute, 60_000)
  }

  /** Counts one request that costs work on the DHT. Throws if there have been too many. */
  spend(): void {
    if (!this.#rate.take()) throw new FerryError('limit-queries')
  }

  /** Counts an error in the metrics, if it is a refusal or a fault of the gateway's. */
  report(error: FerryError): void {
    if (error.code === 'internal') this.#options.onFault?.(error.cause ?? error)
    else if (isRefusal(error.code)) this.#options.onRefusal?.(error.code)
  }

  /** Fails a query or a listen. A stock client can be told of a limit only by a close code. */
  fail(id: number, error: FerryError): void {
    if (this.#closed) return
    if (!isExtended(this.#control) && isRefusal(error.code)) return this.#dismiss(error.code)
    this.report(error)
    this.#control.failed.send({ id, error: error.code })
  }

  close(): void {
    this.#closed = true
  }
}
