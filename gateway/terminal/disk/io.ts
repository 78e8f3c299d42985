import fs from 'node:fs'

/** Opens a file for `step` to read, never through a link at its name, and never waiting on a pipe. */
export function withFile<T>(file: fs.PathLike, step: (fd: number) => T): T {
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants
  const fd = fs.openSync(file, O_RDONLY | O_NOFOLLOW | O_NONBLOCK)
  try {
    return step(fd)
  } finally {
    fs.closeSync(fd)
  }
}

/** Fills `into` from `offset`, and returns how many bytes there were. */
export function readAt(fd: number, into: Uint8Array, offset: number): number {
  let filled = 0
  while (filled < into.length) {
    const count = fs.readSync(fd, into, filled, into.length - filled, offset + filled)
    if (count === 0) break
    filled += count
  }
  return filled
}

/** Whether the content has a byte at `offset`, whatever size the file states. */
export function hasByteAt(fd: number, offset: number): boolean {
  return readAt(fd, new Uint8Array(1), offset) > 0
}

/** A disk that is filling up takes part of a write, and only fails the next. */
export function writeAt(fd: number, bytes: Uint8Array, offset: number): void {
  for (let done = 0; done < bytes.length;) {
    done += fs.writeSync(fd, bytes, done, bytes.length - done, offset + done)
  }
}
