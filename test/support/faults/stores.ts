/** Where a receiver of the fault soak saves: the terminal's sink on a real folder, or the page's. */
import fs from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { FolderSink } from '../../../gateway/terminal/disk/saving/folder-sink.ts'
import { FinalPaths } from '../../../gateway/terminal/disk/saving/final-paths.ts'
import {
  PartialFolder,
  partialRecords,
} from '../../../gateway/terminal/disk/saving/partial-folder.ts'
import { SlotJournal } from '../../../shared/transfer/journal.ts'
import { ForwardSink } from '../../../web/saving/output/forward-sink.ts'
import { makePlan } from '../../../web/saving/plan.ts'
import { SyncFile } from '../../../web/records/stage.ts'
import { StagedSink } from '../../../web/saving/stage/sink.ts'
import type { Dice } from './story.ts'

/** Each file's bytes, and null for each folder with nothing in it, by path. */
export type Saved = Map<string, Buffer | null>

/** The faults of the storage under a sink. */
export class Medium {
  /** Its process is dead, so nothing changes any more. */
  frozen = false
  /** How many bytes of a write to take, or the name of its error. */
  onWrite = (length: number): number | string => length
  /** Called before a file gets its final name. */
  onName = () => {}

  check() {
    if (this.frozen) throw systemError('EIO')
  }

  admit(length: number): number {
    this.check()
    const taken = this.onWrite(length)
    if (typeof taken === 'string') throw systemError(taken)
    return taken
  }
}

const systemError = (code: string) => Object.assign(new Error(code), { code })
const SCRATCH = fs.existsSync('/dev/shm') ? '/dev/shm' : tmpdir()
const CHANGES = [
  'rmSync',
  'unlinkSync',
  'renameSync',
  'ftruncateSync',
  'mkdirSync',
  'writeFileSync',
  'linkSync',
]

export function folderStore(medium: Medium) {
  const root = fs.mkdtempSync(path.join(SCRATCH, 'hyperferry-faults-'))
  const real = { ...fs }
  for (const name of CHANGES) {
    fs[name] = (...args) => {
      if (name === 'linkSync') medium.onName()
      medium.check()
      return real[name](...args)
    }
  }
  fs.openSync = (file, flags, mode) => {
    const creates = typeof flags === 'number' ? flags & fs.constants.O_CREAT : /w/.test(flags)
    if (creates) medium.check()
    return real.openSync(file, flags, mode)
  }
  fs.writeSync = (fd, bytes, ...range) => {
    const [from, length, at] = range
    if (range.length < 3 || at === null) return real.writeSync(fd, bytes, ...range)
    return real.writeSync(fd, bytes, from, medium.admit(length), at)
  }
  const walk = () => fs.readdirSync(root, { recursive: true }).sort() as string[]
  const isHidden = (name: string) => name.startsWith('.hyperferry-')

  return {
    /** What one run of the command holds. It may overwrite, as with `--force`. */
    open() {
      let partial: PartialFolder
      const partialFor = (id) => (partial ??= new PartialFolder(root, id))
      return {
        partials: async () => partialRecords(root),
        recall: async (id) => (partialFor(id).exists() ? partialFor(id).journal().load() : null),
        sink: async ({ id, entries }, chosen) =>
          new FolderSink(new FinalPaths(root, entries, partialFor(id)), chosen, () => true),
        close: () => partial?.release(true),
      }
    },
    held: () =>
      walk()
        .filter((name) => isHidden(name) && /^(\d+|journal-\d+)$/.test(path.basename(name)))
        .map((name) => path.join(root, name))
        .map((file) => ({
          journal: path.basename(file).startsWith('journal'),
          bytes: fs.readFileSync(file),
          put: (bytes) => (bytes ? fs.writeFileSync(file, bytes) : fs.rmSync(file)),
        })),
    saved(): Saved[] {
      const saved: Saved = new Map()
      for (const name of walk().filter((name) => !isHidden(name))) {
        const [file, key] = [path.join(root, name), name.replaceAll(path.sep, '/')]
        if (fs.statSync(file).isFile()) saved.set(key, fs.readFileSync(file))
        else if (fs.readdirSync(file).length === 0) saved.set(key, null)
      }
      return saved.size > 0 ? [saved] : []
    },
    close() {
      for (const name of [...CHANGES, 'openSync', 'writeSync']) fs[name] = real[name]
      fs.rmSync(root, { recursive: true })
    },
  }
}

export function pageStore(medium: Medium, dice: Dice) {
  /** By offer id and name. */
  const files = new Map<string, Buffer>()
  const downloads: Saved[] = []
  const alongside = dice.chance(0.5)

  function fileOf(key: string) {
    const bytes = () => files.get(key) ?? Buffer.alloc(0)
    function resize(size: number) {
      const old = bytes()
      const fits = size <= old.buffer.byteLength - old.byteOffset && grown.has(old.buffer)
      const buffer = fits ? old.buffer : new ArrayBuffer(2 * size)
      const resized = Buffer.from(buffer, 0, size)
      if (!fits) old.copy(resized)
      grown.add(buffer)
      files.set(key, resized.fill(0, Math.min(size, old.length)))
    }
    return new SyncFile({
      getSize: () => bytes().length,
      truncate: (size) => (medium.check(), resize(size)),
      flush: () => medium.check(),
      read: (into, { at }) => (at < bytes().length ? bytes().copy(into, 0, at) : 0),
      write(from, { at }) {
        const taken = quota(() => medium.admit(from.length))
        resize(Math.max(bytes().length, at + taken))
        bytes().set(from.subarray(0, taken), at)
        return taken
      },
    } as any)
  }

  function download(plan) {
    const saved: Saved = new Map()
    let pieces: Buffer[]
    return new ForwardSink(plan, async () => ({
      begin: async () => void (pieces = []),
      write: async (bytes) => void pieces.push(Buffer.from(bytes)),
      end: async ({ kind, path }) =>
        void saved.set(path.join('/'), kind === 'folder' ? null : Buffer.concat(pieces)),
      close: async () => (medium.onName(), medium.check(), void downloads.push(saved)),
      abort: async () => {},
    }))
  }

  function sink({ id, entries }, chosen) {
    const plan = makePlan(entries, entries, chosen)
    const stage: any = {
      open: async (name) => fileOf(`${id}/${name}`),
      async clear() {
        if (!medium.frozen) for (const name of ['data', 'journal']) files.delete(`${id}/${name}`)
      },
    }
    return StagedSink.open(stage, plan, {
      alongside: () => (alongside ? download(plan) : null),
      overflow: () => null,
      async save(replay) {
        const last = download(plan)
        await replay(last)
        await last.finish()
        return false
      },
    })
  }

  const load = (key: string) => new SlotJournal(fileOf(key)).load()
  const isJournal = (key: string) => key.endsWith('/journal')
  return {
    open: () => ({
      partials: async () => [...files.keys()].filter(isJournal).flatMap((key) => load(key) ?? []),
      recall: async (id) => load(`${id}/journal`),
      sink,
      close() {},
    }),
    held: () =>
      [...files].map(([key, bytes]) => ({
        journal: isJournal(key),
        bytes: Buffer.from(bytes),
        put: (bytes) => (bytes ? files.set(key, bytes) : files.delete(key)),
      })),
    saved: () => downloads,
    close() {},
  }
}

/** Buffers that a file of the page has to itself, with room to grow. */
const grown = new WeakSet<ArrayBufferLike>()

/** Names a full disk as a browser does. */
function quota(write: () => number): number {
  try {
    return write()
  } catch (error) {
    throw error.code === 'ENOSPC' ? new DOMException('full', 'QuotaExceededError') : error
  }
}
