import type { Progress, TransferStatus } from '../../../shared/transfer/status.ts'
import type { TransferEvents } from '../stdio/events.ts'
import { HashList } from './hashes.ts'
import { explain, explainEnd } from './explain.ts'
import { screen } from './screen.ts'
import { formatSize, formatTime, type SizeFormat } from './units.ts'

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏'
const WEAK_PHRASE =
  'the other side runs an older version, so a matching phrase does not rule out someone in between'
const SLIPS = ['declined', 'peer-cancelled']
const STILL_OPEN =
  'the code and the link still work; waiting for another try (Ctrl+C ends the share)'
const STILL_LOOKING = 'waiting for the sender; this then starts by itself (Ctrl+C stops)'
const MAX_BAR = 30
/** Where lines cannot be redrawn, one is added this often. */
const LOG_EVERY_MS = 1000

/** A bar, or for an unknown size a spinner, that fits in `columns`. */
export function progressLine(
  progress: Progress,
  columns: number,
  now = Date.now(),
  size: SizeFormat = formatSize,
): string {
  const { bytes, total, bytesPerSecond, secondsLeft } = progress
  const speed = `${size(bytesPerSecond)}/s`
  if (total === null) {
    return `${SPINNER[Math.floor(now / 250) % SPINNER.length]} ${size(bytes)}  ${speed}`
  }
  const share = total === 0 ? 1 : Math.min(1, bytes / total)
  const percent = `${Math.floor(share * 100)}%`.padStart(4)
  const left = secondsLeft === null ? '' : `  ${formatTime(secondsLeft)} left`
  const figures = `${percent}  ${size(bytes)} / ${size(total)}  ${speed}${left}`
  // Sized for the longest figures, so that the bar holds still as they change.
  const width = Math.min(MAX_BAR, columns - 55)
  if (width < 5) return figures
  const full = Math.round(share * width)
  return `${'█'.repeat(full)}${'░'.repeat(width - full)} ${figures}`
}

export interface ViewOptions {
  side: 'sender' | 'receiver'
  /** The --progress flag: report even where there is no terminal. */
  always?: boolean
  /** The data itself is going to the terminal, and a bar would be drawn over it. */
  hidden?: boolean
  /** Whether to say which receiver each line is about. */
  numbered?: boolean
  /** The command outlives a failed transfer, so its last line will not give the cause. */
  failures?: boolean
  /** A share for one receiver outlives a transfer that the receiver ends. */
  retries?: boolean
  /** The --hashes flag: list every file's hash, however many. */
  allHashes?: boolean
  /** The --json flag: told of all that this is. */
  events?: TransferEvents
  /** How to write sizes, if not as the page does. */
  size?: SizeFormat
  /** The name to show beside an entry's hash. */
  nameOf: (index: number, transfer: number) => string
}

interface Seen {
  status: TransferStatus
  startedAt?: number
}

/** Tells how transfers are going: a line for each event, and a bar for each that is moving. */
export class TransferView {
  readonly #options: ViewOptions
  readonly #hashes = new Map<number, HashList>()
  #seen = new Map<number, Seen>()
  #loggedAt = 0

  constructor(options: ViewOptions) {
    this.#options = options
  }

  /** Keeps a file's hash, to show once its transfer is done. A receiver's only transfer is 0. */
  readonly onHash = (index: number, hash: string, transfer = 0): void => {
    const list = this.#hashes.get(transfer) ?? new HashList(this.#options.allHashes)
    this.#hashes.set(transfer, list)
    list.set(index, hash)
    this.#options.events?.onHash(index, hash, transfer)
  }

  /** `more` has other bars to show with theirs. */
  update(transfers: readonly TransferStatus[], more: string[] = []): void {
    const { always, hidden, events } = this.#options
    events?.update(transfers)
    const moving = transfers.filter(({ state }) => state === 'transferring')
    const bars = [...more, ...moving.map((status) => this.#bar(status))]
    if (!hidden) screen.show(bars)
    if (
      always &&
      !screen.isTerminal &&
      bars.length > 0 &&
      Date.now() - this.#loggedAt >= LOG_EVERY_MS
    ) {
      this.#loggedAt = Date.now()
      screen.say(...bars)
    }
    this.#seen = new Map(transfers.map((status) => [status.id, this.#follow(status)]))
  }

  #follow(status: TransferStatus): Seen {
    const before = this.#seen.get(status.id)
    if (before?.status === status) return before
    const startedAt =
      before?.startedAt ?? (status.state === 'transferring' ? Date.now() : undefined)
    if (status.state === 'done' && this.#options.always && !screen.isTerminal)
      screen.say(this.#bar(status))
    for (const line of this.#news(status, before)) screen.say(this.#label(status) + line)
    if (status.state === 'done') {
      const nameOf = (index: number): string => this.#options.nameOf(index, status.id)
      for (const line of this.#hashes.get(status.id)?.lines(nameOf) ?? []) screen.say(line)
    }
    if (status.state === 'done' || status.state === 'failed') this.#hashes.delete(status.id)
    return { status, startedAt }
  }

  *#news(status: TransferStatus, before: Seen | undefined): Iterable<string> {
    const { side, failures, retries, size = formatSize } = this.#options
    const { state, peer, path, checkPhrase, error, progress } = status
    const was = before?.status
    if (path === 'keeper' && was?.path !== path)
      yield 'collecting the copy that the sender has left'
    else if (peer && !was?.peer)
      yield `connected ${side === 'sender' ? 'from' : 'to'} @${peer.slice(0, 8)}`
    if (side === 'receiver' && checkPhrase && checkPhrase !== was?.checkPhrase) {
      yield `waiting for the sender to approve; check phrase: ${checkPhrase}`
    }
    if (checkPhrase && status.weakPhrase && checkPhrase !== was?.checkPhrase) yield WEAK_PHRASE
    if (state === 'transferring' && (path === 'direct') !== (was?.path === 'direct')) {
      yield path === 'direct' ? 'moved to a direct path' : 'back on the first path'
    }
    if (status.checking && !was?.checking) yield 'checking what was already here...'
    if (state === was?.state && error?.code === was.error?.code) return
    if (state === 'waiting' && error) yield* [explain(error), STILL_LOOKING]
    if (state === 'offered' && side === 'sender') yield 'waiting for the receiver to accept...'
    if (state === 'reconnecting') yield error ? explain(error) : 'connection lost; reconnecting...'
    if (state === 'transferring' && progress.bytes > 0) yield `resuming at ${size(progress.bytes)}`
    if (state === 'failed' && error && failures) yield `failed: ${explainEnd(error)}`
    if (state === 'failed' && retries && SLIPS.includes(error!.code)) yield STILL_OPEN
    if (state === 'done') {
      const seconds = ((Date.now() - (before?.startedAt ?? Date.now())) / 1000).toFixed(1)
      yield `done: ${size(progress.bytes)} in ${seconds}s (${size(progress.bytesPerSecond)}/s)`
    }
  }

  #bar(status: TransferStatus): string {
    const label = this.#label(status)
    return (
      label +
      progressLine(status.progress, screen.columns - label.length, Date.now(), this.#options.size)
    )
  }

  #label({ id }: TransferStatus): string {
    return this.#options.numbered ? `  #${id} ` : '  '
  }
}
