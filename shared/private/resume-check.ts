/**
 * The check of what a receiver holds when it resumes. The receiver reads its stored bytes again and the
 * sender its source, each while the rest is sent, and both must find the hashes that were recorded.
 */
import { ignore, sleep } from '../async.ts'
import { equal } from '../bytes.ts'
import { type Hasher, loadHasher } from '../hash/blake3.ts'
import { KIB } from '../limits.ts'
import type { Position } from '../transfer/sink.ts'
import type { Source } from '../transfer/source.ts'
import type { Tracker } from '../transfer/tracker.ts'
import { derive } from './derive.ts'
import type { Selection } from './selection.ts'

const READ_BYTES = 512 * KIB
/** Reads may never wait, so the check stands back this often to let the transfer run. */
const SLICE_MS = 8

/** One hash for all the whole entries from index `from` on. Of those before, no hash was kept. */
export interface Chain {
  from: number
  hash: Uint8Array
}

/** Where a receiver stands, with the hashes of all that lies before. */
export interface Held {
  position: Position
  /** Of the entry that `position` is in, up to there. */
  hashState: Uint8Array
  chain: Chain
}

/** Which of the bytes read are as recorded. */
export interface Verdict {
  /** The whole entries that the chain covers. */
  chained: boolean
  /** The start of the entry that is under way. */
  begun: boolean
}

export function emptyChain(from = 0): Chain {
  return { from, hash: new Uint8Array(32) }
}

export function extendChain({ from, hash }: Chain, entryHash: Uint8Array): Chain {
  return { from, hash: derive('chain', hash, entryHash) }
}

export function isSound({ chained, begun }: Verdict): boolean {
  return chained && begun
}

/** How many of an entry's bytes lie before `position`. A whole stream has as many as can be read. */
export function heldLength(selection: Selection, position: Position, index: number): number {
  if (index < position.index) return selection.entries[index]!.size ?? Infinity
  return index === position.index ? position.offset : 0
}

/** Gives the event loop a turn whenever a slice of time has been used. */
export function pacer(signal: AbortSignal): () => Promise<void> {
  let since = Date.now()
  return async () => {
    signal.throwIfAborted()
    if (Math.abs(Date.now() - since) < SLICE_MS) return
    await sleep(0, signal)
    since = Date.now()
  }
}

/** One reading of held bytes. It starts at once, and outlives any connection. */
export class HeldCheck {
  readonly held: Held
  /** Rejects if a read does, or if it is stopped. */
  readonly result: Promise<Verdict>
  /** The result, once there is one. */
  verdict: Verdict | undefined
  readonly #stop = new AbortController()

  /** `tracker` is told the hash of each whole file. */
  constructor(held: Held, selection: Selection, read: Source['read'], tracker: Tracker) {
    this.held = held
    this.result = this.#run(selection, read, tracker).then((verdict) => (this.verdict = verdict))
    this.result.catch(ignore)
  }

  stop(): void {
    this.#stop.abort()
  }

  async #run(selection: Selection, read: Source['read'], tracker: Tracker): Promise<Verdict> {
    const { position, hashState, chain } = this.held
    const createHasher = await loadHasher()
    const pause = pacer(this.#stop.signal)
    const spare = new Uint8Array(READ_BYTES)

    async function hashOf(index: number): Promise<Hasher> {
      const hasher = createHasher()
      const total = heldLength(selection, position, index)
      while (hasher.length < total) {
        const length = Math.min(READ_BYTES, total - hasher.length)
        const bytes = await read(index, hasher.length, length, spare)
        hasher.update(bytes)
        await pause()
        if (bytes.length < length) break
      }
      return hasher
    }

    let found = emptyChain(chain.from)
    for (const index of selection.chosen) {
      if (index >= position.index) break
      const hash = (await hashOf(index)).digest()
      await pause()
      if (index >= chain.from) found = extendChain(found, hash)
      if (selection.entries[index]!.kind !== 'folder') tracker.hashed(index, hash)
    }
    return {
      chained: equal(found.hash, chain.hash),
      begun: position.offset === 0 || equal((await hashOf(position.index)).save(), hashState),
    }
  }
}
