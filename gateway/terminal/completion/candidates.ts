/** What may stand where the cursor is. It reads the commands' own definitions, so it knows every flag. */
import type { Command } from 'commander'
import { bareName } from '../../../shared/inbox/device.ts'
import { CODE_WORDS } from '../../../shared/invite/invite.ts'
import { completeWord, WORDS } from '../../../shared/invite/words.ts'
import { subcommand, takesValue } from '../command-line.ts'
import { SETTINGS } from '../defaults.ts'
import { readDevices } from '../disk/state/devices.ts'

/** Paths are left to the shell, which knows how to quote them. */
export type Candidates = string[] | 'files' | 'folders'

/** `line` is the command line up to the cursor, from the program's name on. */
export function candidates(program: Command, line: string): Candidates {
  const [, ...before] = line.match(/(?:\\.|"[^"]*"?|'[^']*'?|\S)+/gs) ?? []
  const typed = /(?<!\\)\s$/.test(line) ? '' : (before.pop() ?? '')
  let command = program
  const operands: string[] = []
  for (const [n, word] of before.entries()) {
    if (/^-./.test(word) || takesValue(command, before[n - 1])) continue
    const named = operands.length === 0 ? subcommand(command, word) : undefined
    if (named) command = named
    else if (command !== program) operands.push(word)
    else if (word !== 'help') {
      command = subcommand(program, 'receive')!
      operands.push(word)
    }
  }

  const starting = (words: readonly string[]): string[] =>
    words.filter((it) => it.startsWith(typed))
  if (before.at(-1) === '--to') return starting(deviceNames())
  if (takesValue(command, before.at(-1))) return valueOf(command, before.at(-1)!)
  if (typed.startsWith('-')) return starting(flagsOf(command))
  if (command.commands.length > 0) {
    const names = starting(
      command
        .createHelp()
        .visibleCommands(command)
        .map((it) => it.name()),
    )
    return names.length === 0 && command === program ? codes(typed) : names
  }
  const { registeredArguments: declared } = command
  const argument = declared[operands.length] ?? declared.find(({ variadic }) => variadic)
  if (argument?.argChoices) return starting(argument.argChoices)
  if (command.name() === 'receive') return forReceive(operands, typed)
  if (command.name() === 'pair') return operands.length === 0 ? codes(typed) : completeWord(typed)
  if (argument?.name() === 'key') return starting(Object.keys(SETTINGS))
  if (argument?.name() === 'name') return starting(deviceNames())
  if (argument?.name() === 'dir') return 'folders'
  return ['paths', 'file', 'dest', 'shelf'].includes(argument?.name() ?? '') ? 'files' : []
}

/** Only those that a shell takes as they stand, since a peer may have chosen them. */
function deviceNames(): string[] {
  return readDevices()
    .map(({ name }) => bareName(name))
    .filter((name) => /^[\p{L}\p{M}\p{N}.-]+$/u.test(name))
}

function flagsOf(command: Command): string[] {
  const help = command.createHelp()
  const options = [...help.visibleOptions(command), ...help.visibleGlobalOptions(command)]
  return [...new Set(options.flatMap(({ long }) => long ?? []))]
}

function valueOf(command: Command, flag: string): Candidates {
  const option = command.options.find(({ long }) => long === flag)
  return /<(path|pattern|shelf)>/.test(option?.flags ?? '') ? 'files' : []
}

/** A code is one argument with dashes, or four bare words. */
function forReceive(operands: string[], typed: string): Candidates {
  if (operands.length === 0) return /^[.~/]/.test(typed) ? 'folders' : codes(typed)
  const inCode = operands.length < CODE_WORDS && operands.every((word) => WORDS.includes(word))
  return inCode ? completeWord(typed) : 'folders'
}

function codes(typed: string): string[] {
  const whole = typed.split('-')
  const last = whole.pop()!
  if (whole.length >= CODE_WORDS) return []
  const end = whole.length < CODE_WORDS - 1 ? '-' : ''
  return completeWord(last).map((word) => [...whole, word].join('-') + end)
}
