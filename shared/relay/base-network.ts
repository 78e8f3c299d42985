import { backoff, Bell, ignore, withTimeout } from '../async.ts'
import { FerryError } from '../errors.ts'
import type { Lease, NetworkStatus } from '../network.ts'

/** DHT nodes forget an announcement after about 20 minutes. */
const REFRESH_MS = 5 * 60_000
const WITHDRAW_MS = 5000

/** Something to keep on the network. `up` is called again after each reconnect, and to refresh. */
export interface Claim {
  up(): Promise<void>
  down(): Promise<void>
}

interface HeldLease extends Lease {
  renew(): void
}

/** What every network has in common: its status, and the leases that follow it. */
export class BaseNetwork {
  #status: NetworkStatus = { state: 'connecting' }
  readonly #watchers = new Set<(status: NetworkStatus) => void>()
  readonly #leases = new Set<HeldLease>()
  readonly #withdrawals = new Set<Promise<void>>()
  readonly #changed = new Bell()
  #closed = false

  get status(): NetworkStatus {
    return this.#status
  }

  watch(listener: (status: NetworkStatus) => void): () => void {
    this.#watchers.add(listener)
    return () => this.#watchers.delete(listener)
  }

  protected setStatus(status: NetworkStatus): void {
    if (this.#closed) return
    this.#status = status
    if (status.state === 'online') this.renewLeases()
    this.#changed.ring()
    for (const watcher of [...this.#watchers]) watcher(status)
  }

  protected renewLeases(): void {
    for (const lease of this.#leases) lease.renew()
  }

  protected throwIfOffline(): void {
    const { state, error } = this.#status
    if (state === 'offline') throw new FerryError(error?.code ?? 'connection-lost', error?.detail)
  }

  /** Waits out an attempt to connect, and rejects with the reason if it failed. */
  protected async online(): Promise<void> {
    while (this.#status.state === 'connecting') await this.#changed.wait()
    this.throwIfOffline()
  }

  protected async hold(claim: Claim): Promise<Lease> {
    await claim.up()
    this.throwIfClosed()
    let timer: ReturnType<typeof setTimeout>
    let raising = Promise.resolve()
    let closing: Promise<void> | undefined
    const later = (ms: number, attempt: number): void => {
      clearTimeout(timer)
      if (!closing) timer = setTimeout(raise, ms, attempt)
    }
    const raise = (attempt: number): void => {
      if (this.#status.state !== 'online') return
      raising = claim.up().then(
        () => later(REFRESH_MS, 0),
        () => later(backoff(attempt, 1000, 30_000), attempt + 1),
      )
    }
    const lease: HeldLease = {
      renew: () => raise(0),
      close: () => {
        clearTimeout(timer)
        this.#leases.delete(lease)
        return (closing ??= this.#withdraw(raising.then(() => claim.down())))
      },
    }
    this.#leases.add(lease)
    later(REFRESH_MS, 0)
    return { close: () => lease.close() }
  }

  protected throwIfClosed(): void {
    if (this.#closed) throw new FerryError('cancelled')
  }

  /** Withdraws every lease, and goes offline for good. */
  protected async leave(): Promise<void> {
    for (const lease of this.#leases) void lease.close()
    await Promise.all(this.#withdrawals)
    this.#watchers.clear()
    this.setStatus({ state: 'offline', error: { code: 'cancelled' } })
    this.#closed = true
    await Promise.all([...this.#leases].map((lease) => lease.close()))
  }

  #withdraw(work: Promise<void>): Promise<void> {
    const patience = this.#status.state === 'online' ? WITHDRAW_MS : 0
    const withdrawal = withTimeout(work, patience, () => new FerryError('stalled'))
      .catch(ignore)
      .finally(() => this.#withdrawals.delete(withdrawal))
    this.#withdrawals.add(withdrawal)
    return withdrawal
  }
}
