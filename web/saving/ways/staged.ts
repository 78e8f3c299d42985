/** Saving by way of the browser's private file system, where a transfer survives a reload. */
import type { Sink } from '../../../shared/transfer/sink.ts'
import type { Stage } from '../../records/stage.ts'
import { packedSink, packedSize } from '../output/pack.ts'
import { firstParts, type Plan } from '../plan.ts'
import { downloadsAlongside, exitFor, handOver } from '../stage/hand-over.ts'
import { type Exits, StagedSink } from '../stage/sink.ts'
import { canKeepUnsaved, keepSpare, keepUnsaved } from '../stage/spares.ts'
import { freeBytes } from '../stage/write-failure.ts'
import type { SaveContext, Saved, Way } from '../way.ts'
import { downloadAndKeep } from './memory.ts'
import { streamAndKeep, streamsWell, unstagedWays } from './streamed.ts'

export const stagedWay: Way = {
  async room(plan, context) {
    if (!context.stage) return null
    const free = (await freeBytes()) + context.heldBytes
    // A ZIP that cannot be streamed is built beside the data that it is made from.
    return Math.floor(free / (plan.zipped && !streamsWell(context) ? 2 : 1))
  },

  async open(plan, context, saved) {
    const { stage, input } = context
    if (!stage) return null
    try {
      await stage.describe({ name: plan.name, total: plan.total, input })
      return await StagedSink.open(stage, plan, exits(stage, plan, context, saved))
    } catch {
      // A private window may show a file system that takes no writes.
      return null
    }
  },
}

function exits(stage: Stage, plan: Plan, context: SaveContext, saved: Saved): Exits {
  const size = packedSize(plan)
  const waitsForTap = context.onTap === true && canKeepUnsaved(plan)
  async function keep(kept: Plan): Promise<true> {
    await keepUnsaved(stage, kept)
    Object.assign(saved, { name: kept.name, place: 'page', spare: stage.key, blob: undefined })
    return true
  }
  return {
    alongside: () =>
      !waitsForTap && downloadsAlongside(size, context)
        ? packedSink(plan, () => streamAndKeep(plan, context, saved))
        : null,
    async followed() {
      if (saved.blob) return false
      await keepSpare(stage, plan, size ?? (await stage.snapshot('data')).size, context.signal)
      saved.spare = stage.key
      return true
    },
    leavesOnlyCopy: () =>
      waitsForTap || (!plan.zipped && exitFor(plan, size ?? 0, context) === 'file'),
    async keepFirst(count) {
      const first = firstParts(plan, count)
      return canKeepUnsaved(plan) && keep(first)
    },
    overflow: () =>
      unstagedWays(plan, context).reduce<Sink | null>(
        (sink, way) => sink ?? way.open(plan, context, saved),
        null,
      ),
    async save(replay, checksums) {
      context.signal.throwIfAborted()
      if (waitsForTap) return keep(plan)
      const download = downloadAndKeep(plan, context, saved)
      const kept = await handOver({ plan, size, stage, replay, checksums, download }, context)
      // A Blob of the stage can be read only for as long as that is kept.
      if (kept) Object.assign(saved, { blob: undefined, spare: stage.key })
      return kept
    },
  }
}
