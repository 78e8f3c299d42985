import { FerryError } from '../../../shared/errors.ts'
import type { Share } from '../../../shared/transfer/handles.ts'
import { ignore } from '../../../shared/async.ts'
import { isYes, Prompter } from './prompt.ts'
import { screen } from './screen.ts'

const REPLACING =
  '  someone has opened the invite while the earlier receiver is away; approving gives them that place'

/** Asks the sender about each receiver that shows a check phrase. No answer is never a yes. */
export class Approver {
  readonly #prompter: Prompter
  /** By transfer and phrase: a receiver who reconnects has a new phrase, and is asked about anew. */
  readonly #questions = new Map<string, AbortController>()

  constructor(stdinIsData: boolean) {
    const prompter = Prompter.open({ stdinIsData })
    if (!prompter) {
      throw new FerryError(
        'usage',
        '--approve needs a terminal to ask on when standard input is the data',
      )
    }
    this.#prompter = prompter
  }

  update(share: Share): void {
    const waiting = new Set<string>()
    for (const { id, checkPhrase, replacing } of share.status.transfers) {
      if (checkPhrase === undefined) continue
      const key = `${id} ${checkPhrase}`
      waiting.add(key)
      if (this.#questions.has(key)) continue
      const question = new AbortController()
      this.#questions.set(key, question)
      if (replacing) screen.say(REPLACING)
      this.#ask(share, id, checkPhrase, question.signal).catch(ignore)
    }
    for (const [key, question] of this.#questions) {
      if (waiting.has(key)) continue
      question.abort()
      this.#questions.delete(key)
    }
  }

  async #ask(share: Share, id: number, phrase: string, signal: AbortSignal): Promise<void> {
    const answer = await this.#prompter.ask(
      `  #${id} check phrase: ${phrase}. Approve? [y/N] `,
      signal,
    )
    if (answer === null) screen.say('  standard input has ended, so nobody can be approved')
    share.approve(id, phrase, isYes(answer ?? ''))
  }
}
