import { sha256 } from '@noble/hashes/sha2.js'
import { equal } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { KIB } from '../limits.ts'

/** An open file. Each call returns the number of bytes that it moved. */
export interface SlotFile {
  read(into: Uint8Array, offset: number): number
  write(bytes: Uint8Array, offset: number): number
}

const VERSION = 1
const SLOT_BYTES = 128 * KIB
const CHECK_BYTES = 8
/** The check, then the version, a serial number and the record's length: each 32 bits, little-endian. */
const HEADER_BYTES = CHECK_BYTES + 12

/**
 * Keeps one record safe from a kill without a rename or a sync: saves go to two slots in turn, each
 * with a checksum, so a torn one leaves the other.
 */
export class SlotJournal {
  readonly #file: SlotFile
  #serial: number

  constructor(file: SlotFile) {
    this.#file = file
    this.#serial = this.#latest()?.serial ?? -1
  }

  /** The last record that was saved whole. */
  load(): Uint8Array | null {
    return this.#latest()?.record ?? null
  }

  save(record: Uint8Array): void {
    const slot = new Uint8Array(HEADER_BYTES + record.length)
    if (slot.length > SLOT_BYTES) throw new FerryError('internal', 'journal record too long')
    const serial = this.#serial + 1
    const header = new DataView(slot.buffer, CHECK_BYTES)
    header.setUint32(0, VERSION, true)
    header.setUint32(4, serial, true)
    header.setUint32(8, record.length, true)
    slot.set(record, HEADER_BYTES)
    slot.set(check(slot))
    if (this.#file.write(slot, (serial % 2) * SLOT_BYTES) !== slot.length) {
      throw new FerryError('storage-full')
    }
    this.#serial = serial
  }

  #latest(): { serial: number; record: Uint8Array } | undefined {
    const found = [0, SLOT_BYTES].flatMap((offset) => {
      const buffer = new Uint8Array(SLOT_BYTES)
      const header = new DataView(buffer.buffer, CHECK_BYTES)
      this.#file.read(buffer, offset)
      const slot = buffer.subarray(0, HEADER_BYTES + header.getUint32(8, true))
      const sound =
        header.getUint32(0, true) === VERSION && equal(slot.subarray(0, CHECK_BYTES), check(slot))
      return sound ? [{ serial: header.getUint32(4, true), record: slot.slice(HEADER_BYTES) }] : []
    })
    return found.sort((a, b) => b.serial - a.serial)[0]
  }
}

function check(slot: Uint8Array): Uint8Array {
  return sha256(slot.subarray(CHECK_BYTES)).subarray(0, CHECK_BYTES)
}
