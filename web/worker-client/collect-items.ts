import { toFerryError } from '../../shared/errors.ts'
import type { Item } from '../sending/item.ts'
import { inPages } from './short-tasks.ts'

/** From a file or folder input, whose list must be left alone until this resolves. */
export async function itemsFromFiles(files: ArrayLike<File>): Promise<Item[]> {
  const items: Item[] = []
  for await (const page of inPages(files)) {
    for (const file of page) {
      const path = file.webkitRelativePath ? file.webkitRelativePath.split('/') : [file.name]
      items.push({ kind: 'file', path, file })
    }
  }
  return items
}

/**
 * From a drop or a paste: its files and folders, or else its text. Call it within the event, after
 * which the browser empties `transfer`. Rejects with `source-unreadable`.
 */
export async function itemsFromDataTransfer(transfer: DataTransfer): Promise<Item[]> {
  const text = transfer.getData('text/plain')
  const roots = [...transfer.items]
    .filter((item) => item.kind === 'file')
    .map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }))
  if (roots.length === 0) return text ? [{ kind: 'text', text }] : []

  const items: Item[] = []
  try {
    for (const { entry, file } of roots) {
      if (entry?.isDirectory) await walk(entry as FileSystemDirectoryEntry, [entry.name], items)
      else if (file) items.push({ kind: 'file', path: [file.name], file })
    }
  } catch (error) {
    throw toFerryError(error, 'source-unreadable')
  }
  return items
}

async function walk(folder: FileSystemDirectoryEntry, path: string[], into: Item[]): Promise<void> {
  const reader = folder.createReader()
  const before = into.length
  // Each call gives only some of the entries, and none once all have been given.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((...to) => reader.readEntries(...to))
    if (entries.length === 0) break
    const files = entries.filter((entry): entry is FileSystemFileEntry => entry.isFile)
    for await (const page of inPages(files)) {
      into.push(...(await Promise.all(page.map((entry) => fileItem(entry, path)))))
    }
    for (const entry of entries.filter(({ isDirectory }) => isDirectory)) {
      await walk(entry as FileSystemDirectoryEntry, [...path, entry.name], into)
    }
  }
  if (into.length === before) into.push({ kind: 'folder', path })
}

async function fileItem(entry: FileSystemFileEntry, parent: string[]): Promise<Item> {
  const file = await new Promise<File>((...to) => entry.file(...to))
  return { kind: 'file', path: [...parent, entry.name], file }
}
