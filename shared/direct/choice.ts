/** Which path is the faster. Rates are in bytes a millisecond, and `rest` is null for a stream. */
import { sleep } from '../async.ts'
import { MIB } from '../limits.ts'
import type { Channel } from '../private/channel.ts'
import type { Meter } from './meter.ts'
import { probe, type Sample } from './probe.ts'

const MIB_A_SECOND = MIB / 1000
/** A trial is a small part of a transfer that is this long, or on a slow path of a shorter one. */
const WORTH_MS = { any: 10_000, slow: 2000 }
const SLOW = 8 * MIB_A_SECOND
/** How long one probe may take. */
const PROBE = { leastMs: 300, mostMs: 2000, shareOfRest: 0.02 }
/** A path within one building shows itself at once. */
const QUICK = { bytes: MIB, lead: 2 }
/** A long one takes time to get up to speed, as does the first path. */
const THOROUGH = { afterMs: 2000, lead: 1.2 }
/** A direct path is left when it has fallen to this much of what the first path did. */
const LAG = 0.7
/** What a first path is taken to do at least, if it was left too soon to tell. */
const UNMEASURED = MIB_A_SECOND

export function isWorthTrying(rest: number | null, rate: number): boolean {
  return restMs(rest, rate) >= (rate < SLOW ? WORTH_MS.slow : WORTH_MS.any)
}

/** A stream's pace may be its source's, so only silence counts against its path. */
export function isLagging(direct: Meter, firstRate: number, rest: number | null): boolean {
  return direct.isStalled || (rest !== null && direct.isStarved && direct.rate < LAG * firstRate)
}

/** Resolves with the first path's rate if the direct one is to take its place, or else with null. */
export async function compare(
  direct: Channel,
  first: Meter,
  rest: () => number | null,
  eager: boolean,
): Promise<number | null> {
  const isWorth = (): boolean => eager || isWorthTrying(rest(), first.peakRate)
  const allowedMs = (): number =>
    Math.min(
      PROBE.mostMs,
      Math.max(PROBE.leastMs, PROBE.shareOfRest * restMs(rest(), first.peakRate)),
    )
  const isFarAhead = (sample: Sample): boolean =>
    sample.bytes >= QUICK.bytes &&
    (rateOf(sample) >= QUICK.lead * first.peakRate || (eager && sample.ms <= PROBE.leastMs))

  let ahead = false
  const isDecided = (sample: Sample): boolean =>
    (ahead = isFarAhead(sample)) || sample.ms >= allowedMs() || !isWorth()

  if (isWorth()) await probe(direct, isDecided)
  if (ahead) return Math.max(first.rate, first.isSettled ? 0 : UNMEASURED)

  await sleep(THOROUGH.afterMs, direct.signal)
  // Taken now, since the probe may share a line with the first path, and slow it.
  const { rate } = first
  if (restMs(rest(), rate) < WORTH_MS.any) return null
  const ms = allowedMs()
  const sample = await probe(direct, (sample) => sample.ms >= ms)
  return rateOf(sample) >= THOROUGH.lead * rate ? rate : null
}

function restMs(rest: number | null, rate: number): number {
  return rest === 0 ? 0 : (rest ?? Infinity) / rate
}

function rateOf({ bytes, ms }: Sample): number {
  return bytes / Math.max(1, ms)
}
