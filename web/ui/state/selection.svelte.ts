import type { OfferView } from '../../worker/messages.ts'

/** A file, an empty folder, or a folder with all that is in it. */
export interface Branch {
  /** As it will be saved. */
  name: string
  /** Folders above it. */
  depth: number
  /** The offer's entries at or below it, without folders that hold something. */
  leaves: number[]
}

export interface Tally {
  ticked: number
  files: number
  bytes: number
}

function areSiblings(a: string[], b: string[]): boolean {
  let depth = 0
  while (depth < a.length - 1 && a[depth] === b[depth]) depth++
  return a.length === b.length && depth === a.length - 1
}

/** Which entries of an offer are ticked. Each operation is one pass over the entries it covers. */
export class Selection {
  readonly offer: OfferView
  readonly root: Branch
  readonly #all: number[]
  #ticks: Uint8Array

  constructor(offer: OfferView) {
    const { entries, held } = offer
    const all = (this.#all = entries.map((_, index) => index))
    this.offer = offer
    const parents = this.#parentsOf(all)
    const leaves = all.filter((index) => !this.#isAmong(parents, index))
    this.root = { name: '', depth: -1, leaves }
    const ticks = new Uint8Array(entries.length)
    for (const index of held?.chosen ?? all) ticks[index] = 1
    this.#ticks = $state.raw(ticks)
  }

  /** What `branch` holds, one level down. Nothing, for a file or an empty folder. */
  children({ leaves, depth }: Branch): Branch[] {
    // eslint-disable-next-line svelte/prefer-svelte-reactivity -- never outlives this call
    const byName = new Map<string, Branch>()
    for (const index of leaves) {
      const name = this.offer.names[index]?.path[depth + 1]
      if (name === undefined) continue
      const child = byName.get(name)
      if (child) child.leaves.push(index)
      else byName.set(name, { name, depth: depth + 1, leaves: [index] })
    }
    return [...byName.values()]
  }

  /** Counts the ticked leaves of `branch`. */
  tally({ leaves }: Branch): Tally {
    const ticks = this.#ticks
    const tally = { ticked: 0, files: 0, bytes: 0 }
    for (const index of leaves) {
      const entry = this.offer.entries[index]
      if (!entry || !ticks[index]) continue
      tally.ticked++
      if (entry.kind !== 'folder') tally.files++
      tally.bytes += entry.size ?? 0
    }
    return tally
  }

  /** Whether this browser can save what is ticked, with no place picked for it. */
  get fits(): boolean {
    return this.tally(this.root).bytes <= (this.offer.maxBytes ?? Infinity)
  }

  has(index: number): boolean {
    return this.#ticks[index] === 1
  }

  set({ leaves }: Pick<Branch, 'leaves'>, ticked: boolean): void {
    const ticks = this.#ticks.slice()
    for (const index of leaves) ticks[index] = Number(ticked)
    this.#ticks = ticks
  }

  /** The ticked leaves and the folders above them, ascending. */
  chosen(): number[] {
    const ticks = this.#ticks
    const all = this.#all
    const ticked = this.root.leaves.filter((index) => ticks[index])
    if (ticked.length === this.root.leaves.length) return all
    const parents = this.#parentsOf(ticked)
    const isTicked = new Uint8Array(ticks.length)
    for (const index of ticked) isTicked[index] = 1
    return all.filter((index) => isTicked[index] || this.#isAmong(parents, index))
  }

  #parentsOf(indexes: number[]): ReadonlySet<string> {
    // eslint-disable-next-line svelte/prefer-svelte-reactivity -- never changes once returned
    const parents = new Set<string>()
    let last: string[] = []
    for (const index of indexes) {
      const path = this.offer.names[index]?.path ?? []
      if (areSiblings(path, last)) continue
      last = path
      for (let depth = path.length - 1; depth > 0; depth--) {
        const parent = path.slice(0, depth).join('/')
        if (parents.has(parent)) break
        parents.add(parent)
      }
    }
    return parents
  }

  #isAmong(folders: ReadonlySet<string>, index: number): boolean {
    const { entries, names } = this.offer
    return entries[index]?.kind === 'folder' && folders.has(names[index]?.path.join('/') ?? '')
  }
}
