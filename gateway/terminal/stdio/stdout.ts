import fs from 'node:fs'
import path from 'node:path'
import { Writable } from 'node:stream'
import { ignore } from '../../../shared/async.ts'
import { MAX_TEXT_BYTES } from '../../../shared/limits.ts'
import { MemorySink } from '../../../shared/transfer/memory-sink.ts'
import type { Sink } from '../../../shared/transfer/sink.ts'
import { attempt, storing } from '../../common/disk-errors.ts'
import { flushFolders } from '../../common/flush.ts'
import { Flusher } from '../disk/saving/flusher.ts'
import { isPipe, writePipe } from './named-pipe.ts'
import { StreamSink } from './stream-sink.ts'
import { inertLines, screen } from '../screen/screen.ts'

/** A destination that takes one file as a stream. */
export interface Outlet {
  isStdout: boolean
  /** The data will be shown, so nothing may be drawn over it. */
  isTerminal: boolean
  sink: (signal: AbortSignal) => Sink
}

/** For `-` or a pipe, once that has a reader. Undefined for a destination on a disk. */
export async function openOutlet(dest: string, signal: AbortSignal): Promise<Outlet | undefined> {
  if (['-', '/dev/stdout', '/dev/fd/1'].includes(dest)) {
    return { isStdout: true, isTerminal: process.stdout.isTTY, sink: stdoutSink }
  }
  if (!isPipe(dest)) return undefined
  const pipe = await writePipe(dest, signal, () =>
    screen.say(`  waiting for a reader of ${dest}...`),
  )
  // Each write reports its own failure.
  pipe.on('error', ignore)
  return { isStdout: false, isTerminal: false, sink: (ended) => new StreamSink(pipe, ended) }
}

/** Standard output as a sink: byte for byte, unless it is a terminal. */
function stdoutSink(signal: AbortSignal): Sink {
  if (process.stdout.isTTY) return terminalSink(signal)
  const stats = fs.fstatSync(1)
  return new (stats.isFile() || stats.isBlockDevice() ? RedirectedSink : StreamSink)(
    process.stdout,
    signal,
  )
}

/** Holds a text until it is verified, and prints it before the sender is told that it has arrived. */
export function textSink(signal: AbortSignal, sinkFor = stdoutSink): Sink {
  const text = new MemorySink(MAX_TEXT_BYTES)
  return Object.assign(text, {
    async finish(): Promise<void> {
      if (process.stdout.isTTY) screen.show([])
      const out = sinkFor(signal)
      for (const chunk of text.chunks(0)) await out.write(0, chunk)
      await out.finish()
    },
  })
}

/** Standard output that goes to a disk. */
class RedirectedSink extends StreamSink {
  readonly #flusher = new Flusher()

  override async write(index: number, chunk: Uint8Array): Promise<void> {
    await super.write(index, chunk)
    this.#flusher.changed(1, chunk.length)
  }

  override finish(): Promise<void> {
    return storing(async () => {
      this.#flusher.changed(1)
      await this.#flusher.settle()
      // The shell may have just made the file. Linux says where.
      const file = attempt(() => fs.realpathSync('/proc/self/fd/1'))
      if (file) await flushFolders([path.dirname(file)])
    })
  }

  override abort(): Promise<void> {
    return this.#flusher.stop()
  }
}

function terminalSink(signal: AbortSignal): Sink {
  const decoder = new TextDecoder()
  let atLineStart = true
  const terminal = new Writable({
    write(chunk: Uint8Array, _encoding, written) {
      const text = inertLines(decoder.decode(chunk, { stream: true }))
      if (text) atLineStart = text.endsWith('\n')
      process.stdout.write(text, written)
    },
  })
  return Object.assign(new StreamSink(terminal, signal), {
    finish(): Promise<void> {
      const rest = decoder.decode()
      if (rest || !atLineStart) process.stdout.write(`${rest}\n`)
      return Promise.resolve()
    },
  })
}
