/**
 * A shelf in a folder, which processes can share with no lock. A record is a folder of its own, with
 * a file for each version and one empty `head-VERSION`. To rename that succeeds for one writer only.
 */
import { randomBytes } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import { ignore } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { KIB } from '../../../shared/limits.ts'
import { errno, storageError } from '../../common/disk-errors.ts'
import { flushFile, flushFolders, foldersUpFrom, inParallel } from '../../common/flush.ts'
import type { Shelf, Versioned } from './shelf.ts'

const HEAD = 'head-'
const PRIVATE = { recursive: true, mode: 0o700 }
/** Given up when the disk is full, so that a parcel can still be collected, revoked and deleted. */
const BALLAST_BYTES = 64 * KIB
/** A listing can miss a name that is being changed. */
const READ_TRIES = 20
/** A draft that is this old belongs to a process that was killed. */
const DRAFT_MS = 3_600_000

export class FolderShelf implements Shelf {
  readonly #root: string
  #hasBallast = false

  static async open(root: string): Promise<FolderShelf> {
    const shelf = new FolderShelf(root)
    for (const name of ['records', 'parts', 'drafts']) await fs.mkdir(shelf.#at(name), PRIVATE)
    await flushFolders(foldersUpFrom(root))
    for (const name of await fs.readdir(shelf.#at('drafts'))) {
      const draft = shelf.#at('drafts', name)
      const stats = await orMissing(fs.stat(draft))
      if (stats && Date.now() - stats.mtimeMs > DRAFT_MS) await remove(draft)
    }
    await shelf.#layBallast()
    return shelf
  }

  private constructor(root: string) {
    this.#root = root
  }

  async readRecord(id: string): Promise<Versioned | null> {
    for (let tries = 0; tries < READ_TRIES; tries++) {
      const version = await this.#head(id)
      if (version === null) return null
      const bytes = version && (await orMissing(fs.readFile(this.#at('records', id, version))))
      if (bytes) return { bytes, version }
    }
    throw new FerryError('storage-failed', 'a record has no head')
  }

  async writeRecord(
    id: string,
    bytes: Uint8Array,
    expected: string | null,
  ): Promise<string | null> {
    const write = (): Promise<string | null> =>
      expected === null ? this.#create(id, bytes) : this.#replace(id, bytes, expected)
    return write()
      .catch(async (error: unknown) => {
        if (!isFull(error) || expected === null) throw error
        this.#hasBallast = false
        await remove(this.#at('ballast'))
        return write()
      })
      .catch(nameFull)
  }

  async deleteRecord(id: string): Promise<void> {
    const away = this.#at('drafts', newName())
    await orMissing(fs.rename(this.#at('records', id), away))
    await remove(away)
  }

  async listRecords(): Promise<Map<string, string>> {
    const versions = new Map<string, string>()
    await inParallel(await fs.readdir(this.#at('records')), async (id) => {
      const version = await this.#head(id).catch(() => null)
      if (version !== null) versions.set(id, version)
    })
    return versions
  }

  async writePart(id: string, name: string, bytes: Uint8Array): Promise<void> {
    await this.#layBallast()
    const folder = this.#at('parts', id)
    const draft = path.join(folder, `${name}.draft`)
    try {
      await fs.mkdir(folder, PRIVATE)
      await writeFlushed(draft, bytes)
      await fs.rename(draft, path.join(folder, name))
      await flushFolders([folder, this.#at('parts')])
    } catch (error) {
      await remove(draft).catch(ignore)
      nameFull(error)
    }
  }

  async readPart(
    id: string,
    name: string,
    offset: number,
    into: Uint8Array,
  ): Promise<Uint8Array | null> {
    const file = await orMissing(fs.open(this.#at('parts', id, name)))
    if (!file) return null
    try {
      for (let filled = 0; filled < into.length;) {
        const { bytesRead } = await file.read(into, filled, into.length - filled, offset + filled)
        if (bytesRead === 0) return null
        filled += bytesRead
      }
      return into
    } finally {
      await file.close()
    }
  }

  async listParts(id: string): Promise<Map<string, number>> {
    const sizes = new Map<string, number>()
    await inParallel((await orMissing(fs.readdir(this.#at('parts', id)))) ?? [], async (name) => {
      const stats = await orMissing(fs.stat(this.#at('parts', id, name)))
      if (stats) sizes.set(name, stats.size)
    })
    return sizes
  }

  async deleteParts(id: string, names: string[]): Promise<void> {
    await inParallel(names, (name) => remove(this.#at('parts', id, name)))
    // It fails while there are others.
    await fs.rmdir(this.#at('parts', id)).catch(ignore)
    await this.#layBallast()
  }

  async freeBytes(): Promise<number> {
    const { bavail, bsize } = await fs.statfs(this.#root)
    return bavail * bsize
  }

  #at(...names: string[]): string {
    return path.join(this.#root, ...names)
  }

  /** Null if there is no such record, and empty if its head was not seen. */
  async #head(id: string): Promise<string | null> {
    const names = await orMissing(fs.readdir(this.#at('records', id)))
    return names && (names.find((name) => name.startsWith(HEAD))?.slice(HEAD.length) ?? '')
  }

  async #create(id: string, bytes: Uint8Array): Promise<string | null> {
    const version = newName()
    const draft = this.#at('drafts', version)
    try {
      await fs.mkdir(draft, PRIVATE)
      await writeFlushed(path.join(draft, version), bytes)
      await fs.writeFile(path.join(draft, HEAD + version), '')
      await flushFolders([draft])
      await fs.rename(draft, this.#at('records', id))
    } catch (error) {
      await remove(draft)
      if ((await this.#head(id)) !== null) return null
      throw error
    }
    await flushFolders([this.#at('records')])
    return version
  }

  async #replace(id: string, bytes: Uint8Array, expected: string): Promise<string | null> {
    const version = newName()
    const at = (name: string): string => this.#at('records', id, name)
    try {
      await writeFlushed(at(version), bytes)
      await flushFolders([at('.')])
      await fs.rename(at(HEAD + expected), at(HEAD + version))
    } catch (error) {
      await remove(at(version))
      if (errno(error) === 'ENOENT') return null
      throw error
    }
    await orMissing(flushFolders([at('.')]))
    await remove(at(expected))
    return version
  }

  async #layBallast(): Promise<void> {
    if (this.#hasBallast) return
    const laying = fs.writeFile(this.#at('ballast'), randomBytes(BALLAST_BYTES))
    this.#hasBallast = await laying.then(
      () => true,
      () => false,
    )
  }
}

async function writeFlushed(target: string, bytes: Uint8Array): Promise<void> {
  const file = await fs.open(target, 'w', 0o600)
  try {
    await file
      .writev([bytes])
      .then(({ bytesWritten }) => file.writeFile(bytes.subarray(bytesWritten)))
    await flushFile(file.fd)
  } finally {
    await file.close()
  }
}

function newName(): string {
  return randomBytes(8).toString('hex')
}

function remove(target: string): Promise<void> {
  return fs.rm(target, { recursive: true, force: true })
}

function orMissing<T>(step: Promise<T>): Promise<T | null> {
  return step.catch((error: unknown) => {
    if (errno(error) === 'ENOENT') return null
    throw error
  })
}

function isFull(error: unknown): boolean {
  return storageError(error).code === 'storage-full'
}

function nameFull(error: unknown): never {
  throw isFull(error) ? new FerryError('keeper-full') : error
}
