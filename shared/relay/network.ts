import { abortable, backoff } from '../async.ts'
import { FerryError } from '../errors.ts'
import type { Connection, KeyPair, Lease, Network, Peer, SignedRecord } from '../network.ts'
import { gatewayBase } from './address.ts'
import { Session, type Listening } from './session.ts'
import { BaseNetwork } from './base-network.ts'
import type { SocketOptions } from './socket.ts'

export interface RelayNetworkOptions extends Omit<SocketOptions, 'base'> {
  /** The http(s) address of the gateway's page, with any path prefix. */
  gateway: string
}

const FIRST_RETRY_MS = 250
const LAST_RETRY_MS = 8000

/**
 * The DHT through a gateway, with every secret key kept here. `nudge` is for when the network may have
 * changed, as after a wake-up: it tests a session that is up, and retries one that is down at once.
 */
export function relayNetwork(options: RelayNetworkOptions): Network & { nudge(): void } {
  return new RelayNetwork({ ...options, base: gatewayBase(options.gateway) })
}

class RelayNetwork extends BaseNetwork implements Network {
  readonly #options: SocketOptions
  #session!: Session
  #retry: ReturnType<typeof setTimeout> | undefined
  #failures = 0
  #closing: Promise<void> | undefined

  constructor(options: SocketOptions) {
    super()
    this.#options = options
    this.#dial()
  }

  nudge(): void {
    if (this.status.state === 'offline') this.#redial()
    else this.#session.socket.nudge()
  }

  async *lookup(topic: Uint8Array, signal?: AbortSignal): AsyncGenerator<Peer> {
    yield* this.#current().lookup(topic, signal)
  }

  announce(topic: Uint8Array, keyPair: KeyPair): Promise<Lease> {
    return this.hold({
      up: async () => this.#current().announce(topic, keyPair),
      down: async () => this.#current().unannounce(topic, keyPair),
    })
  }

  async listen(keyPair: KeyPair, onConnection: (connection: Connection) => void): Promise<Lease> {
    let listening: Listening | undefined
    let wanted = true
    const accept = (connection: Connection): void =>
      wanted ? onConnection(connection) : connection.destroy()
    const lease = await this.hold({
      up: async () => {
        if (!listening?.active()) listening = await this.#current().listen(keyPair, accept)
      },
      down: async () => listening?.close(),
    })
    return {
      close: () => {
        wanted = false
        return lease.close()
      },
    }
  }

  async connect(peer: Peer, signal?: AbortSignal, onAnswer?: () => void): Promise<Connection> {
    return this.#current().streams.connect(peer.publicKey, signal, onAnswer)
  }

  async getRecord(publicKey: Uint8Array, signal?: AbortSignal): Promise<SignedRecord | null> {
    return abortable(this.#current().getRecord(publicKey), signal)
  }

  async putRecord(record: SignedRecord, signal?: AbortSignal): Promise<void> {
    return abortable(this.#current().putRecord(record), signal)
  }

  close(): Promise<void> {
    clearTimeout(this.#retry)
    return (this.#closing ??= this.leave().then(() => {
      this.#session.socket.close(new FerryError('cancelled'))
    }))
  }

  /** A session that is still opening will do: its requests follow its handshake with no wait. */
  #current(): Session {
    this.throwIfOffline()
    return this.#session
  }

  #dial(): void {
    let onlineSince = Infinity
    this.#session = new Session(this.#options, {
      online: (kind, keeper) => {
        onlineSince = Date.now()
        this.setStatus({ state: 'online', kind, ...(keeper && { keeper }) })
      },
      closed: (error) => {
        if (Date.now() - onlineSince > LAST_RETRY_MS / 4) this.#failures = 0
        const pause = backoff(this.#failures++, FIRST_RETRY_MS, LAST_RETRY_MS)
        if (!this.#closing) this.#retry = setTimeout(() => this.#redial(), pause)
        this.setStatus({ ...this.status, state: 'offline', error: error.info })
      },
    })
  }

  #redial(): void {
    if (this.#closing) return
    clearTimeout(this.#retry)
    this.#dial()
    this.setStatus({ ...this.status, state: 'connecting' })
  }
}
