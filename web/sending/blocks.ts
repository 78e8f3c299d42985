/** Reads a chosen file a block at a time, and notices if it has changed. */
import { createCRC32, type IHasher } from 'hash-wasm'
import { ignore } from '../../shared/async.ts'
import { MIB } from '../../shared/limits.ts'
import { isChromium } from '../browser.ts'

/** Chromium sets up shared memory for each read, so blocks of 2 MiB take twice the CPU of these. */
export const READ_BYTES = 8 * MIB

/** Reads block `n`, or gives undefined if there is no such block. */
export type Blocks = (n: number) => Promise<Uint8Array> | undefined

let hasher: Promise<IHasher> | undefined

/** Chromium refuses to read a file that has changed since it was chosen. Firefox reads on. */
export function browserNoticesChanges(): boolean {
  return isChromium()
}

export async function readAll(blob: Blob): Promise<Uint8Array> {
  const bytes = new Uint8Array(await blob.arrayBuffer())
  if (bytes.length !== blob.size) throw new Error('The file is shorter than it was.')
  return bytes
}

/** A slice ends at the stated size. Only a file that is read whole shows that it goes on past it. */
async function readThrough(
  file: Blob,
  take: (bytes: Uint8Array, at: number) => void,
): Promise<void> {
  const reader = file.stream().getReader()
  let at = 0
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      if (at + next.value.length > file.size) throw new Error('The file is longer than it was.')
      take(next.value, at)
      at += next.value.length
    }
  } finally {
    reader.cancel().catch(ignore)
  }
  if (at < file.size) throw new Error('The file is shorter than it was.')
}

/** Rejects if the content is longer or shorter than the stated size. */
export async function readWhole(file: Blob): Promise<Uint8Array> {
  const whole = new Uint8Array(file.size)
  await readThrough(file, (bytes, at) => whole.set(bytes, at))
  return whole
}

export function fileBlocks(file: Blob): Blocks {
  return (n) => {
    if (n * READ_BYTES >= file.size) return undefined
    if (file.size <= READ_BYTES) return readWhole(file)
    return readAll(file.slice(n * READ_BYTES, (n + 1) * READ_BYTES))
  }
}

/**
 * Gives out the last block only after reading the whole file again and finding it as it was,
 * so that what was sent is the file as it stood at one moment.
 */
export function recheckedBlocks(file: Blob): Blocks {
  const blocks = fileBlocks(file)
  const last = Math.ceil(file.size / READ_BYTES) - 1
  const sums = new Map<number, string>()

  function compare(n: number, sum: string): void {
    if ((sums.get(n) ?? sum) !== sum) throw new Error('The file has been edited.')
    sums.set(n, sum)
  }

  async function checked(n: number): Promise<Uint8Array> {
    const bytes = await blocks(n)!
    compare(n, (await (hasher ??= createCRC32())).init().update(bytes).digest('hex'))
    return bytes
  }

  async function recheck(): Promise<void> {
    const crc = (await createCRC32()).init()
    await readThrough(file, (bytes, at) => {
      for (let rest = bytes; rest.length > 0;) {
        const piece = rest.subarray(0, READ_BYTES - (at % READ_BYTES))
        crc.update(piece)
        rest = rest.subarray(piece.length)
        at += piece.length
        if (at % READ_BYTES > 0 && at < file.size) continue
        compare(Math.ceil(at / READ_BYTES) - 1, crc.digest('hex'))
        crc.init()
      }
    })
  }

  async function checkedLast(earlier: Promise<unknown>): Promise<Uint8Array> {
    const [bytes] = await Promise.all([checked(last), earlier])
    if (last > 0) await recheck()
    return bytes
  }

  let reading: Promise<unknown> = Promise.resolve()
  return (n) => {
    if (n > last) return undefined
    if (n === last) return checkedLast(reading)
    const block = checked(n)
    reading = Promise.allSettled([reading, block]).then(() => undefined)
    return block
  }
}
