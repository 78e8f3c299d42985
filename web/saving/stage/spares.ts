// A spare copy is a stage that is kept after its transfer, since a browser may not have saved it.
import { KEEP_MS } from '../../records/lifetime.ts'
import { type About, Stage } from '../../records/stage.ts'
import { MAX_LISTED } from '../contents.ts'
import { packedSize } from '../output/pack.ts'
import type { Plan } from '../plan.ts'

/** A browser never says when it has copied a file: allow for a prompt, and then for a slow disk. */
const COPY_START_MS = 10 * 60_000
const COPY_BYTES_PER_MS = 1000
/** A copy that may be the only one must still be there when the machine is back from a power cut. */
const ONLY_COPY_MS = 24 * 3_600_000

/**
 * What the spares of this worker hold. A power cut may damage unseen those that were not flushed, so no
 * later worker saves from them.
 */
const plans = new Map<string, { plan: Plan; copiedBy: number }>()

/** Turns a whole stage, whose download has begun, into a spare copy of `size` bytes. */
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
  plans.set(stage.key, { plan, copiedBy })
}

export function canKeepUnsaved(plan: Plan): boolean {
  return plan.parts.length <= MAX_LISTED && plan.total !== null
}

/** Flushes a stage that holds the plan's parts, and keeps it for the person to save when they choose. */
export async function keepUnsaved(stage: Stage, plan: Plan): Promise<void> {
  const data = await stage.open('data')
  data.handle.flush()
  await stage.remove('journal')
  const copiedBy = Date.now() + KEEP_MS
  await stage.describe({ name: plan.name, total: packedSize(plan), copiedBy, plan, unsaved: true })
}

/** The person has saved from such a stage, which is a spare copy like any other from then on. */
export async function noteSaved(key: string): Promise<void> {
  const stage = await Stage.claim(key)
  try {
    const about = await stage?.about()
    if (stage && about?.unsaved) await renewSpare(stage, { ...about, unsaved: false })
  } finally {
    stage?.close()
  }
}

/** Starts a spare's time again, and gives its end. */
export async function renewSpare(stage: Stage, about: Omit<About, 'version'>): Promise<number> {
  const copyMs = Math.ceil((about.total ?? 0) / COPY_BYTES_PER_MS)
  const copiedBy =
    Date.now() + (about.flushed || about.plan ? ONLY_COPY_MS : COPY_START_MS) + copyMs
  await stage.describe({ ...about, copiedBy })
  const known = plans.get(stage.key)
  if (known && known.copiedBy === about.copiedBy) known.copiedBy = copiedBy
  return copiedBy
}

/** What a spare holds, if it says so itself, or this worker made it and no other tab has replaced it. */
export function planOfSpare(key: string, about: About): Plan | undefined {
  const known = plans.get(key)
  if (about.plan) return about.plan as Plan
  return known && known.copiedBy === about.copiedBy ? known.plan : undefined
}
