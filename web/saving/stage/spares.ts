// A spare copy is a stage that is kept after its download began, in case that was not saved.
import type { Plan } from '../plan.ts'
import type { About, Stage } from '../../records/stage.ts'

/** A browser never says when it has copied a file: allow for a prompt, and then for a slow disk. */
const COPY_START_MS = 10 * 60_000
const COPY_BYTES_PER_MS = 1000
/** A copy that may be the only one must still be there when the machine is back from a power cut. */
const ONLY_COPY_MS = 24 * 3_600_000

/**
 * The spares of this worker that were not flushed. A power cut may damage those unseen, so no later
 * worker saves from them.
 */
const unflushed = new Map<string, { plan: Plan; copiedBy: number }>()

/** Turns a whole stage into a spare copy of `size` bytes. */
export async function keepSpare(
  stage: Stage,
  plan: Plan,
  size: number,
  signal: AbortSignal,
  flushed?: About['flushed'],
): Promise<void> {
  // A cancel empties the stage, which must not then be described as whole.
  signal.throwIfAborted()
  await stage.remove('journal')
  const copiedBy = await renewSpare(stage, { name: plan.name, total: size, flushed })
  if (!flushed) unflushed.set(stage.key, { plan, copiedBy })
}

/** Starts a spare's time again, and gives its end. */
export async function renewSpare(stage: Stage, about: Omit<About, 'version'>): Promise<number> {
  const copyMs = Math.ceil((about.total ?? 0) / COPY_BYTES_PER_MS)
  const copiedBy = Date.now() + (about.flushed ? ONLY_COPY_MS : COPY_START_MS) + copyMs
  await stage.describe({ ...about, copiedBy })
  return copiedBy
}

/** What an unflushed spare holds, if this worker made it and no other tab has replaced it. */
export function planOfSpare(key: string, about: About): Plan | undefined {
  const known = unflushed.get(key)
  return known && known.copiedBy === about.copiedBy ? known.plan : undefined
}
