/** A stage is the folder in the browser's private file system that holds one transfer. */
import { ignore, sleep } from '../../shared/async.ts'
import { utf8 } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import { SlotJournal } from '../../shared/transfer/journal.ts'
import { takeLock, type Release } from './tab-lock.ts'

const ROOT = 'hyperferry'
const STAGE_VERSION = 1
/** A tab that is reloading may take a moment to let go of its files. */
const HANDOVER_MS = 3000
/** The standard's name for that, and Safari's. */
const HELD_ELSEWHERE = ['NoModificationAllowedError', 'InvalidStateError']

/** The files in a stage's folder. `data` holds the chosen entries, one after another. */
export type StageFile = 'about.json' | 'data' | 'journal' | 'archive'

export interface About {
  version: number
  name: string
  total: number | null
  /** The invite, if the transfer can go on. */
  input?: string
  /** Set once the browser has been given the file to copy: when it can safely be deleted. */
  copiedBy?: number
  /** The file that is the whole download, if it is on the disk for certain. */
  flushed?: 'data' | 'archive'
  /** What `data` holds, if that is flushed and is kept for the person to save from. */
  plan?: object
  /** The person has yet to do so. */
  unsaved?: boolean
}

/** Null where the browser has no private file system, or refuses it. */
export async function stagesFolder(): Promise<FileSystemDirectoryHandle | null> {
  try {
    if (!('createSyncAccessHandle' in FileSystemFileHandle.prototype)) return null
    const root = await navigator.storage.getDirectory()
    return await root.getDirectoryHandle(ROOT, { create: true })
  } catch {
    return null
  }
}

export const stageLock = (key: string): string => `hyperferry-stage-${key}`

/** A sync handle whose short writes fail, as some browsers report a full quota only that way. */
export class SyncFile {
  readonly handle: FileSystemSyncAccessHandle

  constructor(handle: FileSystemSyncAccessHandle) {
    this.handle = handle
  }

  read(into: Uint8Array, at: number): number {
    return this.handle.read(into, { at })
  }

  write(bytes: Uint8Array, at: number): number {
    if (this.handle.write(bytes, { at }) !== bytes.length) throw new FerryError('storage-full')
    return bytes.length
  }
}

/** One transfer's folder in the private file system, held by this tab alone until it is closed. */
export class Stage {
  readonly key: string
  readonly #stages: FileSystemDirectoryHandle
  readonly #release: Release
  readonly #files = new Map<StageFile, SyncFile>()

  private constructor(stages: FileSystemDirectoryHandle, key: string, release: Release) {
    this.#stages = stages
    this.key = key
    this.#release = release
  }

  /** Creates nothing yet. Null without a private file system; rejects with `busy`. */
  static async claim(key: string): Promise<Stage | null> {
    const stages = await stagesFolder()
    if (!stages) return null
    const release = await takeLock(stageLock(key), HANDOVER_MS)
    if (!release) throw new FerryError('busy')
    return new Stage(stages, key, release)
  }

  /** Null if nothing is staged. */
  about(): Promise<About | null> {
    return this.#stages.getDirectoryHandle(this.key).then(readAbout, () => null)
  }

  /** The journal's last record, unless there is none that this version can go on from. */
  async recall(): Promise<Uint8Array | null> {
    try {
      const about = await this.about()
      return about?.input === undefined ? null : new SlotJournal(await this.open('journal')).load()
    } catch {
      return null
    }
  }

  async open(name: StageFile): Promise<SyncFile> {
    const file = this.#files.get(name) ?? new SyncFile(await syncHandle(await this.#handle(name)))
    this.#files.set(name, file)
    return file
  }

  async describe(about: Omit<About, 'version'>): Promise<void> {
    const file = await this.open('about.json')
    file.handle.truncate(0)
    file.write(utf8(JSON.stringify({ version: STAGE_VERSION, ...about })), 0)
    if (about.flushed || about.plan) file.handle.flush()
    this.#shut('about.json')
  }

  /** The file as it is now, for the browser to copy. It is unreadable once changed or deleted. */
  async snapshot(name: StageFile): Promise<File> {
    this.#shut(name)
    return (await this.#handle(name)).getFile()
  }

  async remove(name: StageFile): Promise<void> {
    this.#shut(name)
    await (await this.#folder()).removeEntry(name).catch(ignore)
  }

  /** Deletes all that is staged. The stage can be filled again. */
  async clear(): Promise<void> {
    for (const name of this.#files.keys()) this.#shut(name)
    await this.#stages.removeEntry(this.key, { recursive: true }).catch(ignore)
  }

  close(): void {
    for (const name of this.#files.keys()) this.#shut(name)
    this.#release()
  }

  #shut(name: StageFile): void {
    this.#files.get(name)?.handle.close()
    this.#files.delete(name)
  }

  #folder(): Promise<FileSystemDirectoryHandle> {
    return this.#stages.getDirectoryHandle(this.key, { create: true })
  }

  async #handle(name: StageFile): Promise<FileSystemFileHandle> {
    return (await this.#folder()).getFileHandle(name, { create: true })
  }
}

/** Null if the description is missing, torn, or of another version. */
export async function readAbout(folder: FileSystemDirectoryHandle): Promise<About | null> {
  try {
    const file = await (await folder.getFileHandle('about.json')).getFile()
    const about = JSON.parse(await file.text()) as About
    return about.version === STAGE_VERSION ? about : null
  } catch {
    return null
  }
}

async function syncHandle(file: FileSystemFileHandle): Promise<FileSystemSyncAccessHandle> {
  for (const deadline = Date.now() + HANDOVER_MS; ; await sleep(100)) {
    try {
      return await file.createSyncAccessHandle()
    } catch (error) {
      const locked = error instanceof DOMException && HELD_ELSEWHERE.includes(error.name)
      if (!locked || Date.now() > deadline) throw error
    }
  }
}
