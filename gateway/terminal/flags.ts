import { type Command, InvalidArgumentError, Option } from 'commander'
import { type Kind, node, secondsIn } from '../common/value-kinds.ts'

export interface NetworkFlags {
  bootstrap?: string[]
  public?: boolean
  /** It may hold a login, so show it only through `withoutLogin`. */
  gateway?: string
  token?: string
  direct?: boolean
}

/** How a network was joined, to store and join it by again. */
export type Way = Omit<NetworkFlags, 'token' | 'direct'>

export interface ReportFlags {
  progress?: boolean
  hashes?: boolean
  json?: boolean
}

export const PROGRESS = 'show progress even where standard error is not a terminal'

/** The longest that one timer can wait. */
const MAX_SECONDS = Math.floor((2 ** 31 - 1) / 1000)

/** Declared on the root command, which takes them before or after any other. */
export function addNetworkFlags(program: Command): void {
  program
    .option(
      '--bootstrap <host:port>',
      'join the DHT that this node belongs to (repeatable)',
      (value, earlier?: string[]) => collect(as(node)(value), earlier),
    )
    .option('--public', 'join the public HyperDHT (the default for all but serve and node)')
    .option('--no-public', 'never contact the public HyperDHT')
    .option('--gateway <url>', 'go through this gateway, where UDP is blocked', gatewayAddress)
    .option('--token <token>', 'the gateway’s access token (env: HYPERFERRY_TOKEN)')
    .option('--no-direct', 'stay on the first path, and open no TCP port for a faster one')
    .addOption(new Option('--no-default-config').hideHelp())
}

/** For the commands that run private transfers. */
export function addReportFlags(command: Command): Command {
  return command
    .option('--progress', PROGRESS)
    .option('--hashes', 'list the hash of every file, not only of the first 30')
    .option('--json', 'print events on standard output, one JSON object a line')
}

/** Whether the flags say which network to join. */
export function namesNetwork(flags: NetworkFlags): boolean {
  return Boolean(flags.gateway ?? flags.bootstrap ?? flags.public)
}

/** `linked` is the gateway of a link, which is used if the flags name no network. */
export function wayOf(flags: NetworkFlags, linked?: string): Way {
  const gateway = flags.gateway ?? (namesNetwork(flags) ? undefined : linked)
  return gateway ? { gateway } : { bootstrap: flags.bootstrap, public: flags.public }
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}

export function seconds(value: string): number {
  const total = secondsIn(value)
  if (total > 0 && total <= MAX_SECONDS) return total
  throw new InvalidArgumentError('Give a time above 0 and up to 24d, such as 90, 10m, 2h or 1d.')
}

/** Reads a flag's value by the same rule as the gateway's settings. */
export function as<T>(kind: Kind<T>): (value: string) => T {
  return (value) => {
    const parsed = kind.parse(value)
    if (parsed === undefined) throw new InvalidArgumentError(`It must be ${kind.expected}.`)
    return parsed
  }
}

/** The address of a gateway's page, with any login, from that or from the address of its WebSocket. */
export function gatewayAddress(value: string): string {
  const address = value.trim().replace(/^ws(s?:.*?)(\/relay)?$/i, 'http$1')
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
    throw new InvalidArgumentError('Give the address of its page, such as https://ferry.example.')
  }
  const { origin, pathname, username, password } = new URL(address)
  if (/^[^/]*\/\/[^/?#]*:\d*[/?#][^/]+@/.test(address) && !username) {
    throw new InvalidArgumentError('In a password, write / as %2F, ? as %3F and # as %23.')
  }
  if (username.includes('.') && /^\d*$/.test(password)) {
    throw new InvalidArgumentError(`It leads to ${origin}, not to the host before its @.`)
  }
  const page = new URL(origin + pathname.replace(/\/(index\.html)?$/, '') + '/')
  return Object.assign(page, { username, password }).href
}

/** The end of a help text, from arguments and what each does. */
export function examples(uses: Record<string, string>): string {
  const lines = Object.entries(uses).map(
    ([use, what]) => `  # ${what}\n  ${use.includes('hyperferry') ? use : `hyperferry ${use}`}`,
  )
  return `\nExamples:\n${lines.join('\n\n')}`
}
