/** The arguments, flags and help of the commands by which the receiver goes first. */
import type { Command } from 'commander'
import { count, size } from '../../common/value-kinds.ts'
import { addReportFlags, as, examples, seconds } from '../flags.ts'
import { action } from '../run-command.ts'

const SERVING = { servesPeers: true, hasEvents: true }

export function addInboxes(program: Command): void {
  const request = program
    .command('request')
    .summary('Ask for files, with a link that anyone can send to')
    .description('Ask for files. Prints a link, and receives what is sent to it.')
    .option('--note <text>', 'show this to whoever opens the link')
    .option('--keep-alive', 'take any number of senders, until stopped')
  addDropBoxFlags(request, { size: ' (with --yes: 10GiB)', files: ' (with --yes: 10000)' })
    .addHelpText(
      'after',
      examples({
        "request --note 'Your scan, please'": 'Ask one person',
        'request photos/ --yes --keep-alive --max-size 50GiB': 'Collect from many, unattended',
      }),
    )
    .action(action(async () => (await import('../commands/request.ts')).request, SERVING))

  program
    .command('pair')
    .summary('Remember another device, which remembers this one')
    .description('Remember a device. With no code it prints one, to enter on the other device.')
    .argument('[code...]', 'the code or link that the other device shows')
    .option('--name <name>', 'what the other device is to call this one (default: the host name)')
    .option('--timeout <seconds>', 'give up after this long (default: 10m)', seconds)
    .addHelpText(
      'after',
      examples({
        'pair --name attic': 'Show a code, for a page or a terminal',
        'pair word-word-word-word': 'Enter the code of another terminal',
      }),
    )
    .action(action(async () => (await import('../commands/pair.ts')).pair, { servesPeers: true }))

  program
    .command('devices')
    .description('List the remembered devices, or change one')
    .argument('[name]', 'the device to show or change')
    .option('--rename <name>', 'call it this from now on')
    .option('--unasked', 'have listen accept what it sends without asking')
    .option('--no-unasked', 'have listen ask first')
    .option('--json', 'print one JSON object a line on standard output')
    .addHelpText(
      'after',
      examples({
        devices: 'List them',
        "devices 'Android phone' --rename phone --unasked": 'Rename one, and trust it',
      }),
    )
    .action(action(async () => (await import('../commands/devices.ts')).devices))

  program
    .command('forget')
    .description('Forget a device, so that it can no longer send here')
    .argument('<name>', 'as hyperferry devices lists it')
    .addHelpText('after', examples({ 'forget phone': 'It takes effect at once' }))
    .action(action(async () => (await import('../commands/devices.ts')).forget))

  const listen = program
    .command('listen')
    .description('Receive from remembered devices, until stopped')
  addDropBoxFlags(listen)
    .addHelpText(
      'after',
      examples({
        'listen ~/Inbox': 'Ask about each offer',
        'listen /srv/inbox --yes': 'Be a drop box',
      }),
    )
    .action(action(async () => (await import('../commands/listen.ts')).listen, SERVING))
}

function addDropBoxFlags(command: Command, defaults = { size: '', files: '' }): Command {
  command
    .argument('[dir]', 'the folder to save into (default: this one)')
    .option('-y, --yes', 'accept without asking')
    .option('--max-size <size>', `the most to take in all${defaults.size}`, as(size()))
    .option(
      '--max-files <count>',
      `the most files, and the most folders, in all${defaults.files}`,
      as(count),
    )
  return addReportFlags(command)
}
