import type { Position, Sink } from '../../../shared/transfer/sink.ts'
import { storing } from './output.ts'
import { locate, type Part, type Plan } from '../plan.ts'

/** Takes each part of a plan in turn. */
export interface PartWriter {
  begin(part: Part): Promise<void>
  /** Keeps no reference to `bytes`. */
  write(bytes: Uint8Array): Promise<void>
  end(part: Part): Promise<void>
  close(): Promise<void>
  /** Whether the parts that are whole do stay. */
  readonly keepsWhole?: boolean
  /** With `keep`, parts that are whole may stay. Never rejects. */
  abort(keep: boolean): Promise<void>
}

/** A sink for places that cannot go back. It opens its writer when there is something to write. */
export class ForwardSink implements Sink {
  readonly copies = true
  readonly #plan: Plan
  readonly #open: () => Promise<PartWriter>
  #writer: PartWriter | undefined
  #whole = 0
  #bytes = 0
  #begun = false

  constructor(plan: Plan, open: () => Promise<PartWriter>) {
    this.#plan = plan
    this.#open = open
  }

  seek(at: Position): Promise<boolean> {
    const { whole, bytes } = locate(this.#plan, at)
    return Promise.resolve(whole === this.#whole && bytes === this.#bytes)
  }

  write(_index: number, chunk: Uint8Array): Promise<void> {
    return storing(async () => {
      await (await this.#inPart()).write(chunk)
      this.#bytes += chunk.length
    })
  }

  endEntry(): Promise<void> {
    return storing(async () => {
      await (await this.#inPart()).end(this.#plan.parts[this.#whole]!)
      this.#whole++
      this.#begun = false
    })
  }

  finish(): Promise<void> {
    return storing(() => this.#writer?.close())
  }

  async keepWhole(): Promise<boolean> {
    if (!this.#writer?.keepsWhole) return false
    await this.#writer.abort(true)
    return true
  }

  async abort(keep: boolean): Promise<void> {
    await this.#writer?.abort(keep)
  }

  async #inPart(): Promise<PartWriter> {
    this.#writer ??= await this.#open()
    if (!this.#begun) await this.#writer.begin(this.#plan.parts[this.#whole]!)
    this.#begun = true
    return this.#writer
  }
}
