/** Completes and corrects the words of a code as they are typed. */

const CODE_WORDS = 4
const MAX_COMPLETIONS = 4
/** Up to three whole words, then the start of another. */
const UNFINISHED = /^\s*(?:[a-z]+[\s-]+){0,3}([a-z]{2,})$/i

/** The words that the end of a half-typed code could become. */
export function completion(input: string, completeWord: (prefix: string) => string[]): string[] {
  const prefix = UNFINISHED.exec(input)?.[1]?.toLowerCase()
  const words = prefix ? completeWord(prefix).slice(0, MAX_COMPLETIONS) : []
  return words.length === 1 && words[0] === prefix ? [] : words
}

/** Finishes the last word as `word`, ready for the next. */
export function extend(input: string, word: string): string {
  const text = input.replace(/[a-z]+$/i, word)
  return (text.match(/[a-z]+/gi)?.length ?? 0) < CODE_WORDS ? `${text}-` : text
}

export function correct(input: string, wrong: string, right: string): string {
  return input.replace(/[\p{L}\p{N}]+/gu, (word) =>
    word.toLowerCase() === wrong.toLowerCase() ? right : word,
  )
}
