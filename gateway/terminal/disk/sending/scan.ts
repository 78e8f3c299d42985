import { isUtf8 } from 'node:buffer'
import fs, { type BigIntStats } from 'node:fs'
import path from 'node:path'
import { ignore } from '../../../../shared/async.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { MAX_DEPTH, MAX_ENTRIES } from '../../../../shared/limits.ts'
import { numberedName } from '../../../../shared/names.ts'
import { dated, type Entry } from '../../../../shared/transfer/source.ts'
import { attempt, errno } from '../../../common/disk-errors.ts'
import { hasByteAt } from '../io.ts'
import { Pacer } from '../pacer.ts'
import { SecretFolders } from './secret-folders.ts'

/** An entry, where it is, and which version of the file was offered. */
export interface Found {
  entry: Entry
  /** Bytes, since a name on disk need not be UTF-8. */
  location: Buffer
  version: string
}

/** Says which of the things in one folder to leave out. */
export interface Filter {
  reason: 'excluded' | 'ignored'
  skips(name: string, isFolder: boolean): boolean
  /** The filter for a folder in that one. */
  inside(name: string, location: string): Filter
}

export interface ScanOptions {
  /** Told of each thing that is never sent, or is offered under another name. */
  onNotice: (notice: string) => void
  /** The filters for a folder that holds one of the named paths. */
  filtersIn?: (folder: string) => Filter[]
  onFiltered?: (reason: Filter['reason'], isFolder: boolean) => void
  /** Given the path and the cause. If it returns, the thing is left out. Without it, the scan fails. */
  onUnreadable?: (detail: string, isFolder: boolean) => void
  signal?: AbortSignal
}

const SEPARATOR = Buffer.from(path.sep)

/** The change time gives away an edit that puts the modification time back. */
export function versionOf(stats: BigIntStats): string {
  return [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs, stats.nlink].join(':')
}

/** Lists files and folders in a stable order. Links are followed only where `paths` names them. */
export async function scan(paths: string[], options: ScanOptions): Promise<Found[]> {
  const { onNotice, signal, filtersIn = () => [], onFiltered = ignore, onUnreadable } = options
  const found: Found[] = []
  const pacer = new Pacer(signal)
  const secrets = new SecretFolders()

  /** Undefined if the step fails, and `onUnreadable` lets the scan go on. */
  function unlessUnreadable<T>(isFolder: boolean, step: () => T): T | undefined {
    try {
      return step()
    } catch (error) {
      if (!onUnreadable || (error as FerryError).code !== 'source-unreadable') throw error
      return void onUnreadable((error as FerryError).info.detail!, isFolder)
    }
  }

  function isFiltered(filters: Filter[], name: string, isFolder: boolean): boolean {
    const filter = filters.find((it) => it.skips(name, isFolder))
    if (filter) onFiltered(filter.reason, isFolder)
    return filter !== undefined
  }

  async function visit(
    location: Buffer,
    names: string[],
    stats: BigIntStats,
    filtersInside: () => Filter[],
  ): Promise<void> {
    const shown = location.toString()
    if (!stats.isFile() && !stats.isDirectory()) {
      return onNotice(
        `skipped ${shown}: a ${stats.isSymbolicLink() ? 'symbolic link' : 'special file'}`,
      )
    }
    if (secrets.has(shown, stats))
      return onNotice(`skipped ${shown}: Hyperferry keeps secrets there`)
    if (found.length >= MAX_ENTRIES) {
      throw new FerryError('over-limit', `more than ${MAX_ENTRIES} files and folders`)
    }
    if (names.length > MAX_DEPTH) {
      throw new FerryError('over-limit', `folders are nested more than ${MAX_DEPTH} deep`)
    }
    await pacer.pause()
    const children = unlessUnreadable(stats.isDirectory(), () =>
      stats.isFile()
        ? (checkFile(location, stats), [])
        : reading(location, () => fs.readdirSync(location, 'buffer')),
    )
    if (!children) return
    const version = stats.isFile() ? versionOf(stats) : ''
    found.push({ entry: describe(names, stats), location, version })
    if (children.length === 0) return

    const filters = filtersInside()
    const taken = new Set(children.filter((name) => isUtf8(name)).map(String))
    for (const raw of children.sort((a, b) => a.compare(b))) {
      const child = Buffer.concat([location, SEPARATOR, raw])
      const own = raw.toString()
      const lstat = (): BigIntStats => reading(child, () => fs.lstatSync(child, { bigint: true }))
      const known = attempt(lstat)
      if (isFiltered(filters, own, known?.isDirectory() ?? false)) continue
      const childStats = known ?? unlessUnreadable(false, lstat)
      if (!childStats) continue
      const name = isUtf8(raw) ? own : unique(own, taken)
      if (!isUtf8(raw)) onNotice(`${child.toString()} is offered as ${name}: its name is not UTF-8`)
      await visit(child, [...names, name], childStats, () => within(filters, own, child))
    }
  }

  const roots = new Map(paths.map((given) => [path.resolve(given), given]))
  const taken = new Set<string>()
  for (const [absolute, given] of roots) {
    const location = locate(given)
    const stats = reading(location, () => fs.statSync(location, { bigint: true }))
    if (secrets.cover(location)) {
      throw new FerryError('usage', `${given} is never sent: Hyperferry keeps secrets there`)
    }
    const wanted = path.basename(absolute) || 'root'
    const filters = filtersIn(path.dirname(absolute))
    // A shell's `*` names what a pattern is meant to leave out, but nobody means that of `.`.
    const byName = path.basename(given) === wanted
    if (byName && isFiltered(filters, wanted, stats.isDirectory())) continue
    const name = unique(wanted, taken)
    if (name !== wanted) onNotice(`${given} is offered as ${name}: the name ${wanted} is taken`)
    await visit(location, [name], stats, () => within(filters, wanted, location))
  }
  return found
}

function within(filters: Filter[], name: string, location: Buffer): Filter[] {
  return filters.map((filter) => filter.inside(name, location.toString()))
}

/** Files that the system makes up as they are read, as in /proc and /sys, take no blocks and state any size. */
function checkFile(location: Buffer, stats: BigIntStats): void {
  const { R_OK, O_RDONLY, O_NONBLOCK } = fs.constants
  if (stats.blocks > 0n && stats.size > 0n)
    return reading(location, () => fs.accessSync(location, R_OK))
  const size = Number(stats.size)
  const truth = reading(location, () => {
    const fd = fs.openSync(location, O_RDONLY | O_NONBLOCK)
    try {
      if (size > 0 && !hasByteAt(fd, size - 1)) return 'less'
      return hasByteAt(fd, size) ? 'more' : undefined
    } finally {
      fs.closeSync(fd)
    }
  })
  if (!truth) return
  throw new FerryError(
    'usage',
    `${location.toString()} holds ${truth} than its stated size of ${size} bytes; send it as a stream, with "- < FILE" in place of its name`,
  )
}

function describe(names: string[], stats: BigIntStats): Entry {
  const isFile = stats.isFile()
  return {
    kind: isFile ? 'file' : 'folder',
    path: names,
    size: isFile ? Number(stats.size) : 0,
    ...dated(Number(stats.mtimeMs)),
    executable: isFile && (stats.mode & 0o100n) !== 0n,
    // Windows has no such bits, and Node makes them up.
    ...(process.platform !== 'win32' && { mode: Number(stats.mode & 0o777n) }),
  }
}

function unique(wanted: string, taken: Set<string>): string {
  let name = wanted
  for (let copy = 2; taken.has(name); copy++) name = numberedName(wanted, copy)
  taken.add(name)
  return name
}

/** Node puts U+FFFD for the bytes of an argument that are not UTF-8. The folder still has them. */
function locate(given: string): Buffer {
  const plain = Buffer.from(given.replace(/(?<=[^/])\/+$/, ''))
  if (!given.includes('\ufffd') || fs.existsSync(plain)) return plain
  const parent = locate(path.dirname(given))
  const siblings = attempt(() => fs.readdirSync(parent, 'buffer')) ?? []
  const [match, other] = siblings.filter((name) => name.toString() === path.basename(given))
  if (other) {
    throw new FerryError(
      'source-unreadable',
      `${given} is not UTF-8 and fits several files; send their folder`,
    )
  }
  return match ? Buffer.concat([parent, SEPARATOR, match]) : plain
}

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  ENAMETOOLONG: 'the path is too long for this system',
}

function reading<T>(location: Buffer, step: () => T): T {
  try {
    return step()
  } catch (cause) {
    const code = errno(cause) ?? String(cause)
    const detail = `${location.toString()}: ${CAUSES[code] ?? code}`
    throw new FerryError('source-unreadable', detail, { cause })
  }
}
