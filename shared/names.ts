/** Makes a peer's names safe to show and to save. */
import type { Entry } from './transfer/source.ts'

/** What a file system forbids, beyond `/`, control characters and names over 255 bytes. */
export interface NameRules {
  /** Windows's reserved characters, device names and trailing dots. */
  windows: boolean
  /** Names that differ only in case or in Unicode normal form are one name. */
  caseless: boolean
}

export const PORTABLE: NameRules = { windows: true, caseless: true }
export const CASELESS: NameRules = { windows: false, caseless: true }
export const POSIX: NameRules = { windows: false, caseless: false }

export interface PlannedName {
  path: string[]
  renamed: boolean
}

const MAX_BYTES = 255
/** Characters that move a cursor, break a line, reorder the text around them, or are no character. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/i
/** A terminal keeps its partial transfers under such names. */
const OURS = /^\.hyperferry-/i

/** Spells out every character that could do more on a screen than show itself. */
export function inert(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0)
    return code < 256
      ? `\\x${code.toString(16).padStart(2, '0')}`
      : `\\u${code.toString(16).padStart(4, '0')}`
  })
}

/** The start of `path` up to its first name that file managers hide, or null if it has none. */
export function hiddenPart(path: readonly string[]): string[] | null {
  const depth = path.findIndex((name) => name.startsWith('.'))
  return depth < 0 ? null : path.slice(0, depth + 1)
}

interface Folder extends PlannedName {
  /** By the name that was offered. */
  folders: Map<string, Folder>
  /** Each name in use, folded, with the next number to try beside it. */
  taken: Map<string, number>
}

/**
 * Where each entry goes under a destination. Whatever a peer offers, every path stays inside it, is
 * valid under `rules`, and belongs to no other file. The result depends on the arguments alone.
 */
export function planNames(
  entries: readonly Pick<Entry, 'kind' | 'path'>[],
  rules: NameRules,
): PlannedName[] {
  const root = folderAt({ path: [], renamed: false })
  return entries.map(({ kind, path }) => {
    const names = path.length > 0 ? path : ['']
    let folder = root
    for (const name of kind === 'folder' ? names : names.slice(0, -1)) {
      let child = folder.folders.get(name)
      if (!child) folder.folders.set(name, (child = folderAt(claim(folder, name, rules))))
      folder = child
    }
    return kind === 'folder'
      ? { path: folder.path, renamed: folder.renamed }
      : claim(folder, names.at(-1)!, rules)
  })
}

/** `name (n).ext`, cut to the longest name that file systems allow. */
export function numberedName(name: string, n: number): string {
  return fit(name, ` (${n})`)
}

function folderAt(place: PlannedName): Folder {
  return { ...place, folders: new Map(), taken: new Map() }
}

function claim(folder: Folder, offered: string, rules: NameRules): PlannedName {
  const fold = (name: string): string =>
    rules.caseless ? name.normalize('NFD').toLowerCase().toUpperCase() : name
  const safe = safeName(offered, rules)
  let name = safe
  while (folder.taken.has(fold(name))) {
    const n = folder.taken.get(fold(safe))!
    folder.taken.set(fold(safe), n + 1)
    name = numberedName(safe, n)
  }
  folder.taken.set(fold(name), 2)
  return { path: [...folder.path, name], renamed: folder.renamed || name !== offered }
}

function safeName(offered: string, rules: NameRules): string {
  let name = offered.replace(UNPRINTABLE, '_').replaceAll('/', '_')
  if (/^\.{0,2}$/.test(name)) return '_'.repeat(Math.max(1, name.length))
  if (OURS.test(name) || (rules.windows && DEVICE.test(name))) name = `_${name}`
  name = fit(name, '')
  return rules.windows ? name.replace(/[<>:"|?*\\]|[. ]$/g, '_') : name
}

/** Puts `suffix` before the extension, and shortens the stem until the whole fits. */
function fit(name: string, suffix: string): string {
  const extension = /(?<=.)(\.tar)?\.[^.]{1,16}$/u.exec(name)?.[0] ?? ''
  const stem = name.slice(0, name.length - extension.length)
  const ending = suffix + extension
  if (3 * (stem.length + ending.length) <= MAX_BYTES) return stem + ending
  const encoder = new TextEncoder()
  const room = new Uint8Array(MAX_BYTES - encoder.encode(ending).length)
  return stem.slice(0, encoder.encodeInto(stem, room).read) + ending
}
