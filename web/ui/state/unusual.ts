/** Finds the hidden paths and programs in an offer. */
import { hiddenPart } from '../../../shared/names.ts'
import type { OfferView } from '../../worker/messages.ts'

/** A browser cannot mark a file as executable, and Windows goes by the name alone. */
const RUNNABLE = /\.(exe|com|scr|msi|bat|cmd|ps1|vbs|lnk|jar|apk|sh|command|desktop|appimage)$/i

/** One entry, or a hidden folder that stands for several. */
export interface Unusual {
  path: string[]
  entries: number
}

/** What a person must see before accepting, by the paths that it would be saved under. */
export function unusualIn({
  entries,
  names,
}: Pick<OfferView, 'entries' | 'names'>): Record<'hidden' | 'executable', Unusual[]> {
  const hidden = new Map<string, Unusual>()
  const executable: Unusual[] = []
  for (const [index, { path }] of names.entries()) {
    const entry = entries[index]
    if (entry?.kind !== 'folder' && (entry?.executable || RUNNABLE.test(path.at(-1) ?? ''))) {
      executable.push({ path, entries: 1 })
    }
    const part = hiddenPart(path)
    if (!part) continue
    const key = part.join('/')
    const earlier = hidden.get(key)
    hidden.set(key, earlier ? { path: part, entries: earlier.entries + 1 } : { path, entries: 1 })
  }
  return { hidden: [...hidden.values()], executable }
}
