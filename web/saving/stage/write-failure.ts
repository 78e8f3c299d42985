import { FerryError } from '../../../shared/errors.ts'
import { MIB } from '../../../shared/limits.ts'
import { isChromium } from '../../browser.ts'
import { storageError } from '../output/output.ts'

/** With this much free, lack of room is not why a write of a few MiB failed. */
const PLENTY_BYTES = 64 * MIB

/** Outside Chromium, a write that fails for any reason can look like one that found no room. */
export async function trueCause(cause: unknown): Promise<FerryError> {
  const error = storageError(cause)
  if (error.code !== 'storage-full' || isChromium()) return error
  const free = await freeBytes()
  if (free < PLENTY_BYTES || free === Infinity) return error
  return new FerryError('storage-failed', 'the browser refused a write', { cause })
}

/** As the browser estimates it. Infinity if it will not say. */
export async function freeBytes(): Promise<number> {
  try {
    const { quota = Infinity, usage = 0 } = await navigator.storage.estimate()
    return Math.max(0, quota - usage)
  } catch {
    return Infinity
  }
}
