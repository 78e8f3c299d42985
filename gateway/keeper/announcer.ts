import { abortable, Bell, ignore, sleep } from '../../shared/async.ts'
import { fromHex } from '../../shared/bytes.ts'
import { parcelTopic } from '../../shared/parcel/proofs.ts'
import type { Parcels } from './parcels.ts'

/** DHT nodes forget an announcement after about 20 minutes. */
const ROUND_MS = 15 * 60_000
const AT_ONCE = 8
/** Between two announcements of one worker, so that a start with many parcels leaves time to serve. */
const REST_MS = 10
const RETRY_MS = 2000

/** Announces every parcel on its own topic, a few at a time, and those that are being left first. */
export class Announcer {
  readonly #parcels: Parcels
  readonly #announce: (topic: Uint8Array) => Promise<void>
  readonly #signal: AbortSignal
  readonly #urgent = new Set<string>()
  readonly #waiting = new Set<string>()
  readonly #added = new Bell()

  constructor(
    parcels: Parcels,
    announce: (topic: Uint8Array) => Promise<void>,
    signal: AbortSignal,
  ) {
    this.#parcels = parcels
    this.#announce = announce
    this.#signal = signal
    for (let n = 0; n < AT_ONCE; n++) this.#work().catch(ignore)
    this.#repeat().catch(ignore)
  }

  get backlog(): number {
    return this.#urgent.size + this.#waiting.size
  }

  add(id: string, urgent = false): void {
    if (urgent) this.#waiting.delete(id)
    ;(urgent ? this.#urgent : this.#waiting).add(id)
    this.#added.ring()
  }

  /** Announces them all again, as is due after sleep or a change of address. */
  renew(): void {
    for (const id of this.#parcels.summaries.keys()) this.add(id)
  }

  async #repeat(): Promise<never> {
    for (;;) await sleep(ROUND_MS, this.#signal).then(() => this.renew())
  }

  async #work(): Promise<never> {
    for (;;) {
      const queue = this.#urgent.size > 0 ? this.#urgent : this.#waiting
      const [id] = queue
      if (id === undefined) {
        await abortable(this.#added.wait(), this.#signal)
        continue
      }
      queue.delete(id)
      if (!this.#parcels.summaries.has(id)) continue
      const restMs = await this.#announce(parcelTopic(fromHex(id))).then(
        () => REST_MS,
        () => (queue.add(id), RETRY_MS),
      )
      await sleep(restMs, this.#signal)
    }
  }
}
