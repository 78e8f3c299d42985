import { isText, loneFile } from '../saving/plan.ts'
import type { OfferView } from '../worker/messages.ts'
import type { Picked } from '../saving/way.ts'

declare global {
  interface Window {
    showSaveFilePicker?(options: { suggestedName: string }): Promise<FileSystemFileHandle>
    showDirectoryPicker?(options: { mode: 'readwrite' }): Promise<FileSystemDirectoryHandle>
  }
}

/** What `pickPlace` would ask for. Null if the browser has no such dialog, or for a text. */
export function canPick(offer: OfferView, chosen: number[]): 'file' | 'folder' | null {
  if (isText(offer.entries)) return null
  if (loneFile(offer.entries, chosen) === null) return window.showDirectoryPicker ? 'folder' : null
  return window.showSaveFilePicker ? 'file' : null
}

/** Opens the browser's dialog, so it must be called within a click. Null if that is dismissed. */
export async function pickPlace(offer: OfferView, chosen: number[]): Promise<Picked | null> {
  const index = loneFile(offer.entries, chosen)
  const suggestedName = index === null ? undefined : offer.names[index]?.path.at(-1)
  try {
    const picked =
      suggestedName === undefined
        ? await window.showDirectoryPicker?.({ mode: 'readwrite' })
        : await window.showSaveFilePicker?.({ suggestedName })
    return picked ?? null
  } catch (error) {
    if (error instanceof DOMException && error.name === 'AbortError') return null
    throw error
  }
}
