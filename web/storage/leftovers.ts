import { ignore } from '../../shared/async.ts'
import type { Leftover } from '../worker/messages.ts'
import { claim } from './claim.ts'
import { readAbout, stageLock, stagesFolder } from './stage.ts'

/** How long a partial transfer, or a sender's invite, is kept after its last use. */
export const KEEP_MS = 7 * 24 * 3_600_000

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
  const release = stages && (await claim(stageLock(key)))
  if (!release) return
  await stages.removeEntry(key, { recursive: true }).catch(ignore)
  release()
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
  return {
    key,
    name: about?.name ?? key,
    bytes,
    total: about?.total ?? null,
    expiresAt: about?.copiedBy ?? usedAt + KEEP_MS,
    input: about?.input,
    spare: about?.copiedBy !== undefined,
  }
}
