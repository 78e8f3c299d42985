/** How a share's list changes when more files are chosen for it. */
import { inOrder, type Item, keyOf } from './item.ts'

/** Phones give many photos one name, so only the same name, size and time make a file the same. */
export function withAdded(items: Item[], added: Item[]): Item[] {
  const idOf = (item: Item): string =>
    item.kind === 'file' ? `${sizedKey(item)}\0${item.file.lastModified}` : keyOf(item)
  const present = new Set(items.map(idOf))
  return inOrder([...items, ...added.filter((item) => !present.has(idOf(item)))])
}

/** The same offer, read through the files that were chosen again. Null if none of them is in it. */
export function withRechosen(items: Item[], again: Item[]): Item[] | null {
  const fresh = new Map(again.map((item) => [item.kind === 'file' && sizedName(item), item]))
  const changed = items.map((item) => {
    const match = item.kind === 'file' && fresh.get(sizedName(item))
    if (!match || match.kind !== 'file') return item
    return { ...item, file: match.file, mtime: item.mtime ?? item.file.lastModified }
  })
  return changed.some((item, index) => item !== items[index]) ? changed : null
}

function sizedKey(item: Item & { kind: 'file' }): string {
  return `${keyOf(item)}\0${item.file.size}`
}

function sizedName({ path, file }: Item & { kind: 'file' }): string {
  return `${path.at(-1)}\0${file.size}`
}
