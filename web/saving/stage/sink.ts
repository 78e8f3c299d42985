import { FerryError } from '../../../shared/errors.ts'
import { SlotJournal } from '../../../shared/transfer/journal.ts'
import type { Journal, Position, Sink } from '../../../shared/transfer/sink.ts'
import { StageChecksums } from './checksums.ts'
import { DataFile } from './data-file.ts'
import { storing } from '../output/output.ts'
import type { KnownChecksums } from '../output/zip-writer.ts'
import { locate, type Plan } from '../plan.ts'
import { Replay } from './replay.ts'
import { trueCause } from './write-failure.ts'
import type { Stage, SyncFile } from '../../records/stage.ts'

/** Where staged data goes from here. */
export interface Exits {
  /** A sink to follow the stage while it fills, or null if saving is to wait for the end. */
  alongside?(): Sink | null
  /** Called once that sink has finished. True if the stage must outlast the transfer. */
  followed?(): Promise<boolean>
  /** Whether `save` will leave the stage's data as the only copy, and so must flush it. */
  leavesOnlyCopy?(): boolean
  /** Keeps the stage, which now holds only the first `count` parts. False if it cannot. */
  keepFirst?(count: number): Promise<boolean>
  /** A sink that needs no quota, or null if there is none. */
  overflow(): Sink | null
  /** Saves the whole. `replay` writes it to a sink; true if the stage must outlast the transfer. */
  save(replay: (sink: Sink) => Promise<void>, checksums: KnownChecksums): Promise<boolean>
}

/**
 * Stages all chosen entries in one file, where they survive a reload. Creating a file for each would
 * cost far more than writing a small one. A second sink may follow it,
 * and neither slows the transfer nor fails it. If a write fails, it passes what it holds to
 * that sink or another, and the rest of the transfer after it.
 */
export class StagedSink implements Sink {
  readonly copies = true
  readonly journal: Journal
  readonly #stage: Stage
  readonly #plan: Plan
  readonly #exits: Exits
  readonly #data: DataFile
  readonly #checksums: StageChecksums
  #whole = 0
  #follower: Replay | null = null
  #overflow: Sink | null = null
  /** Since the overflow, if there is one. */
  #mended = false

  private constructor(stage: Stage, plan: Plan, exits: Exits, data: SyncFile, slots: SlotJournal) {
    this.#stage = stage
    this.#plan = plan
    this.#exits = exits
    this.#data = new DataFile(data, plan.total)
    this.#checksums = new StageChecksums(this.#data)
    this.journal = {
      save: (record) => this.#flush(() => slots.save(record)),
      read: (index, offset, length, spare) => {
        const into = spare?.subarray(0, length) ?? new Uint8Array(length)
        return storing(() => this.#data.read(locate(plan, { index, offset }).bytes, into))
      },
      mend: (index, offset, bytes) => this.#mend(locate(plan, { index, offset }).bytes, bytes),
    }
  }

  static async open(stage: Stage, plan: Plan, exits: Exits): Promise<StagedSink> {
    const [data, journal] = await Promise.all([stage.open('data'), stage.open('journal')])
    return new StagedSink(stage, plan, exits, data, new SlotJournal(journal))
  }

  async seek(at: Position): Promise<boolean> {
    await this.#flush()
    if (await this.#overflow?.seek(at)) return true
    // An overflow cannot go back, so the stage takes over again.
    await this.#overflow?.abort(false)
    this.#overflow = null
    // It may have been given bytes that are about to be dropped.
    await this.#dismiss(this.#follower)
    return storing(() => {
      const { whole, bytes } = locate(this.#plan, at)
      // Where a stream of unknown length ended, only the file can say.
      const ended = this.#plan.total === null && whole > 0
      if (!this.#data.truncate(ended ? undefined : bytes)) return false
      this.#whole = whole
      this.#checksums.forget()
      const sink = this.#exits.alongside?.() ?? null
      this.#follower = sink && this.#replayTo(sink)
      return true
    })
  }

  async write(index: number, chunk: Uint8Array): Promise<void> {
    const part = this.#plan.parts[this.#whole]
    // A sink that takes the data as it comes works out its own.
    if (part && this.#plan.zipped && !this.#follower && !this.#overflow) {
      await this.#checksums.note(part, this.#data.length - part.start, chunk)
    }
    for (let rest = chunk; ; await this.#flush()) {
      if (this.#overflow) return this.#overflow.write(index, rest)
      rest = this.#data.append(rest)
      if (rest.length === 0) return
    }
  }

  async endEntry(index: number): Promise<void> {
    if (this.#overflow) await this.#overflow.endEntry(index)
    else this.#whole++
  }

  async finish(): Promise<void> {
    await this.#flush()
    // The overflow began with the damaged bytes. A resume will begin with the mended ones.
    if (this.#overflow && this.#mended) throw new FerryError('storage-full')
    if (this.#overflow) await this.#overflow.finish()
    else if (await storing(() => this.#save())) return
    await this.#stage.clear()
  }

  async keepWhole(indexes: number[]): Promise<boolean> {
    await this.#flush()
    if (this.#overflow || !this.#exits.keepFirst) return false
    await this.#dismiss(this.#follower)
    const end = this.#plan.parts[indexes.length]?.start
    return storing(() => this.#data.truncate(end) && this.#exits.keepFirst!(indexes.length))
  }

  async abort(keep: boolean): Promise<void> {
    await this.#dismiss(this.#follower)
    await this.#overflow?.abort(keep)
    if (!keep) await this.#stage.clear()
  }

  /** True if the stage must outlast the transfer. */
  async #save(): Promise<boolean> {
    if (await this.#awaitFollower((sink) => sink.finish())) return this.#exits.followed?.() ?? false
    return this.#exits.save((sink) => this.#replayTo(sink).catchUp(), this.#checksums)
  }

  async #mend(at: number, bytes: Uint8Array): Promise<void> {
    this.#mended = true
    this.#checksums.forget()
    await this.#dismiss(this.#follower)
    await storing(() => this.#data.overwrite(at, bytes))
  }

  /** The follower, once it has caught up and done `then`. Null if there is none, or it failed. */
  async #awaitFollower(then?: (sink: Sink) => Promise<void>): Promise<Replay | null> {
    const follower = this.#follower
    try {
      await follower?.catchUp().then(() => then?.(follower.sink))
      return follower
    } catch {
      await this.#dismiss(follower)
      return null
    }
  }

  async #dismiss(follower: Replay | null): Promise<void> {
    if (follower !== this.#follower) return
    this.#follower = null
    await follower?.stop()
  }

  /** Stores what is gathered, then runs `after`. From an overflow on, the stage is left as it is. */
  async #flush(after?: () => void): Promise<void> {
    if (this.#overflow) return
    const follower = this.#follower
    try {
      this.#data.flush()
      after?.()
      if (!follower && this.#exits.leavesOnlyCopy?.()) this.#data.keepUp()
      follower?.catchUp().catch(() => this.#dismiss(follower))
    } catch (cause) {
      await this.#spill(cause)
    }
  }

  /** Leaves the stage for the follower's sink, or for another if that has failed. */
  async #spill(cause: unknown): Promise<void> {
    const follower = await this.#awaitFollower()
    this.#follower = null
    this.#overflow = follower?.sink ?? this.#exits.overflow()
    if (!this.#overflow) throw await trueCause(cause)
    this.#mended = false
    if (!follower) await this.#replayTo(this.#overflow).catchUp()
  }

  #replayTo(sink: Sink): Replay {
    return new Replay(this.#plan, { data: this.#data, whole: () => this.#whole }, sink)
  }
}
