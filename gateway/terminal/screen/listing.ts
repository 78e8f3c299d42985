/** Shows an offer as numbered rows, folded into folders if it is long. */
import type { PlannedName } from '../../../shared/names.ts'
import type { Entry } from '../../../shared/transfer/source.ts'
import { counted, formatSize, grouped, totalSize } from './units.ts'

/** Lines of one list that are shown before the rest is summed up. */
export const MAX_ROWS = 30

/** A numbered line of the list: a file, or a folder with all that is in it. */
export interface Row {
  label: string
  indexes: number[]
}

/** A row for each file if they are few; otherwise whole folders, as deep down as still fits. */
export function rowsOf(entries: readonly Entry[], chosen: readonly number[]): Row[] {
  let rows: Row[] = []
  const deepest = chosen.reduce((most, index) => Math.max(most, entries[index]!.path.length), 0)
  for (let depth = 1; depth <= deepest; depth++) {
    const finer = rowsAt(entries, chosen, depth)
    if (finer.length > MAX_ROWS && rows.length > 1) break
    rows = finer
  }
  return rows
}

function rowsAt(entries: readonly Entry[], chosen: readonly number[], depth: number): Row[] {
  const parents = new Set<string>()
  const rows = new Map<string | number, Row>()
  for (const index of chosen) {
    const { kind, path } = entries[index]!
    const shown = path.slice(0, depth)
    for (let n = 1; n < shown.length; n++) parents.add(`${shown.slice(0, n).join('/')}/`)
    const isFolder = kind === 'folder' || path.length > depth
    const label = shown.join('/') + (isFolder ? '/' : '')
    const key = isFolder ? label : index
    if (!rows.has(key)) rows.set(key, { label, indexes: [] })
    rows.get(key)!.indexes.push(index)
  }
  return [...rows.values()].filter(({ label }) => !parents.has(label))
}

export function describeRows(entries: readonly Entry[], rows: Row[], limit = MAX_ROWS): string[] {
  const width = String(Math.min(limit, rows.length)).length
  return capped(rows, limit, ({ label, indexes }, n) => {
    const files = indexes.map((index) => entries[index]!).filter(({ kind }) => kind !== 'folder')
    const holds = label.endsWith('/')
      ? ` (${files.length ? counted(files.length, 'file') : 'empty'})`
      : ''
    return `${String(n + 1).padStart(width)}  ${formatSize(totalSize(files)).padStart(9)}  ${label}${holds}`
  })
}

/** One line for each name that changes, not for everything inside a folder whose name does. */
export function describeRenames(
  entries: readonly Entry[],
  names: PlannedName[],
  chosen: readonly number[],
  limit = MAX_ROWS,
): string[] {
  const lines = new Set<string>()
  for (const index of chosen) {
    const { path, renamed } = names[index]!
    const offered = entries[index]!.path
    const depth = path.findLastIndex((name, n) => name !== offered[n]) + 1
    if (renamed)
      lines.add(
        `renamed: ${offered.slice(0, depth).join('/')} -> ${path.slice(0, depth).join('/')}`,
      )
  }
  return capped([...lines], limit, (line) => line)
}

export function capped<T>(
  items: T[],
  limit: number,
  line: (item: T, n: number) => string,
): string[] {
  const rest = items.length - limit
  const lines = [
    ...items.slice(0, limit).map(line),
    ...(rest > 0 ? [`and ${grouped(rest)} more`] : []),
  ]
  return lines.map((text) => `    ${text}`)
}
