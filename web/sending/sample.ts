import { sha256 } from '@noble/hashes/sha2.js'
import { toHex } from '../../shared/bytes.ts'
import { KIB } from '../../shared/limits.ts'
import type { Item } from './item.ts'
import { readAll } from './blocks.ts'

const FILES = 8
const PIECES = 8
const PIECE_BYTES = 4 * KIB

/**
 * A hash of every text, and of pieces from all along the largest files. Names, sizes and times alone
 * would give an old invite to new content: any two texts of one length have the same.
 */
export async function sampleOf(items: Item[]): Promise<string> {
  const texts = items.flatMap((item) => (item.kind === 'text' ? [item.text] : []))
  const pieces = items
    .flatMap((item) => (item.kind === 'file' ? [item.file] : []))
    .sort((a, b) => b.size - a.size)
    .slice(0, FILES)
    .flatMap((file) =>
      Array.from({ length: PIECES }, (_, i) => {
        const start = Math.floor((Math.max(0, file.size - PIECE_BYTES) * i) / (PIECES - 1))
        return file.slice(start, start + PIECE_BYTES)
      }),
    )
  // A file that cannot be read fails when it is sent, under its own name.
  const bytes = await readAll(new Blob([...texts, ...pieces])).catch(() => null)
  return bytes ? toHex(sha256(bytes)) : ''
}
