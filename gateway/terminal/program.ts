/** The arguments, flags and help of every command but `serve`. */
import { Argument, type Command } from 'commander'
import { count, host, key, port, span } from '../common/value-kinds.ts'
import {
  addNetworkFlags,
  addReportFlags,
  as,
  collect,
  examples,
  PROGRESS,
  seconds,
} from './flags.ts'
import { addInboxes } from './inbox/program.ts'
import { addRelayFlags } from './node-flags.ts'
import { action } from './run-command.ts'

const TOPIC = '64 hex digits, or any text to be hashed'

/** Each command's code is loaded only when it runs, so that the others and --help start quickly. */
export function addClientCommands(program: Command): void {
  addNetworkFlags(program)
  addPrivateShares(program)
  addInboxes(program)
  addParcels(program)
  addCp(program.command('cp').description('Copy one file on an open topic, as peeroxide does'))
  addDhtTools(program)
  addShellTools(program)
}

function addPrivateShares(program: Command): void {
  const send = program
    .command('send')
    .summary('Share files, folders or text under a code and a link')
    .description('Share privately. Prints the code, then the link, and waits for the receiver.')
    .argument('[paths...]', 'files and folders, or one pipe, or - for standard input')
    .option('--to <device|link>', 'send to a remembered device or a request link, with no code')
    .option('--timeout <seconds>', 'with --to: how long to wait for the other side', seconds)
    .option('--text <text>', 'send this text')
    .option('--name <name>', 'offer the one file, folder or stream under this name')
    .option('--keep-alive', 'serve any number of receivers, until stopped')
    .option('--downloads <count>', 'serve this many receivers (default: 1)', as(count))
    .option('--approve', 'ask before serving each receiver, with a check phrase on both screens')
    .option('--expire <time>', 'take no new receiver after this long, such as 10m', seconds)
    .option('--leave <time>', 'leave a sealed copy with a keeper for this long, and exit', as(span))
    .option('--keeper-key <key>', 'the keeper to leave it with (default: the gateway’s)', as(key))
    .option('--keeper-token <token>', 'that keeper’s token (env: HYPERFERRY_KEEPER_TOKEN)')
    .option(
      '--exclude <pattern>',
      'leave out what fits this .gitignore pattern (repeatable)',
      collect,
    )
    .option('--gitignore', 'leave out what git ignores, and .git')
    .option('--skip-unreadable', 'leave out what cannot be read, and send the rest')
  addReportFlags(send)
    .addHelpText(
      'after',
      examples({
        'send report.pdf photos/': 'Share a file and a folder',
        'send report.pdf --gateway https://ferry.example': 'Get a link that opens in a browser',
        'tar c src | hyperferry send - --name src.tar': 'Share a stream',
        "send project/ --gitignore --exclude '*.log'": 'Leave some files out',
        'send slides.pdf --downloads 20 --expire 1h --approve': 'Share with a room',
        'send photos/ --leave 3d --gateway https://ferry.example': 'Leave a copy, and go',
        'send scan.pdf --to phone': 'Send to a remembered device',
      }),
    )
    .action(
      action(async () => (await import('./commands/send.ts')).send, {
        servesPeers: true,
        hasEvents: true,
      }),
    )

  const receive = program
    .command('receive')
    .alias('recv')
    .summary('Fetch a share by its code or link')
    .description('Fetch a share. Run it again after an interruption and it goes on from there.')
    .usage('[options] [code|link] [dest|-]')
    .argument(
      '[arguments...]',
      'the code or link (else HYPERFERRY_CODE, else asked for), then a folder or - for standard output',
    )
    .option('-y, --yes', 'accept without asking')
    .option('-f, --force', 'overwrite files that exist')
    .option('--only <path>', 'take only this file or folder; * and ? match (repeatable)', collect)
    .option(
      '--timeout <seconds>',
      'how long to look for the sender, or wait for one who left',
      seconds,
    )
  addReportFlags(receive)
    .addHelpText(
      'after',
      examples({
        receive: 'Ask for the code, which keeps it out of the process list',
        'receive word-word-word-word ~/Downloads --yes': 'Save into a folder without asking',
        "receive word-word-word-word --only '*.jpg'": 'Take some of the files',
        "hyperferry receive 'https://ferry.example/#…' - | tar x": 'Unpack a stream as it comes',
      }),
    )
    .action(
      action(async () => (await import('./commands/receive.ts')).receive, { hasEvents: true }),
    )
}

function addParcels(program: Command): void {
  program
    .command('parcels')
    .description('List the copies that send --leave has left, and what has become of each')
    .option('--json', 'print one JSON object a line on standard output')
    .addHelpText('after', examples({ parcels: 'See what has been collected' }))
    .action(action(async () => (await import('./commands/parcels.ts')).parcels))

  program
    .command('revoke')
    .description('Withdraw a copy that was left, so that its link no longer works')
    .argument('<link>', 'the link that send --leave printed')
    .addHelpText('after', examples({ "revoke 'https://ferry.example/#…'": 'Delete the copy' }))
    .action(action(async () => (await import('./commands/revoke.ts')).revoke))
}

function addCp(cp: Command): void {
  const sending = {
    'cp send report.pdf': 'Offer a file on a random topic, which is printed',
    "tar c src | hyperferry cp send - 'my topic' --name src.tar": 'Offer a stream',
  }
  const receiving = {
    "cp recv 'my topic' ~/Downloads --yes": 'Save into a folder without asking',
    "hyperferry cp recv 'my topic' - | tar x": 'Unpack a stream as it comes',
  }
  cp.addHelpText('after', examples({ ...sending, ...receiving }))

  cp.command('send')
    .description('Offer one file. Anyone who learns the topic can fetch it.')
    .usage('[options] <file> [topic]')
    .argument('[file]', 'a file, a pipe, or - for standard input')
    .argument('[topic]', `${TOPIC} (default: random)`)
    .option('--name <name>', 'offer it under this name')
    .option('--keep-alive', 'serve any number of receivers, until stopped')
    .option('--progress', PROGRESS)
    .addHelpText('after', examples(sending))
    .action(
      action(async () => (await import('./commands/cp-send.ts')).cpSend, { servesPeers: true }),
    )

  cp.command('recv')
    .description('Fetch one file. Anyone who learns the topic can offer one.')
    .argument('<topic>', TOPIC)
    .argument('[dest]', 'a file, an existing folder, a pipe, or - for standard output')
    .option('-y, --yes', 'accept without asking')
    .option('-f, --force', 'overwrite a file that exists')
    .option(
      '--timeout <seconds>',
      'how long to look for the sender, or bear a stall (default: 60)',
      seconds,
    )
    .option('--progress', PROGRESS)
    .addHelpText('after', examples(receiving))
    .action(action(async () => (await import('./commands/cp-recv.ts')).cpRecv))
}

function addDhtTools(program: Command): void {
  program
    .command('lookup')
    .description('List the peers that announce a topic')
    .argument('<topic>', TOPIC)
    .option('--with-data', 'also read and verify each peer’s record')
    .option('--json', 'print one JSON object a line on standard output')
    .addHelpText(
      'after',
      examples({
        "lookup 'my topic' --with-data": 'See who is there, and what each has stored',
        "hyperferry lookup 'my topic' --json | jq .public_key": 'Feed a script',
      }),
    )
    .action(action(async () => (await import('./commands/lookup.ts')).lookup))

  program
    .command('announce')
    .description('Stay announced on a topic until stopped')
    .argument('<topic>', TOPIC)
    .option('--seed <text>', 'derive the key pair from this text (default: a new key)')
    .option('--data <text>', 'store up to 1,000 bytes as the key’s record')
    .option('--duration <seconds>', 'stop after this long', seconds)
    .option('--ping', 'answer peeroxide ping')
    .addHelpText(
      'after',
      examples({ "announce 'my topic' --data hello --duration 600": 'Be found for ten minutes' }),
    )
    .action(action(async () => (await import('./commands/announce.ts')).announce))

  addRelayFlags(program.command('node'))
    .summary('Run a DHT node, to start a private network')
    .description('Run a DHT node, and print the host:port to give others as --bootstrap.')
    .option(
      '--port <port>',
      'the UDP port; 0 picks a free one (default: 49737 for a first node)',
      as(port),
    )
    .option(
      '--host <address>',
      'the IPv4 address that others reach it at (default: loopback for a first node)',
      as(host),
    )
    .addHelpText(
      'after',
      examples({
        'node --host 192.0.2.1': 'Start a network',
        'node --host 192.0.2.2 --bootstrap 192.0.2.1:49737': 'Add a node to it',
      }),
    )
    .action(action(async () => (await import('./commands/node.ts')).node))
}

function addShellTools(program: Command): void {
  program
    .command('config')
    .summary('Show or save a default, such as the gateway')
    .description('Show or save a default. Its HYPERFERRY_* variable overrides it, and a flag both.')
    .argument('[key]', 'gateway')
    .argument('[value]', 'the value to save')
    .option('--unset', 'forget the saved value')
    .addHelpText(
      'after',
      examples({
        'config gateway https://ferry.example': 'Save a gateway',
        'config gateway': 'Show the one in use',
        'config gateway --unset': 'Forget it',
      }),
    )
    .action(action(async () => (await import('./commands/config.ts')).config))

  program
    .command('completion')
    .description('Print a script that completes commands, flags and code words')
    .addArgument(new Argument('<shell>').choices(['bash', 'zsh', 'fish']))
    .addHelpText(
      'after',
      examples({
        'eval "$(hyperferry completion bash)"': 'In ~/.bashrc',
        'eval "$(hyperferry completion zsh)"': 'In ~/.zshrc',
        'hyperferry completion fish | source': 'In ~/.config/fish/config.fish',
      }),
    )
    .action(action(async () => (await import('./commands/completion.ts')).completion))

  // What those scripts run.
  program
    .command('__complete', { hidden: true })
    .action(action(async () => (await import('./commands/completion.ts')).completer(program)))
}
