import { join } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import { KIB } from '../../shared/limits.ts'
import { SlotJournal } from '../../shared/transfer/journal.ts'
import type { Journal, Position, Sink } from '../../shared/transfer/sink.ts'
import { BLOCK_BYTES, storageError, storing } from './output.ts'
import { locate, type Plan } from './plan.ts'
import type { Stage, SyncFile } from './stage.ts'

/** Where staged data goes from here. */
export interface Exits {
  /** A sink that needs no quota, or null if there is none. */
  overflow(): Sink | null
  /** Saves the whole. `replay` writes it to a sink; true if the stage must outlast the transfer. */
  save(replay: (sink: Sink) => Promise<void>): Promise<boolean>
}

/** Writes shorter than this are gathered first. */
const GATHER_BYTES = 64 * KIB

/**
 * Stages all chosen entries in one file, where they survive a reload. If the quota runs out, it
 * passes what it holds to another sink, and the rest of the transfer after it.
 */
export class StagedSink implements Sink {
  readonly journal: Journal
  readonly #stage: Stage
  readonly #plan: Plan
  readonly #exits: Exits
  readonly #data: SyncFile
  /** Bytes in the file, and after them those that are still to be written to it. */
  #stored = 0
  #pending: Uint8Array[] = []
  #pendingBytes = 0
  #whole = 0
  #overflow: Sink | null = null

  private constructor(stage: Stage, plan: Plan, exits: Exits, data: SyncFile, slots: SlotJournal) {
    this.#stage = stage
    this.#plan = plan
    this.#exits = exits
    this.#data = data
    this.journal = {
      save: (record) => this.#flush(() => slots.save(record)),
      read: (index, offset, length) =>
        storing(() => this.#read(locate(plan, { index, offset }).bytes, length)),
    }
  }

  static async open(stage: Stage, plan: Plan, exits: Exits): Promise<StagedSink> {
    const [data, journal] = await Promise.all([stage.open('data'), stage.open('journal')])
    return new StagedSink(stage, plan, exits, data, new SlotJournal(journal))
  }

  async seek(at: Position): Promise<boolean> {
    await this.#flush()
    if (this.#overflow) return this.#overflow.seek(at)
    return storing(() => {
      const { whole, bytes } = locate(this.#plan, at)
      if (bytes > this.#data.handle.getSize()) return false
      this.#data.handle.truncate(bytes)
      this.#stored = bytes
      this.#whole = whole
      return true
    })
  }

  async write(index: number, chunk: Uint8Array): Promise<void> {
    if (this.#overflow) return this.#overflow.write(index, chunk)
    this.#pending.push(chunk)
    this.#pendingBytes += chunk.length
    if (this.#pendingBytes >= GATHER_BYTES) await this.#flush()
  }

  async endEntry(index: number): Promise<void> {
    this.#whole++
    await this.#overflow?.endEntry(index)
  }

  async finish(): Promise<void> {
    await this.#flush()
    if (this.#overflow) await this.#overflow.finish()
    else if (await storing(() => this.#exits.save((sink) => this.#replay(sink)))) return
    await this.#stage.clear()
  }

  async abort(keep: boolean): Promise<void> {
    await this.#overflow?.abort(keep)
    if (!keep) await this.#stage.clear()
  }

  /** Stores what is pending, then runs `after`. From an overflow on, the stage is left as it is. */
  async #flush(after?: () => void): Promise<void> {
    if (this.#overflow) return
    try {
      if (this.#pendingBytes > 0) {
        const bytes = this.#pending.length === 1 ? this.#pending[0]! : join(this.#pending)
        this.#stored += this.#data.write(bytes, this.#stored)
        this.#pending = []
        this.#pendingBytes = 0
      }
      after?.()
    } catch (cause) {
      const error = storageError(cause)
      this.#overflow = error.code === 'storage-full' ? this.#exits.overflow() : null
      if (!this.#overflow) throw error
      await this.#replay(this.#overflow)
    }
  }

  /** Gives `sink` every call that brought this one to where it is. */
  async #replay(sink: Sink): Promise<void> {
    const held = this.#stored + this.#pendingBytes
    const buffer = new Uint8Array(BLOCK_BYTES)
    let block: Uint8Array = buffer.subarray(0, 0)
    let at = 0
    for (const [n, part] of this.#plan.parts.slice(0, this.#whole + 1).entries()) {
      for (const end = Math.min(held, part.start + (part.size ?? held)); at < end;) {
        if (block.length === 0) {
          block =
            at < this.#stored
              ? this.#read(at, Math.min(BLOCK_BYTES, this.#stored - at), buffer)
              : join(this.#pending)
        }
        const piece = block.subarray(0, end - at)
        // The sinks of this folder copy what they are given, so the buffer can be used again.
        await sink.write(part.index, piece)
        block = block.subarray(piece.length)
        at += piece.length
      }
      if (n < this.#whole) await sink.endEntry(part.index)
    }
  }

  #read(at: number, length: number, buffer: Uint8Array = new Uint8Array(length)): Uint8Array {
    const bytes = buffer.subarray(0, length)
    if (this.#data.read(bytes, at) !== length)
      throw new FerryError('storage-failed', 'data is missing')
    return bytes
  }
}
