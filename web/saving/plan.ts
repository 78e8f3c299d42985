import { planNames, PORTABLE } from '../../shared/names.ts'
import type { Position } from '../../shared/transfer/sink.ts'
import type { Entry } from '../../shared/transfer/source.ts'
import { downloadName } from './download-name.ts'

/** A chosen entry, under the path that it is saved by. */
export interface Part extends Entry {
  /** Its index in the offer. */
  index: number
  /** Bytes in the parts before it. */
  start: number
}

/** What a transfer will save. */
export interface Plan {
  /** The name of the download. */
  name: string
  /** The download is a ZIP of the parts, and not the only part itself. */
  zipped: boolean
  parts: Part[]
  /** Bytes in all parts. */
  total: number | null
}

/** A text that is the whole offer is shown, not saved. */
export function isText(entries: readonly Entry[]): boolean {
  return entries.length === 1 && entries[0]?.kind === 'text'
}

/** The index of the one file that was chosen, unless more was, or it comes as part of a folder. */
export function loneFile(entries: readonly Entry[], chosen: number[]): number | null {
  const [index] = chosen
  if (index === undefined || chosen.length > 1) return null
  const { kind, path } = entries[index]!
  return kind === 'folder' || (path.length > 1 && entries.length === 1) ? null : index
}

export function makePlan(
  entries: readonly Entry[],
  names: readonly { path: string[] }[],
  chosen: number[],
  /** For a ZIP of files that are in no one folder. */
  title = 'files',
): Plan {
  let bytes = 0
  const parts = chosen.map((index): Part => {
    const part = { ...entries[index]!, path: names[index]!.path, index, start: bytes }
    bytes += part.size ?? 0
    return part
  })
  const total = parts[0]?.size === null ? null : bytes
  if (loneFile(entries, chosen) !== null) {
    return { name: downloadName(parts[0]!.path.at(-1)!), zipped: false, parts, total }
  }
  const root = parts[0]?.path[0]
  const name = root !== undefined && parts.every(({ path }) => path[0] === root) ? root : title
  const [safe] = planNames([{ kind: 'file', path: [`${name}.zip`] }], PORTABLE)
  return { name: downloadName(safe!.path[0]!), zipped: true, parts, total }
}

/** The plan's first `count` parts, under a name that does not pass for the whole. */
export function firstParts(plan: Plan, count: number): Plan {
  const parts = plan.parts.slice(0, count)
  const total = parts.reduce((sum, { size }) => sum + size!, 0)
  return { name: plan.name.replace(/\.zip$/, '.part.zip'), zipped: plan.zipped, parts, total }
}

/** Where a position falls among the parts: how many are whole, and the bytes before it. */
export function locate(plan: Plan, at: Position): { whole: number; bytes: number } {
  let whole = 0
  for (let end = plan.parts.length; whole < end;) {
    const middle = (whole + end) >>> 1
    if (plan.parts[middle]!.index < at.index) whole = middle + 1
    else end = middle
  }
  const part = plan.parts[whole]
  return { whole, bytes: part ? part.start + at.offset : (plan.total ?? 0) }
}
