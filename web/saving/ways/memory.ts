/** Saving by way of memory, which works everywhere, plain HTTP included. */
import { FerryError } from '../../../shared/errors.ts'
import { MIB } from '../../../shared/limits.ts'
import type { Output } from '../output/output.ts'
import { packedSink, packedSize } from '../output/pack.ts'
import type { Plan } from '../plan.ts'
import type { Downloader, Saved, Way } from '../way.ts'

/** Chromium has been seen to lose a Blob of twice this size, without a word. */
const MAX_MEMORY_BYTES = 256 * MIB

export const memoryWay = {
  room: () => MAX_MEMORY_BYTES,
  open: (plan, context, saved) =>
    fitsMemory(packedSize(plan) ?? 0)
      ? packedSink(plan, () => memoryOutput(downloadAndKeep(plan, context, saved)))
      : null,
} satisfies Way

export function fitsMemory(bytes: number): boolean {
  return bytes <= MAX_MEMORY_BYTES
}

/** Gives a function that starts the download of a Blob, and keeps that as the copy in `saved`. */
export function downloadAndKeep(plan: Plan, to: Downloader, saved: Saved): (blob: Blob) => void {
  return (blob) => {
    to.signal.throwIfAborted()
    to.download(plan.name, (saved.blob = blob))
  }
}

/** Builds a Blob, and passes it to `save` once it has proved readable. */
export function memoryOutput(save: (blob: Blob) => void): Output {
  let blobs: Blob[] = []
  let size = 0
  return {
    write(block) {
      size += block.length
      if (size > MAX_MEMORY_BYTES) return Promise.reject(new FerryError('too-large'))
      blobs.push(new Blob([block]))
      return Promise.resolve()
    },
    amend({ at, bytes }) {
      const whole = new Blob(blobs)
      blobs = [whole.slice(0, at), new Blob([bytes.slice()]), whole.slice(at + bytes.length)]
      return Promise.resolve()
    },
    async close() {
      const blob = new Blob(blobs)
      blobs = []
      await blob
        .slice(-1)
        .arrayBuffer()
        .catch((cause: unknown) => {
          throw new FerryError('too-large', undefined, { cause })
        })
      save(blob)
    },
    abort() {
      blobs = []
      return Promise.resolve()
    },
  }
}

/** Passes all on to `output`, and once that has closed gives `keep` a copy, if memory had room. */
export function withCopy(output: Output, keep: (blob: Blob) => void): Output {
  let copy: Output | null = memoryOutput(keep)
  async function drop(): Promise<void> {
    await copy?.abort()
    copy = null
  }
  return {
    async write(block) {
      await copy?.write(block).catch(drop)
      await output.write(block)
    },
    async close() {
      await output.close()
      await copy?.close().catch(drop)
    },
    abort: () => drop().then(() => output.abort()),
  }
}
