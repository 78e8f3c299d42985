import fs from 'node:fs'
import { createInterface, type Interface } from 'node:readline'
import type { Readable } from 'node:stream'
import tty from 'node:tty'
import { abortable, Bell } from '../../../shared/async.ts'
import { attempt } from '../../common/disk-errors.ts'
import { screen } from './screen.ts'

/** Asks questions on standard error, one at a time, and reads a line for each. */
export class Prompter {
  /** False if answers come from a pipe or a file. */
  readonly isTerminal: boolean
  readonly #input: Readable
  readonly #lines: string[] = []
  readonly #bell = new Bell()
  #ended = false
  #asking = false
  #reader: Interface | undefined

  /** Null if there is nowhere to read an answer from. */
  static open({ stdinIsData = false } = {}): Prompter | null {
    if (tty.isatty(0) && !stdinIsData) return new Prompter(process.stdin, true)
    // The terminal is only of use if the question can be seen there.
    const fd = process.stderr.isTTY ? attempt(() => fs.openSync('/dev/tty', 'r')) : undefined
    if (fd !== undefined && !tty.isatty(0)) return new Prompter(new tty.ReadStream(fd), true)
    return stdinIsData ? null : new Prompter(process.stdin, false)
  }

  private constructor(input: Readable, isTerminal: boolean) {
    this.#input = input
    this.isTerminal = isTerminal
  }

  /** The answer, trimmed, or null if the input has ended. */
  async ask(question: string, signal: AbortSignal): Promise<string | null> {
    while (this.#asking) await abortable(this.#bell.wait(), signal)
    signal.throwIfAborted()
    this.#asking = true
    screen.ask(question)
    this.#reader ??= this.#read()
    if (this.#lines.length === 0 && !this.#ended) this.#reader.resume()
    try {
      while (this.#lines.length === 0 && !this.#ended) await abortable(this.#bell.wait(), signal)
    } finally {
      screen.answered(this.isTerminal && this.#lines.length > 0)
      this.#asking = false
      this.#bell.ring()
    }
    return this.#lines.shift()?.trim() ?? null
  }

  /** Not before the first question: a background job that reads its terminal is suspended. */
  #read(): Interface {
    const end = (): void => {
      this.#ended = true
      this.#bell.ring()
    }
    const reader = createInterface({ input: this.#input, terminal: false })
    reader.on('close', end).on('error', end)
    reader.on('line', (line) => {
      // What is typed between questions must not answer the next one.
      if (this.isTerminal && !this.#asking) return
      this.#lines.push(line)
      if (!this.isTerminal) reader.pause()
      this.#bell.ring()
    })
    return reader
  }
}

export function isYes(answer: string): boolean {
  return /^y(es)?$/i.test(answer)
}
