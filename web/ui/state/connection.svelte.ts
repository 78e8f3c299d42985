import { parseStun } from '../../../shared/direct/stun.ts'
import type { ErrorInfo } from '../../../shared/errors.ts'
import type { NetworkStatus } from '../../../shared/network.ts'
import { gatewayToken } from '../../worker-client/gateway-token.ts'
import { startEngine } from '../../worker-client/start-worker.ts'
import type { Command, LeftView, Report } from '../../worker/messages.ts'
import type { Leftover } from '../../saving/stage/leftovers.ts'
import { resolveAddresses } from './address.ts'
import { loadConfig } from './config.ts'
import { memory } from '../../records/web-storage.ts'
import { isNetworkProblem } from './problems.ts'

/** How long a dropped connection may take to come back before it is worth a message. */
const GRACE_MS = 2000

const allowsDirect = memory<boolean>('localStorage', 'direct')

export type JobReport = Extract<Report, { id: number }>

/** A share, receive, lookup or announcement, as the engine's partner. */
export interface Task {
  /** Sends the command that starts it, unless it has ended. Called again on a new connection. */
  begin(): void
  take(report: JobReport): void
}

/** The page's line to the engine, and through it to the gateway. */
class Connection {
  addresses = $state.raw(resolveAddresses(location.href, {}))
  status = $state.raw<NetworkStatus>({ state: 'connecting' })
  leftovers = $state.raw<Leftover[]>([])
  /** Why a spare copy could not be saved again. */
  leftoverProblem = $state.raw<ErrorInfo>()
  left = $state.raw<LeftView[]>([])
  hasToken = $state(false)
  /** There is some token to show the gateway's keeper. */
  hasKeeperToken = $state(false)
  badConfig = $state(false)
  /** The worker has loaded, so the rest of the page takes nothing from it by loading too. */
  started = $state(false)
  /** Transfers may look for a direct path. Undefined in a browser that has no WebRTC. */
  direct = $state<boolean>()
  /** Called each time the network comes up. */
  onOnline = (): void => {}

  #patient = $state(false)
  #patience?: ReturnType<typeof setTimeout>
  #lastId = 0
  #stun?: string
  readonly #tasks: Record<number, Task> = {}
  readonly #engine = startEngine((report) => this.#take(report))
  /** The HTML preloads the file, so it is here before the engine is. */
  readonly #configured = loadConfig().then((config) => {
    this.addresses = resolveAddresses(location.href, config ?? {})
    this.badConfig = config === null
    this.#stun = config?.stun ? parseStun(config.stun) : undefined
    this.#useDirect(allowsDirect.read() !== false)
    // Turned off in one tab, it is off in all.
    addEventListener('storage', () => this.#useDirect(allowsDirect.read() ?? this.direct === true))
    this.#connect(this.#token.read())
  })

  /** What the page says, once, about the connection. */
  get problem(): ErrorInfo | undefined {
    return this.#patient ? undefined : this.status.error
  }

  /** Whether the connection's own message stands for this error too. */
  explains({ code }: ErrorInfo): boolean {
    const own = this.status.error
    return own !== undefined && (own.code === code || isNetworkProblem(code))
  }

  send(command: Command): void {
    void this.#configured.then(() => this.#engine.send(command))
  }

  /** A fresh id, whose reports go to `task`. */
  open(task: Task): number {
    this.#tasks[++this.#lastId] = task
    return this.#lastId
  }

  /** Ends what `id` names, and hears no more of it. */
  close(id: number): void {
    delete this.#tasks[id]
    this.send({ type: 'cancel', id })
  }

  unlock(token: string): void {
    this.#token.write(token)
    this.#connect(token)
    for (const task of Object.values(this.#tasks)) task.begin()
  }

  setKeeperToken(token: string): void {
    this.#keeperToken.write(token)
    this.hasKeeperToken = true
    this.send({ type: 'keeper-token', token })
  }

  setDirect(on: boolean): void {
    allowsDirect.write(on)
    this.#useDirect(on)
  }

  #useDirect(on: boolean): void {
    if (typeof RTCPeerConnection === 'undefined') return
    this.direct = on
    this.#engine.send({ type: 'direct', on, stun: this.#stun })
  }

  get #keeperToken() {
    return memory<string>('localStorage', `keeper-token/${this.addresses.gateway}`)
  }

  get #token() {
    return gatewayToken(this.addresses.gateway)
  }

  #connect(token: string | undefined): void {
    this.hasToken = token !== undefined
    this.status = { state: 'connecting' }
    this.#engine.send({ type: 'connect', gateway: this.addresses.gateway, token })
    const keeperToken = this.#keeperToken.read()
    this.hasKeeperToken = (keeperToken ?? token) !== undefined
    if (keeperToken) this.#engine.send({ type: 'keeper-token', token: keeperToken })
  }

  #take(report: Report): void {
    this.started = true
    if (report.type === 'network') this.#setStatus(report.status)
    else if (report.type === 'left') this.left = report.parcels
    else if (report.type === 'leftovers') {
      this.leftovers = report.leftovers
      this.leftoverProblem = report.error
    } else if ('id' in report) this.#tasks[report.id]?.take(report)
  }

  #setStatus(status: NetworkStatus): void {
    const wasOnline = this.status.state === 'online'
    this.status = { kind: this.status.kind, ...status }
    if (status.state === 'online' && !wasOnline) this.onOnline()
    if (status.state !== 'online' && wasOnline) {
      clearTimeout(this.#patience)
      this.#patient = true
      this.#patience = setTimeout(() => (this.#patient = false), GRACE_MS)
    }
  }
}

export const connection = new Connection()
