/** Pipes that are given by a path: a FIFO, `/dev/stdin`, or what a shell makes of `<(…)` and `>(…)`. */
import fs from 'node:fs'
import { Socket } from 'node:net'
import { sleep } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { attempt, errno, storageError } from '../../common/disk-errors.ts'

// A blocking open would wait for the other end on a thread, which even an exit then waits for.
const { O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants
const RETRY_MS = 100

export function isPipe(path: string): boolean {
  return attempt(() => fs.statSync(path))?.isFIFO() ?? false
}

export function readPipe(path: string): Socket {
  try {
    return new Socket({ fd: fs.openSync(path, O_RDONLY | O_NONBLOCK), writable: false })
  } catch (error) {
    throw new FerryError('source-unreadable', `${path}: ${errno(error)}`)
  }
}

/** Resolves once the pipe has a reader. `onWaiting` is called once if it has none at first. */
export async function writePipe(
  path: string,
  signal: AbortSignal,
  onWaiting: () => void,
): Promise<Socket> {
  for (let tries = 0; ; tries++) {
    try {
      return new Socket({ fd: fs.openSync(path, O_WRONLY | O_NONBLOCK), readable: false })
    } catch (error) {
      if (errno(error) !== 'ENXIO') throw storageError(error)
    }
    if (tries === 0) onWaiting()
    await sleep(RETRY_MS, signal)
  }
}
