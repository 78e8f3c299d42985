import { Command } from 'commander'
import pkg from '../../package.json' with { type: 'json' }
import { giveCollectorRoom } from '../collector.ts'
import { serveCommand } from '../serve.ts'
import { addClientCommands } from './commands.ts'
import { examples } from './flags.ts'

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

giveCollectorRoom()
addClientCommands(program)
await program.addCommand(serveCommand()).parseAsync()
