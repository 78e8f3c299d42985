import { join, utf8 } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import type { Entry, Source } from './source.ts'

export function bytesSource(entry: Omit<Entry, 'size'>, bytes: Uint8Array): Source {
  return {
    entries: [{ ...entry, size: bytes.length }],
    read: (_index, offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)),
  }
}

export function textSource(text: string): Source {
  return bytesSource(
    { kind: 'text', path: ['message.txt'], mtime: 0, executable: false },
    utf8(text),
  )
}

/** The entries of each source, one after another. */
export function joinSources(...sources: Source[]): Source {
  if (sources.length === 1) return sources[0]!
  const owners = sources.flatMap((source) => source.entries.map((_, index) => ({ source, index })))
  return {
    entries: sources.flatMap((source) => source.entries),
    read(index, ...range) {
      const owner = owners[index]!
      return owner.source.read(owner.index, ...range)
    },
  }
}

/** A stream of unknown length. It keeps what it has read until `release`, so that it can be sent again. */
export function streamSource(name: string, stream: AsyncIterable<Uint8Array>): Source {
  const iterator = stream[Symbol.asyncIterator]()
  const held: Uint8Array[] = []
  let start = 0
  let end = 0
  let ended = false
  let pulling: Promise<void> | null = null

  async function pull(): Promise<void> {
    const next = await iterator.next().catch((error: unknown) => {
      throw toFerryError(error, 'source-unreadable')
    })
    if (next.done) ended = true
    else {
      held.push(next.value)
      end += next.value.length
    }
    // Left in place by a failure, so that no later read mistakes it for the end.
    pulling = null
  }

  return {
    entries: [{ kind: 'file', path: [name], size: null, mtime: 0, executable: false }],
    async read(_index, offset, length) {
      while (!ended && end <= offset) await (pulling ??= pull())
      if (offset < start) throw new FerryError('cannot-resume')
      const parts: Uint8Array[] = []
      // Reads come near the end of what is held, so look from there.
      for (let i = held.length - 1, to = end; i >= 0 && to > offset; i--) {
        const from = to - held[i]!.length
        if (from < offset + length) {
          parts.push(held[i]!.subarray(Math.max(0, offset - from), offset + length - from))
        }
        to = from
      }
      return parts.length === 1 ? parts[0]! : join(parts.reverse())
    },
    reached: () => ({ bytes: end, ended }),
    release(offset) {
      let count = 0
      while (count < held.length && start + held[count]!.length <= offset) {
        start += held[count++]!.length
      }
      held.splice(0, count)
    },
  }
}
