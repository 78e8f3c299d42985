/** Measures a direct path with bytes that mean nothing, while the transfer goes on over the first. */
import { FerryError } from '../errors.ts'
import { KIB, MIB } from '../limits.ts'
import type { Channel } from '../private/channel.ts'

const PIECE_BYTES = 64 * KIB
/** Pieces that are asked for and have yet to come: at first, and at most. */
const AHEAD = { first: 4, most: 64 }
const MAX_PIECES = (512 * MIB) / PIECE_BYTES

/** The sender's side. Resolves when the receiver wants to move to this channel. */
export async function answerProbes(channel: Channel): Promise<void> {
  const bytes = new Uint8Array(PIECE_BYTES)
  for (let total = 0; ;) {
    const { pieces } = await channel.expect('probe')
    if (pieces === 0) return
    total += pieces
    if (total > MAX_PIECES) throw new FerryError('bad-peer', 'a probe without end')
    for (let n = 0; n < pieces; n++) await channel.send({ type: 'filler', bytes })
  }
}

export interface Sample {
  bytes: number
  ms: number
}

/**
 * Asks for filler until `enough` says so, and resolves with what had come by then. It asks for little
 * more than has come so far, so that a slow line is left with no queue.
 */
export async function probe(
  channel: Channel,
  enough: (sample: Sample) => boolean,
): Promise<Sample> {
  const began = Date.now()
  let ahead = 0
  let sample: Sample = { bytes: 0, ms: 0 }
  for (let pieces = AHEAD.first; ; pieces = ahead < AHEAD.most - 1 ? 2 : 1) {
    ahead += pieces
    await channel.send({ type: 'probe', pieces })
    sample = { bytes: sample.bytes + (await nextPiece(channel)), ms: Date.now() - began }
    ahead--
    if (enough(sample) || sample.bytes >= (MAX_PIECES / 4) * PIECE_BYTES) break
  }
  while (ahead-- > 0) await nextPiece(channel)
  return sample
}

/** The ordinary protocol follows, from `hello` on. */
export function askToMove(channel: Channel): Promise<void> {
  return channel.send({ type: 'probe', pieces: 0 })
}

async function nextPiece(channel: Channel): Promise<number> {
  const { length } = (await channel.expect('filler')).bytes
  channel.release()
  return length
}
