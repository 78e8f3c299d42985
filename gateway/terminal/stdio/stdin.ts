import { once } from 'node:events'
import fs from 'node:fs'
import { Socket } from 'node:net'
import { setImmediate } from 'node:timers/promises'
import { deferred, ignore, sleep } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { attempt } from '../../common/disk-errors.ts'
import { noteFedByPipe } from './hangup.ts'
import { readPipe } from './named-pipe.ts'

/** Ctrl+C reaches a whole pipeline, and the producer's death can show here before the signal does. */
const SIGNAL_GRACE_MS = 300
/** With this many reads asked for in advance, a short input's grace is over before a receiver comes. */
const READS_AHEAD = 16
/** How long to look for the first byte of an input that nobody has named. */
const PEEK_MS = 500

/** Whether standard input is a file or a pipe with something to send, though no `-` says so. */
export async function isStdinFed(): Promise<boolean> {
  const stats = attempt(() => fs.fstatSync(0))
  if (stats?.isFile()) return stats.size > 0
  if (!stats?.isFIFO() && !stats?.isSocket()) return false
  const signal = AbortSignal.timeout(PEEK_MS)
  return once(process.stdin, 'readable', { signal }).then(
    () => process.stdin.readableLength > 0,
    // A shell's pipe may have a slow writer. A silent socket is what a parent program leaves open.
    () => signal.aborted && stats.isFIFO(),
  )
}

/** Standard input, whose end is believed only if `signal` does not follow it. */
export function readStdin(signal: AbortSignal): AsyncIterable<Uint8Array> {
  const stats = fs.fstatSync(0)
  if (stats.isDirectory()) {
    throw new FerryError('usage', 'standard input is a folder; give its name instead')
  }
  if (!stats.isFile()) noteFedByPipe()
  // For what Node does not know, such as a disk, `process.stdin` is an empty stream.
  const input =
    process.stdin instanceof Socket
      ? process.stdin
      : fs.createReadStream('', { fd: 0, autoClose: false })
  const chunks = read(input, stats.isFile() ? 0 : SIGNAL_GRACE_MS, signal)
  // A background job that reads its terminal is suspended.
  return process.stdin.isTTY ? chunks : ahead(chunks)
}

/** The same for the pipe at `path`. */
export function readNamedPipe(path: string, signal: AbortSignal): AsyncIterable<Uint8Array> {
  noteFedByPipe()
  return ahead(read(readPipe(path), SIGNAL_GRACE_MS, signal))
}

async function* read(
  input: AsyncIterable<Uint8Array>,
  graceMs: number,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  yield* input
  await sleep(graceMs)
  // A process that was held up runs its timers before it looks for signals.
  await setImmediate()
  // The signal closes the share, which tells the receiver. The end must not overtake that.
  if (signal.aborted) await deferred().promise
}

function ahead(chunks: AsyncIterator<Uint8Array>): AsyncIterable<Uint8Array> {
  const ask = (): Promise<IteratorResult<Uint8Array>> => {
    const asked = chunks.next()
    asked.catch(ignore)
    return asked
  }
  const queue = Array.from({ length: READS_AHEAD }, ask)
  return { [Symbol.asyncIterator]: () => ({ next: () => (queue.push(ask()), queue.shift()!) }) }
}
