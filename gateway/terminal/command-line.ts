/** What happens to the arguments before a command has them: a bare invite, secrets, and mistakes. */
import type { Command } from 'commander'
import { maskLogins } from '../common/login.ts'
import { emitError } from './stdio/events.ts'

/** Commands that a code may start with too. */
const ALSO_WORDS = ['pair', 'forget']
const SECRET_FLAG = /^--((metrics-|keeper-)?token|text|seed|to)(=|$)/

/** Call it before adding commands, which inherit the way that errors are written. */
export function guardArguments(program: Command): void {
  program.configureOutput({
    outputError(text, write) {
      // It may quote an argument.
      const message = maskLogins(text)
      write(message)
      const [name] = program.args
      if (
        ['send', 'receive', 'recv', 'request', 'listen'].includes(name ?? '') &&
        process.argv.includes('--json')
      ) {
        emitError({ code: 'usage', detail: message.replace(/^error: /, '').trim() })
      }
    },
  })

  // Others on the machine can read a process's arguments, which may hold a code, a topic, a text or a token.
  program.hook('preAction', (_program, command) => {
    const takesSecret =
      ['receive', 'revoke', 'pair'].includes(command.name()) || command.parent?.name() === 'cp'
    const isSecret = (word: string): boolean => SECRET_FLAG.test(word) || maskLogins(word) !== word
    if (takesSecret || process.argv.some(isSecret)) {
      process.title = `hyperferry ${command.parent === program ? '' : 'cp '}${command.name()}`
    }
  })
}

/** The arguments, with `receive` put first if a code or a link stands in place of a command. */
export async function withImpliedCommand(program: Command, args: string[]): Promise<string[]> {
  const receive = subcommand(program, 'receive')!
  const operands = args.filter(
    (word, n) => !word.startsWith('-') && !takesValue(receive, args[n - 1]),
  )
  if (operands.length === 0 || operands[0] === 'help') return args
  const isCommand = subcommand(program, operands[0]!) !== undefined
  if (isCommand && !ALSO_WORDS.includes(operands[0]!)) return args
  const { isBareCode, looksLikeInvite } = await import('./bare-invite.ts')
  if (isCommand) return isBareCode(operands) ? ['receive', ...args] : args
  return looksLikeInvite(operands) ? ['receive', ...args] : args
}

export function subcommand(parent: Command, word: string): Command | undefined {
  return parent.commands.find((it) => it.name() === word || it.aliases().includes(word))
}

/** Whether `word` is a flag of the command, or of one above it, that takes the next word. */
export function takesValue(command: Command | null, word: string | undefined): boolean {
  if (!command || word === undefined) return false
  const option = command.options.find(({ long, short }) => word === long || word === short)
  return option ? option.required : takesValue(command.parent, word)
}
