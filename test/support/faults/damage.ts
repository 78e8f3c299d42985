import { KIB } from '../../../shared/limits.ts'
import { type Dice, JOURNAL_DAMAGES } from './story.ts'

const SLOT_BYTES = 128 * KIB
const SERIAL_AT = 12

/** Does one kind of harm to a partial's files. False if there was nothing of the kind to harm. */
export function damage(kind: string, held, dice: Dice): boolean {
  const journal = JOURNAL_DAMAGES.includes(kind)
  const files = held.filter((file) => file.journal === journal && file.bytes.length > 0)
  if (files.length === 0) return false
  // After a power cut, any file may be shorter than the journal says, or end in zeros.
  for (const { bytes, put } of kind === 'power-cut' ? files : [dice.pick<any>(files)]) {
    const at = journal ? inNewestSlot(bytes, dice) : dice.below(bytes.length)
    const flip = () => ((bytes[at] ^= 1 << dice.below(8)), bytes)
    const cut = () => bytes.subarray(0, at)
    const zero = (length) => bytes.fill(0, at, Math.min(bytes.length, at + length))
    const harms = {
      'bit-flip': flip,
      zeroed: () => zero(dice.pick([4 * KIB, 300 * KIB])),
      truncated: cut,
      missing: () => null,
      'power-cut': () => (dice.chance(0.3) ? cut() : zero(Infinity)),
      'journal-flip': flip,
      'journal-torn': () => zero(4 * KIB),
      'journal-cut': () => bytes.subarray(0, dice.pick([0, 30, at])),
      'journal-missing': () => null,
    }
    put(harms[kind]())
  }
  return true
}

function inNewestSlot(journal: Buffer, dice: Dice): number {
  const serial = (slot) =>
    journal.length >= slot + SERIAL_AT + 4 ? journal.readUInt32LE(slot + SERIAL_AT) : -1
  const slot = serial(SLOT_BYTES) > serial(0) ? SLOT_BYTES : 0
  return slot + dice.below(Math.min(64, journal.length - slot))
}
