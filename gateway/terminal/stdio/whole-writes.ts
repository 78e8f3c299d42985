import fs from 'node:fs'
import { Socket } from 'node:net'
import type { Writable } from 'node:stream'

/**
 * Makes standard output take every byte or fail. Where it is a file, Node takes a part of a write for the
 * whole; where it is something that Node does not know, such as a disk, Node discards the data.
 */
export function insistOnWholeWrites(): void {
  const stdout: Writable = process.stdout
  if (stdout instanceof Socket) return
  // eslint-disable-next-line no-restricted-syntax -- Node documents this member
  stdout._write = (chunk: Uint8Array, _encoding, written) => {
    try {
      for (let done = 0; done < chunk.length;) done += fs.writeSync(1, chunk, done)
    } catch (error) {
      return written(error as Error)
    }
    written()
  }
}
