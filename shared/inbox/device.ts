/** A remembered device. Each side of a pair has a key for that pair alone, and admits only the other's. */
import { fromHex } from '../bytes.ts'
import { keyPair } from '../keys.ts'
import { MAX_DEVICE_NAME } from '../limits.ts'
import type { Address } from './call.ts'
import { cut, isRecord } from './records.ts'

/** Each takes one of the 32 listeners that a gateway allows by default, and shares need some too. */
export const MAX_DEVICES = 24

const UNSEEN = /[\p{Default_Ignorable_Code_Point}\u2800]/gu

/** As it is stored. Plain JSON, with bytes in hex. */
export interface Device {
  version: 1
  id: string
  /** What this side calls it. */
  name: string
  /** Of this side's key pair. */
  seed: string
  /** The other side's public key. */
  peer: string
  /** What it sends is accepted without a question. */
  unasked: boolean
  pairedAt: number
}

export function isDevice(value: unknown): value is Device {
  const fields = { name: 'string', unasked: 'boolean', pairedAt: 'number' } as const
  return isRecord(value, { ...fields, seed: 32, peer: 32 })
}

export function addressOfDevice({ seed, peer }: Device): Address {
  return { inbox: fromHex(peer), caller: keyPair(fromHex(seed)) }
}

/** A name that shows as itself, on one line, and does not read as a flag. It may be empty. */
export function tidyName(typed: string): string {
  const plain = typed
    .slice(0, 8 * MAX_DEVICE_NAME)
    .normalize('NFC')
    .replace(/\s/gu, ' ')
    // The two joiners are part of some scripts, and of emoji.
    .replace(/(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}]/gu, '')
    .replace(/^[-\s\u200c\u200d]+|(?<= ) +/gu, '')
  const name = cut(plain, MAX_DEVICE_NAME).trim()
  return name.replace(UNSEEN, '').trim() === '' ? '' : name
}

/** The name without spaces and apostrophes, which a shell would want quoted. It is still the same name. */
export function bareName(name: string): string {
  return name.replace(/['‘’`´]/g, '').replace(/[\s\p{Pd}_]+/gu, '-')
}

export function isSameName(a: string, b: string): boolean {
  const fold = (name: string): string =>
    bareName(tidyName(name).replace(UNSEEN, '').trim())
      .normalize('NFKC')
      .toLowerCase()
      .toUpperCase()
  return fold(a) === fold(b)
}

/** The name, with a number if one of the `others` has it, so that no device can pass for another. */
export function freeName(wanted: string, others: readonly Device[]): string {
  const stem = tidyName(wanted) || '?'
  for (let n = 1; ; n++) {
    const name = n === 1 ? stem : `${cut(stem, MAX_DEVICE_NAME - 4).trim()} ${n}`
    if (!others.some((other) => isSameName(other.name, name))) return name
  }
}
