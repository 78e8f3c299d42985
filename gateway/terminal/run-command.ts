/** What every command shares: signals, its network, its last line and its exit code. */
import type { Command } from 'commander'
import { ignore, withTimeout } from '../../shared/async.ts'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import type { Network } from '../../shared/network.ts'
import type { NetworkFlags, Way } from './flags.ts'
import type { LinkGateway } from './link-host.ts'
import { explainEnd } from './screen/explain.ts'
import { screen } from './screen/screen.ts'
import { emitError } from './stdio/events.ts'
import { outlivesHangup } from './stdio/hangup.ts'
import { isClosedPipe } from './stdio/stream-sink.ts'
import { insistOnWholeWrites } from './stdio/whole-writes.ts'

const INTERRUPTED = 130
/** How long unannouncing may take before the process leaves regardless. */
const GOODBYE_MS = 5_000

export interface Context<Flags = object> {
  args: string[]
  flags: Flags & NetworkFlags
  /** Aborts with `interrupted` on a signal, whose name is the detail, or on a closed pipe. */
  signal: AbortSignal
  /** Joins the network that the flags name, else the gateway of a link. It is closed on exit. */
  join: (link?: LinkGateway) => Promise<Network>
  /** The same, else by a way that was stored. */
  rejoin: (way: Way | undefined) => Promise<Network>
}

/** A command. To resolve is success, even after a signal; to reject after one is exit code 130. */
export type Handler<Flags> = (context: Context<Flags>) => Promise<void>

/**
 * Makes a commander action that loads a command, runs it, and exits with the right code. A closed pipe
 * means that the reader has had enough, which is success unless the command `servesPeers`. A command that
 * `hasEvents` ends those of `--json` with its error, and goes on if their reader leaves.
 */
export function action<Flags>(
  load: () => Promise<Handler<Flags>>,
  { servesPeers = false, hasEvents = false } = {},
): (this: Command) => Promise<void> {
  return async function () {
    const flags = this.optsWithGlobals<Flags & NetworkFlags>()
    const events = hasEvents && this.getOptionValue('json') === true
    const stopping = new AbortController()
    const { signal } = stopping
    let network: Network | undefined
    let stopCode = INTERRUPTED

    const stop = (why: string, code: number): void => {
      if (signal.aborted) return
      stopCode = code
      stopping.abort(new FerryError('interrupted', why))
      setTimeout(() => exit(code), GOODBYE_MS)
    }
    for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(name, () => {
        if (name === 'SIGHUP' && outlivesHangup()) return
        if (signal.aborted) exit(stopCode)
        stop(name, INTERRUPTED)
      })
    }
    insistOnWholeWrites()
    process.stderr.on('error', ignore)
    process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      if (isClosedPipe(error) && events) return
      if (isClosedPipe(error) && !servesPeers) return stop('EPIPE', 0)
      if (!signal.aborted) screen.say(`error: cannot write to standard output: ${error.message}`)
      stop('standard output', 1)
    })

    const join = async (link?: LinkGateway): Promise<Network> => {
      const { openNetwork } = await import('./choose-network.ts')
      return (network = await openNetwork(flags, link))
    }
    const rejoin = async (way: Way | undefined): Promise<Network> => {
      const { reopenNetwork } = await import('./choose-network.ts')
      return (network = await reopenNetwork(flags, way))
    }
    let code = 0
    try {
      await (
        await load()
      )({ args: this.args, flags, signal, join, rejoin })
      await flushed(process.stdout)
      if (stopCode !== INTERRUPTED) code = stopCode
    } catch (error) {
      // A failed write is reported to its caller a tick before the stream's listeners.
      await new Promise(setImmediate)
      const { info } = toFerryError(signal.aborted ? signal.reason : error)
      if (!signal.aborted) screen.say(`error: ${explainEnd(info)}`)
      code = signal.aborted ? stopCode : 1
      if (events) {
        emitError(info)
        await flushed(process.stdout)
      }
    }
    if (network) await withTimeout(network.close(), GOODBYE_MS, () => new Error()).catch(ignore)
    await flushed(process.stderr)
    exit(code)
  }
}

/** The name of the system signal behind a context's `signal`, once that has aborted. */
export function stoppedBy(signal: AbortSignal): string | undefined {
  return (signal.reason as FerryError | undefined)?.info.detail
}

/** Whether the machine or the terminal is going down, which does not withdraw an invite as Ctrl+C does. */
export function isShutdown(signal: AbortSignal): boolean {
  return ['SIGTERM', 'SIGHUP'].includes(stoppedBy(signal) ?? '')
}

function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve))
}

function exit(code: number): never {
  screen.show([])
  process.exit(code)
}
