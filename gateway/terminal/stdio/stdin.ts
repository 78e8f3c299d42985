import fs from 'node:fs'
import { Socket } from 'node:net'
import { setImmediate } from 'node:timers/promises'
import { deferred, ignore, sleep } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'

/** Ctrl+C reaches a whole pipeline, and the producer's death can show here before the signal does. */
const SIGNAL_GRACE_MS = 300
/** With this many reads asked for in advance, a short input's grace is over before a receiver comes. */
const READS_AHEAD = 16

/** Standard input, whose end is believed only if `signal` does not follow it. */
export function readStdin(signal: AbortSignal): AsyncIterable<Uint8Array> {
  const stats = fs.fstatSync(0)
  if (stats.isDirectory()) {
    throw new FerryError('usage', 'standard input is a folder; give its name instead')
  }
  const chunks = read(stats.isFile() ? 0 : SIGNAL_GRACE_MS, signal)
  // A background job that reads its terminal is suspended.
  return process.stdin.isTTY ? chunks : ahead(chunks)
}

async function* read(graceMs: number, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  // For what Node does not know, such as a disk, `process.stdin` is an empty stream.
  yield* process.stdin instanceof Socket
    ? process.stdin
    : fs.createReadStream('', { fd: 0, autoClose: false })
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
