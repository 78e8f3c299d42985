/** Chooses among the ways of saving, and opens the sink of the one chosen. */
import { FerryError } from '../../shared/errors.ts'
import type { Sink } from '../../shared/transfer/sink.ts'
import type { Plan } from './plan.ts'
import type { Picked, SaveContext, Saved, SaveMethod, Way } from './way.ts'
import { memoryWay } from './ways/memory.ts'
import { pickedWay } from './ways/picked.ts'
import { stagedWay } from './ways/staged.ts'
import { streamedWay, unstagedWays } from './ways/streamed.ts'

const BY_METHOD: Record<string, Way> = {
  opfs: stagedWay,
  stream: streamedWay,
  memory: memoryWay,
} satisfies Record<SaveMethod, Way>

/** The best way that can take this plan, or else the one that can take the most. */
export async function chooseWay(
  plan: Plan,
  context: SaveContext,
): Promise<{ way: Way; maxBytes: number | null }> {
  const { streams, forced = '' } = context.tab()
  const present: { way: Way; room: number }[] = []
  for (const way of [stagedWay, ...unstagedWays(plan, context)]) {
    const room = await way.room(plan, context)
    if (room !== null) present.push({ way, room })
  }
  const only = present.filter(({ way }) => way === BY_METHOD[forced])
  const allowed = only.length > 0 ? only : present
  const most = Math.max(...allowed.map(({ room }) => room))
  // What is held is worth going on from even if the rest overflows into a stream.
  const needed = context.heldBytes > 0 && streams ? 0 : Math.min(plan.total ?? 0, most)
  const { way } = allowed.find(({ room }) => room >= needed)!
  return { way, maxBytes: most === Infinity ? null : most }
}

/** The sink for a plan. `saved` says how it ended up, once the sink has finished. */
export async function openSink(
  plan: Plan,
  picked: Picked | undefined,
  context: SaveContext,
): Promise<{ sink: Sink; saved: Saved }> {
  const saved: Saved = { name: plan.name, place: 'downloads' }
  const { way, maxBytes } = picked
    ? { way: pickedWay(picked), maxBytes: null }
    : await chooseWay(plan, context)
  if ((plan.total ?? 0) > (maxBytes ?? Infinity)) {
    throw new FerryError(way === stagedWay ? 'storage-full' : 'too-large')
  }
  const fallbacks = way === stagedWay ? unstagedWays(plan, context) : []
  for (const tried of [way, ...fallbacks]) {
    const sink = await tried.open(plan, context, saved)
    if (!sink) continue
    if (tried !== stagedWay) await context.stage?.clear()
    return { sink, saved }
  }
  throw new FerryError('too-large')
}
