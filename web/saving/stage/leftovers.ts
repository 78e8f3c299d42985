/** The stages that no transfer is using: partial ones, and spare copies. */
import { ignore } from '../../../shared/async.ts'
import { SlotJournal } from '../../../shared/transfer/journal.ts'
import { KEEP_MS } from '../../records/lifetime.ts'
import { takeLock } from '../../records/tab-lock.ts'
import { type Contents, contentsOf } from '../contents.ts'
import { planOfSpare } from './spares.ts'
import { readAbout, stageLock, stagesFolder } from '../../records/stage.ts'

/** A partial or unsaved transfer in the browser's storage. */
export interface Leftover {
  key: string
  name: string
  bytes: number
  total: number | null
  expiresAt: number
  /** Give this to `receive` to go on. */
  input?: string
  /** It is whole, so there is nothing to resume. */
  spare: boolean
  /** Another download can be started from it. */
  savable: boolean
  /** It was kept for the person to save from, and they have yet to. */
  unsaved: boolean
  /** It was kept for that, whether or not they have. */
  byTap: boolean
  contents?: Contents
}

/** Deletes the stages that have expired, and lists the rest, apart from those in use. */
export async function listLeftovers(): Promise<Leftover[]> {
  const stages = await stagesFolder()
  if (!stages) return []
  const { held = [] } = await navigator.locks.query()
  const leftovers: Leftover[] = []
  for await (const [key, folder] of stages.entries()) {
    if (folder.kind !== 'directory' || held.some(({ name }) => name === stageLock(key))) continue
    const leftover = await describe(key, folder).catch(() => null)
    if (!leftover) continue
    if (leftover.expiresAt > Date.now()) leftovers.push(leftover)
    else await discardLeftover(key)
  }
  return leftovers.sort((a, b) => b.expiresAt - a.expiresAt)
}

/** Does nothing to a stage that is in use. */
export async function discardLeftover(key: string): Promise<void> {
  const stages = await stagesFolder()
  const release = stages && (await takeLock(stageLock(key)))
  if (!release) return
  await stages.removeEntry(key, { recursive: true }).catch(ignore)
  release()
}

/** The last record in the journal of each stage that can be read, in use or not. */
export async function partialRecords(): Promise<Uint8Array[]> {
  const records: Uint8Array[] = []
  try {
    for await (const folder of (await stagesFolder())?.values() ?? []) {
      const record = folder.kind === 'directory' && (await lastRecord(folder).catch(ignore))
      if (record) records.push(record)
    }
  } catch {
    // Those that were read still count.
  }
  return records
}

async function lastRecord(folder: FileSystemDirectoryHandle): Promise<Uint8Array | null> {
  const file = await (await folder.getFileHandle('journal')).getFile()
  const bytes = new Uint8Array(await file.arrayBuffer())
  return new SlotJournal({
    read(into, offset) {
      const found = bytes.subarray(offset, offset + into.length)
      into.set(found)
      return found.length
    },
    write: () => 0,
  }).load()
}

/** Goes by the files alone where it must, so that a stage of any version is listed and expires. */
async function describe(key: string, folder: FileSystemDirectoryHandle): Promise<Leftover> {
  const about = await readAbout(folder)
  let bytes = 0
  let usedAt = 0
  for await (const handle of folder.values()) {
    if (handle.kind !== 'file') continue
    const { size, lastModified } = await handle.getFile()
    if (!['about.json', 'journal'].includes(handle.name)) bytes += size
    usedAt = Math.max(usedAt, lastModified)
  }
  const plan = about && planOfSpare(key, about)
  const copy = plan && (await folder.getFileHandle(about.flushed ?? 'data'))
  return {
    key,
    name: about?.name ?? key,
    bytes,
    total: about?.total ?? null,
    expiresAt: about?.copiedBy ?? usedAt + KEEP_MS,
    input: about?.input,
    spare: about?.copiedBy !== undefined,
    savable: !!(about?.flushed ?? plan),
    unsaved: about?.unsaved === true,
    byTap: about?.plan !== undefined,
    contents: copy ? contentsOf(plan, await copy.getFile(), copy.name === 'archive') : undefined,
  }
}
