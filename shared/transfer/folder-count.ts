import type { Entry } from './source.ts'

/** Counts the distinct folders of an offer, those that paths only imply included. */
export class FolderCount {
  /** Each folder's number, by its parent's number and its name. */
  readonly #folders = new Map<string, number>()

  get count(): number {
    return this.#folders.size
  }

  add({ kind, path }: Entry): void {
    let parent = 0
    for (const name of kind === 'folder' ? path : path.slice(0, -1)) {
      const key = `${parent}/${name}`
      parent = this.#folders.get(key) ?? this.#folders.size + 1
      this.#folders.set(key, parent)
    }
  }
}
