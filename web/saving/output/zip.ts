import { concat, EMPTY, utf8 } from '../../../shared/bytes.ts'
import { type Entry, modeOf, timeOf } from '../../../shared/transfer/source.ts'
import type { Amendment } from './output.ts'

// Section numbers are those of PKWARE's APPNOTE.TXT. Entries are stored, not compressed, so the
// length of an archive is known before its first byte, for `Content-Length`. That, and writing it a
// piece at a time as data arrives, is why this is no library.

/** A 16- or 32-bit field that holds its largest value defers to a ZIP64 record (4.4.1.4). */
const MAX_16 = 0xffff
const MAX_32 = 0xffff_ffff
const VERSION = 45
const MADE_ON_UNIX = 3 << 8
/** Flags (4.4.4). */
const CRC_FOLLOWS = 1 << 3
const UTF8_NAME = 1 << 11
/** Where a local header has its CRC. */
const CRC_OFFSET = 14

type Field = [bytes: 1 | 2 | 4 | 8, value: number]

/** An entry whose local header is out. */
interface Begun {
  offset: number
  /** The offset is one for ZIP64. */
  far: boolean
  flags: number
}

/**
 * Lays out a ZIP, entry by entry. The caller puts each entry's data between `begin` and `end`.
 *
 * A reader that goes from front to back cannot find the end of stored data by itself, so it refuses an
 * entry whose CRC and size follow in a descriptor. An entry that needs no descriptor leaves its room
 * to pad the next header: the archive's length, and the place of all data, are the same either way.
 */
export class ZipLayout {
  readonly #directory: Uint8Array[] = []
  readonly #now = Date.now()
  #offset = 0
  #spare = 0
  #begun: Begun = { offset: 0, far: false, flags: 0 }
  /** Makes the central header of the entry that ended last, with this much padding. */
  #last: ((spare: number) => Uint8Array) | undefined

  /** The local file header (4.3.7). Without `crc`, a descriptor will follow the data. */
  begin(entry: Entry, crc?: number): Uint8Array {
    if (this.#last) this.#directory.push(this.#last(0))
    const flags = UTF8_NAME | (crc === undefined ? CRC_FOLLOWS : 0)
    const size = crc === undefined ? 0 : (entry.size ?? 0)
    const large = isLarge(entry)
    const name = nameOf(entry)
    const wide = zip64(large ? [size, size] : [])
    const extra = concat(this.#timestamp(entry), wide, padding(this.#spare))
    const header = record(
      [4, 0x04034b50],
      ...this.#common(entry, flags),
      [4, crc ?? 0],
      [4, large ? MAX_32 : size],
      [4, large ? MAX_32 : size],
      [2, name.length],
      [2, extra.length],
    )
    const bytes = concat(header, name, extra)
    this.#begun = { offset: this.#offset, far: this.#offset + this.#spare >= MAX_32, flags }
    this.#offset += bytes.length
    return bytes
  }

  /** What to write over the latest header, if that was given a stand-in for its CRC. */
  amendment(crc: number): Amendment {
    return { at: this.#begun.offset + CRC_OFFSET, bytes: record([4, crc]) }
  }

  /** The data descriptor (4.3.9), or nothing if the entry needs none. */
  end(entry: Entry, crc: number): Uint8Array {
    const begun = this.#begun
    const size = entry.size ?? 0
    const width = isLarge(entry) ? 8 : 4
    const descriptor = record([4, 0x08074b50], [4, crc], [width, size], [width, size])
    const bytes = begun.flags & CRC_FOLLOWS ? descriptor : EMPTY
    this.#last = (spare) => this.#centralHeader(entry, crc, begun, spare)
    this.#spare = descriptor.length - bytes.length
    this.#offset += size + bytes.length
    return bytes
  }

  /** The central directory, and the records that end the archive (4.3.14 to 4.3.16). */
  *close(): Generator<Uint8Array> {
    if (this.#last) this.#directory.push(this.#last(this.#spare))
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

  /** 4.3.12. */
  #centralHeader(entry: Entry, crc: number, begun: Begun, spare: number): Uint8Array {
    const { offset, far, flags } = begun
    const size = entry.size ?? 0
    const name = nameOf(entry)
    const wide = zip64([...(isLarge(entry) ? [size, size] : []), ...(far ? [offset] : [])])
    const extra = concat(this.#timestamp(entry), wide, padding(spare))
    // Programs that unpack apply no umask, so the usual one is applied here.
    const mode = (entry.kind === 'folder' ? 0o040000 : 0o100000) | (modeOf(entry) & 0o755)
    const header = record(
      [4, 0x02014b50],
      [2, MADE_ON_UNIX | VERSION],
      ...this.#common(entry, flags),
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
      [4, far ? MAX_32 : offset],
    )
    return concat(header, name, extra)
  }

  /** Version, flags, method, and the MS-DOS time and date: local, and from 1980 to 2107. */
  #common(entry: Entry, flags: number): Field[] {
    const [first, last] = [new Date(1980, 0), new Date(2107, 11, 31)]
    const at = new Date(Math.min(Math.max(timeOf(entry) ?? this.#now, +first), +last))
    return [
      [2, VERSION],
      [2, flags],
      [2, 0],
      [2, (at.getHours() << 11) | (at.getMinutes() << 5) | (at.getSeconds() >> 1)],
      [2, ((at.getFullYear() - 1980) << 9) | ((at.getMonth() + 1) << 5) | at.getDate()],
    ]
  }

  /** Info-ZIP's extended timestamp: to the second, and free of time zones. Before 1970 it is negative. */
  #timestamp(entry: Entry): Uint8Array {
    const seconds = Math.floor((timeOf(entry) ?? this.#now) / 1000)
    const held = Math.min(Math.max(seconds, -(2 ** 31)), MAX_32)
    return record([2, 0x5455], [2, 5], [1, 1], [4, held >>> 0])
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

/** An extra field of this length that means nothing: the growth hint (4.6.10). */
function padding(length: number): Uint8Array {
  if (length === 0) return EMPTY
  const head = record([2, 0xa220], [2, length - 4], [2, 0xa028], [2, length - 8])
  return concat(head, new Uint8Array(length - head.length))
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
