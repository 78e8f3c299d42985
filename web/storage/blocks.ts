import { createCRC32, type IHasher } from 'hash-wasm'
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

export function fileBlocks(file: Blob): Blocks {
  return (n) =>
    n * READ_BYTES < file.size
      ? readAll(file.slice(n * READ_BYTES, (n + 1) * READ_BYTES))
      : undefined
}

/**
 * Gives out the last block only after reading all the others again and finding them as they were,
 * so that what was sent is the file as it stood at one moment.
 */
export function recheckedBlocks(file: Blob): Blocks {
  const blocks = fileBlocks(file)
  const last = Math.ceil(file.size / READ_BYTES) - 1
  const sums = new Map<number, string>()

  async function checked(n: number): Promise<Uint8Array> {
    const bytes = await blocks(n)!
    const sum = (await (hasher ??= createCRC32())).init().update(bytes).digest('hex')
    if ((sums.get(n) ?? sum) !== sum) throw new Error('The file has been edited.')
    sums.set(n, sum)
    return bytes
  }

  async function checkedLast(earlier: Promise<unknown>): Promise<Uint8Array> {
    const [bytes] = await Promise.all([checked(last), earlier])
    for (const n of sums.keys()) if (n !== last) await checked(n)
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
