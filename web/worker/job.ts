import type { Network } from '../../shared/network.ts'
import type { Command, Report, Tab } from './messages.ts'

export type CommandOf<T extends Command['type']> = Extract<Command, { type: T }>

/** One share, receive, lookup or announcement, or the tab's inboxes, for as long as it runs. */
export interface Job {
  readonly id: number
  readonly network: Network
  readonly gateway: string
  /** Aborts when the page cancels the job, or replaces the network. */
  readonly signal: AbortSignal
  tab(): Tab
  /** What to show the gateway's keeper. */
  keeperToken(): string | undefined
  report: (report: Report) => void
  /** Set by the job, to be given the later commands that name it. */
  onCommand?: (command: Command) => void
}
