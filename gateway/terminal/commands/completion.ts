import { text } from 'node:stream/consumers'
import type { Command } from 'commander'
import { candidates } from '../completion/candidates.ts'
import { SCRIPTS } from '../completion/scripts.ts'
import type { Handler } from '../run-command.ts'

export const completion: Handler<object> = ({ args: [shell] }) => {
  process.stdout.write(SCRIPTS[shell as keyof typeof SCRIPTS])
  return Promise.resolve()
}

/** Answers the scripts. */
export function completer(program: Command): Handler<object> {
  return async () => {
    const found = candidates(program, await text(process.stdin))
    process.stdout.write(`${typeof found === 'string' ? found : ['words', ...found].join('\n')}\n`)
  }
}
