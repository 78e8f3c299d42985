import type { Channel } from '../private/channel.ts'

/** Gathers sealed bytes into frames of about `frameBytes`, and sends each that is full. */
export async function sendSealed(
  channel: Channel,
  pieces: Uint8Array[],
  frameBytes: number,
): Promise<void> {
  for (const piece of pieces) {
    for (let at = 0; at < piece.length;) {
      // A piece that fits nearly is not split, so that its reader need not copy it.
      const length = piece.length - at < 1.25 * frameBytes ? piece.length - at : frameBytes
      channel.gather({ type: 'data', bytes: piece.subarray(at, (at += length)) })
      if (at < piece.length) await channel.send()
    }
  }
  if (channel.gathered >= 0.75 * frameBytes) await channel.send()
}
