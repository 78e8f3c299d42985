import { EMPTY } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import type { Position } from '../transfer/sink.ts'
import type { Entry } from '../transfer/source.ts'

/** The entries of an offer that a receiver chose, seen as one run of bytes. */
export class Selection {
  readonly entries: readonly Entry[]
  /** Bit `i % 8` of byte `i / 8` is set if entry `i` is left out. Bytes past its end are zero. */
  readonly skipped: Uint8Array

  constructor(entries: readonly Entry[], skipped: Uint8Array) {
    if (skipped.length > Math.ceil(entries.length / 8))
      throw new FerryError('bad-peer', 'selection')
    this.entries = entries
    this.skipped = new Uint8Array(skipped)
  }

  static all(entries: readonly Entry[]): Selection {
    return new Selection(entries, EMPTY)
  }

  static of(entries: readonly Entry[], chosen: readonly number[]): Selection {
    const wanted = new Set(chosen)
    const skipped = new Uint8Array(Math.ceil(entries.length / 8))
    entries.forEach((_, i) => {
      if (!wanted.has(i)) skipped[i >> 3]! |= 1 << (i & 7)
    })
    return new Selection(entries, skipped.subarray(0, skipped.findLastIndex(Boolean) + 1))
  }

  get chosen(): number[] {
    return [...this.entries.keys()].filter((index) => this.#has(index))
  }

  get isStream(): boolean {
    return this.entries[0]?.size === null
  }

  /** Null for a stream. */
  get total(): number | null {
    return this.isStream ? null : this.bytesBefore(this.startOf(Infinity))
  }

  /** The start of the first chosen entry from `index` on, or the end of the offer. */
  startOf(index: number): Position {
    let next = Math.min(index, this.entries.length)
    while (next < this.entries.length && !this.#has(next)) next++
    return { index: next, offset: 0 }
  }

  /** Whether nothing that was chosen lies before `position`. */
  isStart({ index, offset }: Position): boolean {
    return offset === 0 && index === this.startOf(0).index
  }

  isEnd({ index }: Position): boolean {
    return index >= this.entries.length
  }

  /** Whether a transfer of these entries can stand at `position`. */
  holds({ index, offset }: Position): boolean {
    const entry = this.entries[index]
    if (!entry) return index === this.entries.length && offset === 0
    return this.#has(index) && offset <= (entry.size ?? Infinity)
  }

  /** A stream that has ended counts for nothing here: only its receiver knows its length. */
  bytesBefore({ index, offset }: Position): number {
    let bytes = offset
    for (let i = 0; i < index; i++) if (this.#has(i)) bytes += this.entries[i]!.size ?? 0
    return bytes
  }

  #has(index: number): boolean {
    return ((this.skipped[index >> 3] ?? 0) & (1 << (index & 7))) === 0
  }
}
