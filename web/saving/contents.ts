/** Where each file lies in what a transfer left behind, so that one can be opened or saved alone. */
import { timeOf } from '../../shared/transfer/source.ts'
import { zipOffsets } from './output/zip.ts'
import type { Plan } from './plan.ts'

/** A longer list would hold up the page, and nobody would go through it. */
export const MAX_LISTED = 5000

export interface Contents {
  blob: Blob
  files: { name: string; start: number; size: number; mtime: number | undefined }[]
}

/** `blob` is the plan's ZIP if `zipped`, and otherwise its parts one after another. */
export function contentsOf(plan: Plan, blob: Blob, zipped: boolean): Contents | undefined {
  if (plan.parts.length > MAX_LISTED) return undefined
  const starts = zipped ? zipOffsets(plan.parts) : plan.parts.map(({ start }) => start)
  const files = plan.parts.flatMap((part, nth) => {
    if (part.kind === 'folder') return []
    const size = part.size ?? blob.size
    return [{ name: part.path.at(-1)!, start: starts[nth]!, size, mtime: timeOf(part) }]
  })
  return { blob, files }
}
