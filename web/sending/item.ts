/** Something chosen to be sent. Only the `File` handle crosses the main thread, never its bytes. */
export type Item =
  /** `mtime` is set if the file was chosen again, and is to be offered as it was at first. */
  | { kind: 'file'; path: string[]; file: File; mtime?: number }
  | { kind: 'folder'; path: string[] }
  | { kind: 'text'; text: string }

export type FileItem = Exclude<Item, { kind: 'text' }>

function keyOf(item: Item): string {
  return item.kind === 'text' ? '' : item.path.join('\0')
}

/** Phones give many photos one name, so only the same name, size and time make a file the same. */
export function identityOf(item: Item): string {
  const { size = 0, lastModified = 0 } = item.kind === 'file' ? item.file : {}
  return `${keyOf(item)}\0${size}\0${lastModified}`
}

/** Sorted, so that the same files make the same offer in whatever order a browser lists them. */
export function inOrder(items: Item[]): Item[] {
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    .map(({ item }) => item)
}
