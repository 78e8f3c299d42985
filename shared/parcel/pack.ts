/** Reads a source once, from start to end, as the chunks of a parcel's content. */
import { concat } from '../bytes.ts'
import { loadHasher } from '../hash/blake3.ts'
import { FULL_FRAME } from '../private/frame-size.ts'
import { piecesOf, readerOf } from '../private/pieces.ts'
import { emptyChain, extendChain } from '../private/resume-check.ts'
import { Selection } from '../private/selection.ts'
import type { Entry, Source } from '../transfer/source.ts'
import { CHUNK_BYTES } from './chunks.ts'

export interface PlainChunk {
  /** Good until the next chunk is asked for. */
  bytes: Uint8Array
  /** Stands for all content up to the end of this chunk. */
  digest: Uint8Array
}

export class Packer {
  /** These two are whole once `chunks` has ended. */
  readonly hashes: Uint8Array
  bytes = 0
  readonly chunks: AsyncGenerator<PlainChunk, void>

  constructor(source: Source, entries: readonly Entry[]) {
    this.hashes = new Uint8Array(32 * entries.length)
    this.chunks = this.#cut(source, Selection.all(entries))
  }

  async *#cut(source: Source, all: Selection): AsyncGenerator<PlainChunk, void> {
    const createHasher = await loadHasher()
    const read = readerOf(source, all)
    const gathered = new Uint8Array(CHUNK_BYTES)
    let filled = 0
    let chain = emptyChain()
    let hasher = createHasher()
    const digest = (): Uint8Array => concat(chain.hash, hasher.digest())

    for await (const piece of piecesOf(all, all.startOf(0), read, () => FULL_FRAME)) {
      for (let at = 0; at < piece.bytes.length;) {
        const part = piece.bytes.subarray(at, at + CHUNK_BYTES - filled)
        at += part.length
        hasher.update(part)
        if (part.length === CHUNK_BYTES) yield { bytes: part, digest: digest() }
        else {
          gathered.set(part, filled)
          filled = (filled + part.length) % CHUNK_BYTES
          if (filled === 0) yield { bytes: gathered, digest: digest() }
        }
      }
      this.bytes += piece.bytes.length
      source.release?.(this.bytes)
      if (!piece.last) continue
      const hash = hasher.digest()
      this.hashes.set(hash, hash.length * piece.index)
      chain = extendChain(chain, hash)
      hasher = createHasher()
    }
    if (filled > 0) yield { bytes: gathered.subarray(0, filled), digest: digest() }
  }
}
