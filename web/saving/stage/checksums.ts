import { createCRC32, type IHasher } from 'hash-wasm'
import { sleep } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { BLOCK_BYTES } from '../output/output.ts'
import { crcOf, isLarge, type KnownChecksums } from '../output/zip-writer.ts'
import type { Part } from '../plan.ts'
import type { DataFile } from './data-file.ts'

/**
 * The CRCs of a stage's large parts, for a ZIP that is made at the end. They are taken as the data
 * arrives, so that only a part which was not seen whole, as after a resume, is read an extra time.
 */
export class StageChecksums implements KnownChecksums {
  readonly #data: Pick<DataFile, 'read'>
  readonly #known = new Map<Part, number>()
  #running: { part: Part; hasher: IHasher; bytes: number } | undefined

  constructor(data: Pick<DataFile, 'read'>) {
    this.#data = data
  }

  /** Notes bytes that arrive for `part`, at `offset` in it. */
  async note(part: Part, offset: number, bytes: Uint8Array): Promise<void> {
    if (!isLarge(part)) return
    if (offset === 0) this.#running = { part, hasher: await createCRC32(), bytes: 0 }
    const running = this.#running
    if (running?.part !== part || running.bytes !== offset) return
    running.hasher.update(bytes)
    running.bytes += bytes.length
    if (running.bytes === part.size) this.#known.set(part, crcOf(running.hasher))
  }

  /** Bytes that were noted may be replaced. */
  forget(): void {
    this.#known.clear()
    this.#running = undefined
  }

  async of(part: Part): Promise<number> {
    const known = this.#known.get(part)
    if (known !== undefined) return known
    const hasher = await createCRC32()
    const buffer = new Uint8Array(BLOCK_BYTES)
    for (let done = 0; done < part.size!;) {
      const block = this.#data.read(part.start + done, buffer.subarray(0, part.size! - done))
      if (block.length === 0) throw new FerryError('storage-failed', 'data is missing')
      hasher.update(block)
      done += block.length
      // Other transfers run on this thread.
      if (done % (32 * BLOCK_BYTES) === 0) await sleep(0)
    }
    return crcOf(hasher)
  }
}
