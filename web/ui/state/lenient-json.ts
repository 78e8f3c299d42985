import { parse, type ParseError } from 'jsonc-parser'

/** JSON with comments and trailing commas. Throws for any other fault. */
export function parseLeniently(text: string): unknown {
  const faults: ParseError[] = []
  const value: unknown = parse(text, faults, { allowTrailingComma: true })
  if (faults.length > 0) throw new SyntaxError('This is not JSON.')
  return value
}
