import { FerryError, toFerryError } from '../../../shared/errors.ts'
import { KIB } from '../../../shared/limits.ts'

export type Bytes = Uint8Array<ArrayBuffer>

/** Bytes to put in place of some that were written. */
export interface Amendment {
  at: number
  bytes: Uint8Array
}

/** One file being written from start to end. */
export interface Output {
  /** Owns `block` and its whole buffer from here on. */
  write(block: Bytes): Promise<void>
  /** Only an output that can go back has this. It is called after the last `write`. */
  amend?(amendment: Amendment): Promise<void>
  /** Resolves once the browser has all of it. Only for a picked place does that mean saved. */
  close(): Promise<void>
  /** Leaves nothing that looks complete. Never rejects. */
  abort(): Promise<void>
}

/**
 * Each call into the browser is costly, so bytes go to an output in blocks of this size. For any over
 * 960 KiB, Chromium would map fresh memory.
 */
export const BLOCK_BYTES = 896 * KIB

/**
 * Gathers writes into blocks. It always holds the last byte back until `close`, so a download whose
 * length is known cannot complete before its data has been verified.
 */
export class BlockWriter {
  readonly #output: Output
  readonly #blockBytes: number
  #block: Bytes
  #filled = 0

  constructor(output: Output, size: number | null) {
    this.#output = output
    this.#blockBytes = Math.max(1, Math.min(size ?? Infinity, BLOCK_BYTES))
    this.#block = new Uint8Array(this.#blockBytes)
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let offset = 0; offset < bytes.length;) {
      if (this.#filled === this.#blockBytes) {
        await this.#output.write(this.#block)
        this.#block = new Uint8Array(this.#blockBytes)
        this.#filled = 0
      }
      const piece = bytes.subarray(offset, offset + this.#blockBytes - this.#filled)
      this.#block.set(piece, this.#filled)
      this.#filled += piece.length
      offset += piece.length
    }
  }

  /** `amendments` are only for an output that takes them. */
  async close(amendments: Amendment[] = []): Promise<void> {
    if (this.#filled > 0) await this.#output.write(this.#block.subarray(0, this.#filled))
    for (const amendment of amendments) await this.#output.amend!(amendment)
    await this.#output.close()
  }

  abort(): Promise<void> {
    return this.#output.abort()
  }
}

export function storageError(error: unknown): FerryError {
  if (!(error instanceof DOMException)) return toFerryError(error, 'storage-failed')
  if (error.name === 'QuotaExceededError') return new FerryError('storage-full')
  return new FerryError('storage-failed', error.message, { cause: error })
}

/** Runs `task`, and reports its failure as a sink should. */
export async function storing<T>(task: () => T | Promise<T>): Promise<T> {
  try {
    return await task()
  } catch (error) {
    throw storageError(error)
  }
}
