import { inert } from '../../../shared/names.ts'

const CLEAR_BELOW = '\r\x1b[J'

/**
 * Standard error: lines that scroll, and under them on a terminal either progress or a question.
 * All text is made inert here, so no caller can let a peer's escape sequence through.
 */
class Screen {
  readonly isTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb'
  #live: string[] = []
  #drawn = 0
  #question: string | null = null

  get columns(): number {
    return process.stderr.columns || 80
  }

  say(...lines: string[]): void {
    this.#draw(lines.map((line) => `${inert(line)}\n`).join(''))
  }

  /** White on black whatever the terminal's colours, as a QR code needs. */
  picture(lines: string[]): void {
    const paint = (line: string): string =>
      process.env.NO_COLOR ? line : `\x1b[97;40m${line}\x1b[0m`
    this.#draw(lines.map((line) => `  ${paint(inert(line))}\n`).join(''))
  }

  /** Replaces the lines that stay at the bottom of a terminal. */
  show(lines: string[]): void {
    if (!this.isTerminal || lines.length + this.#live.length === 0) return
    this.#live = lines.slice(0, Math.max(1, (process.stderr.rows || 24) - 2))
    if (this.#question === null) this.#draw('')
  }

  ask(question: string): void {
    this.#draw('', inert(question))
  }

  /** `echoed` is true if the terminal has shown the answer, and with it a new line. */
  answered(echoed: boolean): void {
    this.#question = null
    if (!echoed) process.stderr.write('\n')
  }

  #draw(text: string, question = this.#question): void {
    const up = this.#drawn > 1 ? `\x1b[${this.#drawn - 1}A` : ''
    let clear = this.#drawn > 0 ? up + CLEAR_BELOW : ''
    if (this.#question !== null) clear = this.isTerminal ? CLEAR_BELOW : '\n'
    const live = question === null ? this.#live : []
    this.#question = question
    this.#drawn = live.length
    const rows = live.map((line) => inert(line).slice(0, this.columns - 1))
    process.stderr.write(clear + text + (question ?? rows.join('\n')))
  }
}

export const screen = new Screen()

/** A peer's text for standard output, when that is a terminal: only its line breaks and tabs act. */
export function inertLines(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(/[^\n\t]+/g, inert)
}
