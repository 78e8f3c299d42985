/** Writes a number with the form of its noun that `language` asks for. */
export function counter(language: string): (n: number, one: string, other: string) => string {
  return (n, one, other) =>
    `${n.toLocaleString(language)} ${new Intl.PluralRules(language).select(n) === 'one' ? one : other}`
}
