import { FerryError } from '../../../shared/errors.ts'
import type { Entry } from '../../../shared/transfer/source.ts'
import type { Row } from './listing.ts'

/**
 * The entries that `--only` names. A pattern is compared with whole names at any depth, and takes
 * all that is inside a folder.
 */
export function chooseByPatterns(entries: readonly Entry[], patterns: string[]): number[] {
  const picked = new Set<number>()
  for (const pattern of patterns) {
    const parts = pattern
      .normalize()
      .split('/')
      .filter((part) => part !== '' && part !== '.')
    const matches = entries.flatMap(({ path }, index) => (contains(path, parts) ? [index] : []))
    if (matches.length === 0)
      throw new FerryError('usage', `nothing in the share matches --only ${pattern}`)
    for (const index of matches) picked.add(index)
  }
  return withFolders(entries, picked)
}

/** The entries of the rows that an answer such as `1, 3-5` names, or null if it is no such answer. */
export function chooseByNumbers(
  entries: readonly Entry[],
  rows: Row[],
  answer: string,
): number[] | null {
  const picked = new Set<number>()
  for (const range of answer
    .replace(/\s*\p{Pd}\s*/gu, '-')
    .split(/[\s,]+/)
    .filter(Boolean)) {
    const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? []
    if (!(1 <= Number(from) && Number(from) <= Number(to) && Number(to) <= rows.length)) return null
    for (const row of rows.slice(Number(from) - 1, Number(to)))
      for (const index of row.indexes) picked.add(index)
  }
  return picked.size > 0 ? withFolders(entries, picked) : null
}

/** Adds the entries of the folders above what was picked, which carry their times. */
function withFolders(entries: readonly Entry[], picked: Set<number>): number[] {
  const above = new Set<string>()
  for (const index of picked) {
    const { path } = entries[index]!
    for (let n = 1; n < path.length; n++) above.add(path.slice(0, n).join('/'))
  }
  return entries.flatMap(({ kind, path }, index) =>
    picked.has(index) || (kind === 'folder' && above.has(path.join('/'))) ? [index] : [],
  )
}

function contains(path: string[], parts: string[]): boolean {
  return path.some((_, start) =>
    parts.every(
      (part, n) => start + n < path.length && matches(part, path[start + n]!.normalize()),
    ),
  )
}

/** Goes back only to the last `*`, so no name that a peer offers can make it slow. */
function matches(pattern: string, name: string): boolean {
  const [wanted, text] = [[...pattern], [...name]]
  let star: { after: number; at: number } | undefined
  let w = 0
  for (let t = 0; t < text.length;) {
    if (wanted[w] === '*') star = { after: ++w, at: t }
    else if (wanted[w] === '?' || wanted[w] === text[t]) [w, t] = [w + 1, t + 1]
    else if (star) [w, t] = [star.after, ++star.at]
    else return false
  }
  return wanted.slice(w).every((character) => character === '*')
}
