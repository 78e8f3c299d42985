import { MAX_ROWS } from './listing.ts'
import { grouped } from './units.ts'

/** The hashes of one transfer's files, as `b3sum` prints them. */
export class HashList {
  readonly #limit: number
  readonly #indexes = new Set<number>()
  /** Only those that may be shown are kept. */
  #hashes = new Map<number, string>()

  constructor(all = false) {
    this.#limit = all ? Infinity : MAX_ROWS
  }

  set(index: number, hash: string): void {
    this.#indexes.add(index)
    this.#hashes.set(index, hash)
    if (this.#hashes.size > 4 * this.#limit) this.#hashes = new Map(this.#first())
  }

  lines(nameOf: (index: number) => string): string[] {
    const lines = this.#first().map(([index, hash]) => {
      const name = nameOf(index)
      const escaped = name.replaceAll('\\', '\\\\').replaceAll('\n', '\\n')
      return `${escaped === name ? '' : '\\'}${hash}  ${escaped}`
    })
    const rest = this.#indexes.size - lines.length
    if (rest > 0) lines.push(`  and ${grouped(rest)} more; --hashes lists all`)
    return lines
  }

  #first(): [number, string][] {
    return [...this.#hashes].sort(([a], [b]) => a - b).slice(0, this.#limit)
  }
}
