/** How a share's list changes when more files are chosen for it. */
import { identityOf, inOrder, type Item } from './item.ts'

export function withAdded(items: Item[], added: Item[]): Item[] {
  const present = new Set(items.map(identityOf))
  return inOrder([...items, ...added.filter((item) => !present.has(identityOf(item)))])
}

/**
 * The same offer, read through the files that were chosen again. A dialog gives no folders, so only
 * the `refused` path, or a name and size that no other file has, says which file is which. Null if
 * the refused one is not among them.
 */
export function withRechosen(items: Item[], again: Item[], refused: string): Item[] | null {
  const [before, after] = [bySizedName(items), bySizedName(again)]
  let found = false
  const changed = items.map((item) => {
    if (item.kind !== 'file') return item
    const isRefused = !found && item.path.join('/') === refused
    const [match, ...twins] = after.get(sizedName(item)) ?? []
    const plain = isRefused || before.get(sizedName(item))!.length === 1
    if (!match || twins.length > 0 || !plain) return item
    found ||= isRefused
    return { ...item, file: match, mtime: item.mtime ?? item.file.lastModified }
  })
  return found ? changed : null
}

function bySizedName(items: Item[]): Map<string, File[]> {
  const files = new Map<string, File[]>()
  for (const item of items) {
    if (item.kind !== 'file') continue
    if (!files.get(sizedName(item))?.push(item.file)) files.set(sizedName(item), [item.file])
  }
  return files
}

function sizedName({ path, file }: Item & { kind: 'file' }): string {
  return `${path.at(-1)}\0${file.size}`
}
