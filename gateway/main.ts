/** The `hyperferry` command. It joins the server's `serve` to the terminal's commands. */
import { Command } from 'commander'
import pkg from '../package.json' with { type: 'json' }
import { giveCollectorRoom } from './common/heap-room.ts'
import { serveCommand } from './server/command.ts'
import { addClientCommands } from './terminal/program.ts'
import { examples } from './terminal/flags.ts'

const program = new Command('hyperferry')
  .description(`${pkg.description}.`)
  .version(pkg.version)
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help for usage and examples.')
  .addHelpText(
    'after',
    examples({
      'send photos/': 'Share a folder under a four-word code',
      'receive word-word-word-word': 'Fetch it on another machine',
      'serve --public': 'Serve the page, so that browsers can take part',
      'help receive': 'The flags and examples of one command',
    }),
  )

// Others on the machine can read a process's arguments, which may hold a code, a topic, a text or a token.
program.hook('preAction', (_program, command) => {
  const takesSecret = command.name() === 'receive' || command.parent?.name() === 'cp'
  if (
    takesSecret ||
    process.argv.some((word) => /^--((metrics-)?token|text|seed)(=|$)/.test(word))
  ) {
    process.title = `hyperferry ${command.parent === program ? '' : 'cp '}${command.name()}`
  }
})

giveCollectorRoom()
addClientCommands(program)
await program.addCommand(serveCommand()).parseAsync()
