import { CODE_WORDS } from '../../shared/invite/invite.ts'
import { WORDS } from '../../shared/invite/words.ts'

/**
 * Whether these arguments start with a link or a code, and not with a mistyped command. It need not be a
 * good one: `receive` says best what is wrong with a cut link or a misspelt word.
 */
export function looksLikeInvite(operands: string[]): boolean {
  const first = operands[0]!
  if (/#|%23|:\/\/|^[a-z2-7]{26}\b|^[0-9a-f]{64}$/i.test(first)) return true
  const inFirst = first.toLowerCase().match(/\p{L}+/gu) ?? []
  const words = inFirst.length > 1 ? inFirst : operands.slice(0, CODE_WORDS)
  const known = words.map((word) => WORDS.includes(word.toLowerCase()))
  return known.filter(Boolean).length >= CODE_WORDS - 1 && (words === inFirst || known[0]!)
}

/** Whether exactly four of these arguments, from the first on, are words of a code. */
export function isBareCode(operands: string[]): boolean {
  return [...operands, ''].findIndex((word) => !WORDS.includes(word)) === CODE_WORDS
}
