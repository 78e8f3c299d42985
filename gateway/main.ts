/** The `hyperferry` command. It joins the server, the keeper and the terminal's commands. */
import { Command } from 'commander'
import pkg from '../package.json' with { type: 'json' }
import { giveCollectorRoom } from './common/heap-room.ts'
import { keeperCommand } from './keeper/command.ts'
import { serveCommand } from './server/command.ts'
import { guardArguments, withImpliedCommand } from './terminal/command-line.ts'
import { addClientCommands } from './terminal/program.ts'
import { examples } from './terminal/flags.ts'

const program = new Command('hyperferry')
  .description(`${pkg.description}.`)
  .version(pkg.version)
  .configureHelp({
    showGlobalOptions: true,
    // With their flags and aliases, the names would leave too little room for what the commands do.
    subcommandTerm: (command) => command.name(),
  })
  .showHelpAfterError('Add --help for usage and examples.')
  .addHelpText(
    'after',
    examples({
      'send photos/': 'Share a folder under a four-word code',
      'word-word-word-word': 'Fetch it on another machine; the same as receive',
      'config gateway https://ferry.example': 'Save a gateway, for links that open in a browser',
      'serve --public': 'Serve the page, so that browsers can take part',
      'help receive': 'The flags and examples of one command',
    }),
  )

giveCollectorRoom()
guardArguments(program)
addClientCommands(program)
program.addCommand(
  serveCommand(async (...args) => (await import('./keeper/start.ts')).startKeeper(...args)),
)
program.addCommand(keeperCommand())
// The bundle is CommonJS, which has no top-level await.
void withImpliedCommand(program, process.argv.slice(2)).then((args) =>
  program.parseAsync(args, { from: 'user' }),
)
