/** Which part of a shelf holds which chunk. */
import { toHex } from '../../shared/bytes.ts'
import { SEALED_BYTES, type Section } from '../../shared/parcel/chunks.ts'
import type { Run } from './record.ts'

/** About 4 MiB: few enough requests to a bucket, and little to hold in memory. */
export const PART_CHUNKS = 16
export const PART_BYTES = PART_CHUNKS * SEALED_BYTES

export function partName(run: Run, section: Section, nth: number): string {
  return `${toHex(run.name)}-${section}-${nth}`
}

/** Where a chunk lies, and how many follow it there at most. The last run has the other sections whole. */
export function locate(
  runs: Run[],
  section: Section,
  index: number,
): { name: string; offset: number; chunks: number } {
  const at =
    section === 'content' ? runs.findLastIndex(({ from }) => from <= index) : runs.length - 1
  const run = runs[at]!
  const within = section === 'content' ? index - run.from : index
  return {
    name: partName(run, section, Math.floor(within / PART_CHUNKS)),
    offset: (within % PART_CHUNKS) * SEALED_BYTES,
    chunks: Math.min(
      PART_CHUNKS - (within % PART_CHUNKS),
      (runs[at + 1]?.from ?? Infinity) - index,
    ),
  }
}

/** The full chunks of content that lie on the shelf with no gap, and the runs and parts that hold them. */
export function extentOf(
  runs: Run[],
  sizes: Map<string, number>,
): { chunks: number; runs: Run[]; names: Set<string> } {
  const extent = { chunks: 0, runs: [] as Run[], names: new Set<string>() }
  for (const [at, run] of runs.entries()) {
    if (run.from !== extent.chunks) break
    const end = runs[at + 1]?.from ?? Infinity
    for (let nth = 0, count = PART_CHUNKS; count === PART_CHUNKS && extent.chunks < end; nth++) {
      const name = partName(run, 'content', nth)
      count = Math.floor((sizes.get(name) ?? 0) / SEALED_BYTES)
      if (count > 0) extent.names.add(name)
      extent.chunks = Math.min(end, extent.chunks + count)
    }
    if (extent.chunks > run.from) extent.runs.push(run)
  }
  return extent
}
