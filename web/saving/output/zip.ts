import { concat, EMPTY, utf8 } from '../../../shared/bytes.ts'
import type { Entry } from '../../../shared/transfer/source.ts'

// Section numbers are those of PKWARE's APPNOTE.TXT. Entries are stored, not compressed, so the
// length of an archive is known before its first byte, for `Content-Length`. That, and writing it a
// piece at a time as data arrives, is why this is no library.

/** A 16- or 32-bit field that holds its largest value defers to a ZIP64 record (4.4.1.4). */
const MAX_16 = 0xffff
const MAX_32 = 0xffff_ffff
const VERSION = 45
const MADE_ON_UNIX = 3 << 8
/** The CRC follows the data (bit 3), and the name is UTF-8 (bit 11). */
const FLAGS = (1 << 3) | (1 << 11)

type Field = [bytes: 1 | 2 | 4 | 8, value: number]

/** Lays out a ZIP, entry by entry. The caller puts each entry's data between `begin` and `end`. */
export class ZipLayout {
  readonly #directory: Uint8Array[] = []
  readonly #now = Date.now()
  #offset = 0
  #headerBytes = 0

  /** The local file header (4.3.7). */
  begin(entry: Entry): Uint8Array {
    const large = isLarge(entry)
    const size = large ? MAX_32 : 0
    const name = nameOf(entry)
    const extra = concat(this.#timestamp(entry), zip64(large ? [0, 0] : []))
    const header = record(
      [4, 0x04034b50],
      ...this.#common(entry),
      [4, 0],
      [4, size],
      [4, size],
      [2, name.length],
      [2, extra.length],
    )
    const bytes = concat(header, name, extra)
    this.#headerBytes = bytes.length
    return bytes
  }

  /** The data descriptor (4.3.9). Also notes the entry's central directory header (4.3.12). */
  end(entry: Entry, crc: number): Uint8Array {
    const size = entry.size ?? 0
    const large = isLarge(entry)
    const name = nameOf(entry)
    const wide = [...(large ? [size, size] : []), ...(this.#offset >= MAX_32 ? [this.#offset] : [])]
    const extra = concat(this.#timestamp(entry), zip64(wide))
    const mode = entry.kind === 'folder' ? 0o040755 : entry.executable ? 0o100755 : 0o100644
    const header = record(
      [4, 0x02014b50],
      [2, MADE_ON_UNIX | VERSION],
      ...this.#common(entry),
      [4, crc],
      [4, Math.min(size, MAX_32)],
      [4, Math.min(size, MAX_32)],
      [2, name.length],
      [2, extra.length],
      [2, 0],
      [2, 0],
      [2, 0],
      [2, entry.kind === 'folder' ? 0x10 : 0],
      [2, mode],
      [4, Math.min(this.#offset, MAX_32)],
    )
    this.#directory.push(concat(header, name, extra))
    const width = large ? 8 : 4
    const descriptor = record([4, 0x08074b50], [4, crc], [width, size], [width, size])
    this.#offset += this.#headerBytes + size + descriptor.length
    return descriptor
  }

  /** The central directory, and the records that end the archive (4.3.14 to 4.3.16). */
  *close(): Generator<Uint8Array> {
    yield* this.#directory
    const count = this.#directory.length
    const size = this.#directory.reduce((sum, { length }) => sum + length, 0)
    const start = this.#offset
    if (count >= MAX_16 || start + size >= MAX_32) {
      yield record([4, 0x06064b50], [8, 44], [2, MADE_ON_UNIX | VERSION], [2, VERSION], [8, 0])
      yield record([8, count], [8, count], [8, size], [8, start])
      yield record([4, 0x07064b50], [4, 0], [8, start + size], [4, 1])
    }
    const few = Math.min(count, MAX_16)
    yield record([4, 0x06054b50], [4, 0], [2, few], [2, few])
    yield record([4, Math.min(size, MAX_32)], [4, Math.min(start, MAX_32)], [2, 0])
  }

  /** Version, flags, method, and the MS-DOS time and date: local, and from 1980 to 2107. */
  #common({ mtime }: Entry): Field[] {
    const [first, last] = [new Date(1980, 0), new Date(2107, 11, 31)]
    const at = new Date(Math.min(Math.max(mtime || this.#now, +first), +last))
    return [
      [2, VERSION],
      [2, FLAGS],
      [2, 0],
      [2, (at.getHours() << 11) | (at.getMinutes() << 5) | (at.getSeconds() >> 1)],
      [2, ((at.getFullYear() - 1980) << 9) | ((at.getMonth() + 1) << 5) | at.getDate()],
    ]
  }

  /** Info-ZIP's extended timestamp: to the second, and free of time zones. */
  #timestamp({ mtime }: Entry): Uint8Array {
    const seconds = Math.floor((mtime || this.#now) / 1000)
    return record([2, 0x5455], [2, 5], [1, 1], [4, Math.min(seconds, MAX_32)])
  }
}

/** The length of the archive of these entries. */
export function zipSize(entries: readonly Entry[]): number {
  const layout = new ZipLayout()
  let size = 0
  for (const entry of entries) {
    size += layout.begin(entry).length + (entry.size ?? 0) + layout.end(entry, 0).length
  }
  for (const { length } of layout.close()) size += length
  return size
}

/** Where each entry's data begins in the archive of these entries. */
export function zipOffsets(entries: readonly Entry[]): number[] {
  const layout = new ZipLayout()
  let at = 0
  return entries.map((entry) => {
    const start = at + layout.begin(entry).length
    at = start + (entry.size ?? 0) + layout.end(entry, 0).length
    return start
  })
}

function isLarge({ size }: Entry): boolean {
  return (size ?? 0) >= MAX_32
}

function nameOf({ kind, path }: Entry): Uint8Array {
  return utf8(path.join('/') + (kind === 'folder' ? '/' : ''))
}

/** The ZIP64 extra field (4.5.3). */
function zip64(values: number[]): Uint8Array {
  if (values.length === 0) return EMPTY
  return record([2, 1], [2, 8 * values.length], ...values.map((value): Field => [8, value]))
}

function record(...fields: Field[]): Uint8Array {
  const bytes = new Uint8Array(fields.reduce((sum, [width]) => sum + width, 0))
  let at = 0
  for (const [width, value] of fields) {
    for (let i = 0, rest = value; i < width; i++, rest = Math.floor(rest / 256)) {
      bytes[at++] = rest % 256
    }
  }
  return bytes
}
