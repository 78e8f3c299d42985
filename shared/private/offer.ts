import { sha256 } from '@noble/hashes/sha2.js'
import c from 'compact-encoding'
import { equal, toHex, utf8 } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import * as limits from '../limits.ts'
import { FolderCount } from '../transfer/folder-count.ts'
import type { Entry } from '../transfer/source.ts'
import { derive } from './derive.ts'
import { type Body, entry as entryCodec } from './messages.ts'

const PAGE_BYTES = 64 * limits.KIB
/** The last moment that a `Date` can hold. */
const MAX_TIME = 8.64e15

/** Takes an offer's entries one by one, refusing the first that breaks a rule. Both sides run it. */
class Ledger {
  readonly #count: number
  readonly #hash = sha256.create()
  readonly #folders = new FolderCount()
  #names = 0
  #encodedBytes = 0
  #total = 0

  constructor(count: number) {
    if (count === 0) throw new FerryError('nothing-to-send')
    if (count > limits.MAX_ENTRIES) throw over(`more than ${limits.MAX_ENTRIES} entries`)
    this.#count = count
  }

  /** Returns the entry's length on the wire. */
  add(entry: Entry): number {
    const { kind, path, size, mtime } = entry
    if (path.length > limits.MAX_DEPTH) throw over(`more than ${limits.MAX_DEPTH} folders deep`)
    if (path.some(isTooLong)) throw over(`a name of more than ${limits.MAX_NAME_BYTES} bytes`)
    if (kind === 'text' && (size ?? Infinity) > limits.MAX_TEXT_BYTES) {
      throw over(`a text of more than ${limits.MAX_TEXT_BYTES} bytes`)
    }
    this.#total += size ?? 0
    if (!Number.isSafeInteger(this.#total + 1)) throw over('sizes too large to add up')
    if (path.length === 0 || (kind === 'folder' && size !== 0) || mtime > MAX_TIME) {
      throw new FerryError('usage', 'a malformed entry')
    }
    if (size === null && this.#count > 1)
      throw new FerryError('usage', 'a stream must be sent alone')

    const encoded = c.encode(entryCodec, entry)
    this.#encodedBytes += encoded.length
    this.#names += path.length
    if (this.#encodedBytes > limits.MAX_OFFER_BYTES || this.#names > limits.MAX_NAMES) {
      throw over('the list of names is too long')
    }
    // A few deep paths imply many folders, and each costs a receiver memory before it has agreed.
    this.#folders.add(entry)
    if (this.#folders.count > limits.MAX_FOLDERS)
      throw over(`more than ${limits.MAX_FOLDERS} folders`)
    this.#hash.update(encoded)
    return encoded.length
  }

  digest(): Uint8Array {
    return this.#hash.digest()
  }
}

export interface PreparedOffer {
  entries: Entry[]
  pages: Entry[][]
  digest: Uint8Array
}

/** Checks a source's entries against the limits, and cuts them into pages. */
export function prepareOffer(given: readonly Entry[]): PreparedOffer {
  const ledger = new Ledger(given.length)
  const entries = given.map((entry) => ({ ...entry, mtime: wireTime(entry.mtime) }))
  const pages: Entry[][] = []
  let room = 0
  for (const entry of entries) {
    if (room <= 0) {
      pages.push([])
      room = PAGE_BYTES
    }
    room -= ledger.add(entry)
    pages.at(-1)!.push(entry)
  }
  return { entries, pages, digest: ledger.digest() }
}

/** Names a set of files, in hex: the same for as long as their names, sizes and times are. */
export function offerKey(entries: readonly Entry[]): string {
  return toHex(prepareOffer(entries).digest)
}

/** Without the share's secret, nobody can make an offer that passes for another's partial transfer. */
export function offerIdOf(secret: Uint8Array, digest: Uint8Array): Uint8Array {
  return derive('offerId', secret, digest).subarray(0, 16)
}

/** The body of an `entries` message. */
export function pageOf(entries: Entry[]): Body<'entries'> {
  const attributes = entries.map(({ mode, earlyTime }) => ({
    mode: mode ?? null,
    before1970: earlyTime !== undefined && earlyTime >= -MAX_TIME ? Math.abs(earlyTime) : null,
  }))
  const needed = attributes.some(({ mode, before1970 }) => (mode ?? before1970) !== null)
  return needed ? { entries, attributes } : { entries }
}

function entriesOf({ entries, attributes }: Body<'entries'>): Entry[] {
  if (!attributes) return entries
  if (attributes.length !== entries.length || attributes.some((it) => it.before1970! > MAX_TIME)) {
    throw new FerryError('bad-peer', 'malformed attributes')
  }
  return attributes.map(({ mode, before1970 }, n) => ({
    ...entries[n]!,
    ...(mode !== null && { mode: mode & 0o777 }),
    ...(before1970 !== null && { earlyTime: 0 - before1970 }),
  }))
}

/** Reads the pages of an offer of `count` entries, and checks them against its id. */
export async function readOffer(
  nextPage: () => Body<'entries'> | Promise<Body<'entries'>>,
  count: number,
  welcome: { secret: Uint8Array; offerId: Uint8Array },
): Promise<Entry[]> {
  const entries: Entry[] = []
  try {
    const ledger = new Ledger(count)
    while (entries.length < count) {
      const page = entriesOf(await nextPage())
      if (page.length === 0 || entries.length + page.length > count) {
        throw new FerryError('bad-peer', 'a page of the wrong length')
      }
      for (const entry of page) {
        ledger.add(entry)
        entries.push(entry)
      }
    }
    if (equal(offerIdOf(welcome.secret, ledger.digest()), welcome.offerId)) return entries
  } catch (error) {
    const malformed =
      error instanceof FerryError && ['usage', 'nothing-to-send'].includes(error.code)
    throw malformed ? new FerryError('bad-peer', error.info.detail) : error
  }
  throw new FerryError('bad-peer', 'the offer does not match its id')
}

/** File systems hold times that `mtime` does not: fractions, and years before 1970. */
function wireTime(mtime: number): number {
  return mtime > 0 && mtime <= MAX_TIME ? Math.floor(mtime) : 0
}

function isTooLong(name: string): boolean {
  return 3 * name.length > limits.MAX_NAME_BYTES && utf8(name).length > limits.MAX_NAME_BYTES
}

function over(what: string): FerryError {
  return new FerryError('over-limit', what)
}
