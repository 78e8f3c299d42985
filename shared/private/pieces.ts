/** Reads the chosen entries of a source in order, a piece at a time. */
import { ignore } from '../async.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { MIB } from '../limits.ts'
import { STAGGER } from '../relay/scratch.ts'
import type { Position } from '../transfer/sink.ts'
import type { Source } from '../transfer/source.ts'
import { FULL_FRAME } from './frame-size.ts'
import type { Selection } from './selection.ts'

const READ_AHEAD_BYTES = MIB
const READ_AHEAD_COUNT = 32

export interface Piece {
  index: number
  /** Unless the piece is its entry's last, they are good only until the next is asked for. */
  bytes: Uint8Array
  last: boolean
}

interface Read extends Position {
  length: number
  bytes: Promise<Uint8Array>
  spare: Uint8Array | undefined
}

type Reading = [selection: Selection, from: Position, read: Source['read'], length: () => number]

/** `length` gives the most for each piece, up to `FULL_FRAME`. */
export function piecesOf(...reading: Reading): AsyncGenerator<Piece> {
  return reading[0].isStream ? streamPieces(...reading) : filePieces(...reading)
}

/** Read ahead, so that the disk works while the cipher does. */
async function* filePieces(...[selection, from, read, most]: Reading): AsyncGenerator<Piece> {
  const ahead: Read[] = []
  // A fresh buffer for each read would keep Node's collector busy.
  const spares: Uint8Array[] = []
  let aheadBytes = 0
  let next = from
  for (;;) {
    while (
      !selection.isEnd(next) &&
      ahead.length < READ_AHEAD_COUNT &&
      aheadBytes < READ_AHEAD_BYTES
    ) {
      const { index, offset } = next
      const size = selection.entries[index]!.size!
      // Aligned, so that few reads straddle two of a source's own blocks.
      const step = most()
      const length = Math.min(size - offset, step - (offset % step))
      const spare =
        length === FULL_FRAME && offset + length < size
          ? (spares.pop() ?? new Uint8Array(STAGGER.read + FULL_FRAME).subarray(STAGGER.read))
          : undefined
      const bytes = read(index, offset, length, spare)
      bytes.catch(ignore)
      ahead.push({ index, offset, length, bytes, spare })
      aheadBytes += length
      next =
        offset + length < size ? { index, offset: offset + length } : selection.startOf(index + 1)
    }
    const piece = ahead.shift()
    if (!piece) return
    aheadBytes -= piece.length
    const bytes = await piece.bytes
    if (bytes.length !== piece.length) throw new FerryError('source-changed')
    const { index, offset, length } = piece
    yield { index, bytes, last: offset + length === selection.entries[index]!.size }
    if (piece.spare) spares.push(piece.spare)
  }
}

/** A stream's bytes as they come, since where it ends is not known in advance. */
async function* streamPieces(...[selection, from, read, most]: Reading): AsyncGenerator<Piece> {
  for (let offset = from.offset, last = selection.isEnd(from); !last;) {
    const bytes = await read(from.index, offset, most())
    offset += bytes.length
    last = bytes.length === 0
    yield { index: from.index, bytes, last }
  }
}

/** Reads as a source does, but knows folders, and names every failure. */
export function readerOf(source: Source, { entries }: Selection): Source['read'] {
  return async (index, offset, length, spare) => {
    if (entries[index]!.kind === 'folder') return new Uint8Array(0)
    try {
      return await source.read(index, offset, length, spare)
    } catch (error) {
      throw toFerryError(error, 'source-unreadable')
    }
  }
}
