import { Writable } from 'node:stream'
import type { Sink } from '../../shared/transfer/sink.ts'
import { StreamSink } from '../disk/stream-sink.ts'
import { inertLines } from './screen.ts'

/** Standard output as a sink: byte for byte, unless it is a terminal. */
export function stdoutSink(signal: AbortSignal): Sink {
  if (!process.stdout.isTTY) return new StreamSink(process.stdout, signal)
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
