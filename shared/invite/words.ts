import { wordlist } from '@scure/bip39/wordlists/english.js'

/** BIP-39's English list: 2,048 words, no two of which share their first four letters. */
export const WORDS: readonly string[] = wordlist

export function completeWord(prefix: string): string[] {
  const start = prefix.toLowerCase()
  return start === '' ? [] : WORDS.filter((word) => word.startsWith(start))
}

/** Reads two bytes as the number of a word. 2,048 divides 65,536, so each is as likely as any. */
export function wordsFrom(bytes: Uint8Array): string[] {
  return Array.from(
    { length: bytes.length >> 1 },
    (_, i) => WORDS[(bytes[2 * i]! + 256 * bytes[2 * i + 1]!) % WORDS.length]!,
  )
}

/** The word that was most likely meant, or undefined if none is close. */
export function nearestWord(typed: string): string | undefined {
  if (typed.length > 16) return undefined
  let best: string | undefined
  let least = Math.max(2, typed.length / 2) + 0.5
  for (const word of WORDS) {
    // A word cut short or given an ending beats one that is an edit away; first letters are rarely wrong.
    const stem = Math.min(word.length, typed.length) >= 4
    const cost =
      stem && (word.startsWith(typed) || typed.startsWith(word))
        ? 0.5
        : edits(typed, word) + (word[0] === typed[0] ? 0 : 0.25)
    if (cost < least) [best, least] = [word, cost]
  }
  return best
}

/** Edit distance, where a letter doubled or not, and two letters swapped, cost a little less. */
function edits(a: string, b: string): number {
  let older: number[] = []
  let last = Array.from({ length: b.length + 1 }, (_, j) => j)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      row[j] = Math.min(
        last[j]! + (a[i - 1] === a[i - 2] ? 0.8 : 1),
        row[j - 1]! + (b[j - 1] === b[j - 2] ? 0.8 : 1),
        last[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? older[j - 2]! + 0.9 : Infinity,
      )
    }
    ;[older, last] = [last, row]
  }
  return last[b.length]!
}
