/** Asks questions that must not wait for ever where nobody may be listening. */
import { onAbort } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import type { Prompter } from './prompt.ts'
import { screen } from './screen.ts'

export interface ConsentFlags {
  yes?: boolean
  force?: boolean
  timeout?: number
}

/** How long a pipe, where nobody may be listening, has to answer if --timeout does not say. */
const PIPE_SECONDS = 120

/** Asks whether to accept an offer. */
export function askConsent(
  prompter: Prompter,
  flags: ConsentFlags,
  signal: AbortSignal,
): Promise<string> {
  const question = { text: '  Accept? [y/N] ', otherwise: 'pass --yes' }
  return askBounded(prompter, question, flags.timeout, signal)
}

/** The same for a private share, which a slip must not end: a person is asked until the answer is `clear`. */
export async function askClearly(
  prompter: Prompter,
  flags: ConsentFlags,
  signal: AbortSignal,
  clear: RegExp,
): Promise<string> {
  if (!prompter.isTerminal) return askConsent(prompter, flags, signal)
  for (;;) {
    const answer = (await prompter.ask('  Accept? [y/n] ', signal)) ?? 'n'
    if (clear.test(answer)) return answer
    screen.say('  Type y to accept or n to decline. Ctrl+C leaves the share open for later.')
  }
}

/** Where no person may be there to answer, the wait is bounded and says what to do instead. */
export async function askBounded(
  prompter: Prompter,
  { text, otherwise }: { text: string; otherwise: string },
  timeoutSeconds: number | undefined,
  signal: AbortSignal,
): Promise<string> {
  if (prompter.isTerminal) return (await prompter.ask(text, signal)) ?? ''
  const unanswered = new FerryError('usage', `no answer came on standard input; ${otherwise}`)
  const asking = new AbortController()
  const unwatch = onAbort(signal, () => asking.abort(signal.reason))
  const timer = setTimeout(() => asking.abort(unanswered), (timeoutSeconds ?? PIPE_SECONDS) * 1000)
  screen.say(`  (no terminal: answer on standard input, or ${otherwise})`)
  try {
    const answer = await prompter.ask(text, asking.signal)
    if (answer === null) throw unanswered
    return answer
  } finally {
    clearTimeout(timer)
    unwatch()
  }
}
