/** Writes parts into a ZIP, with each one's CRC ahead of its data wherever that can be done. */
import { createCRC32, type IHasher } from 'hash-wasm'
import { MIB } from '../../../shared/limits.ts'
import type { Part, Plan } from '../plan.ts'
import type { PartWriter } from './forward-sink.ts'
import { type Amendment, BlockWriter, type Output } from './output.ts'
import { ZipLayout } from './zip.ts'

/** A part of up to this size waits in memory until its CRC is known. */
const HELD_BYTES = 16 * MIB

/** Gives the CRC of a large part, before that is written. */
export interface KnownChecksums {
  of(part: Part): Promise<number>
}

export function isLarge({ size }: Part): boolean {
  return size === null || size > HELD_BYTES
}

export function crcOf(hasher: IHasher): number {
  return parseInt(hasher.digest('hex'), 16)
}

/**
 * A large part's CRC comes from `checksums`, or else is put into its header at the end. Only where the
 * output cannot go back does it follow the data.
 */
export async function zipWriter(
  plan: Plan,
  output: Output,
  checksums?: KnownChecksums,
): Promise<PartWriter> {
  const file = new BlockWriter(output, null)
  const zip = new ZipLayout()
  const hasher = await createCRC32()
  const amendments: Amendment[] = []
  const room = plan.parts.reduce((most, it) => (isLarge(it) ? most : Math.max(most, it.size!)), 0)
  const held = new Uint8Array(room)
  /** How much of the present part is held. Null for a large one. */
  let filled: number | null = null
  let known: number | undefined

  return {
    async begin(part) {
      hasher.init()
      filled = isLarge(part) ? null : 0
      known = filled === null ? await checksums?.of(part) : undefined
      if (filled === null) await file.write(zip.begin(part, known ?? (output.amend && 0)))
    },
    async write(bytes) {
      if (known === undefined) hasher.update(bytes)
      if (filled === null) return file.write(bytes)
      held.set(bytes, filled)
      filled += bytes.length
    },
    async end(part) {
      const crc = known ?? crcOf(hasher)
      if (filled !== null) {
        await file.write(zip.begin(part, crc))
        await file.write(held.subarray(0, filled))
      } else if (known === undefined && output.amend) amendments.push(zip.amendment(crc))
      await file.write(zip.end(part, crc))
    },
    async close() {
      for (const bytes of zip.close()) await file.write(bytes)
      await file.close(amendments)
    },
    abort: () => file.abort(),
  }
}
