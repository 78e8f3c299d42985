/** A TCP proxy that behaves as a long, narrow link. It loses nothing and has no slow start. */
import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Trial } from './trial.ts'

export const ROUND_TRIP_MS = 100
export const LINK_BYTES_PER_SECOND = 100e6 / 8
/** A sender is paused while more than this waits to get onto the link. */
const QUEUE_MS = 50

/** One direction of the link, which all connections share. */
class Wire {
  #freeAt = 0

  constructor(readonly delayMs: number) {}

  /** Nothing leaves `from` before `openAt`. */
  carry(from: Socket, to: Socket, openAt: number): void {
    let delivered = Promise.resolve()
    const deliver = (length: number, arrive: () => void) => {
      const now = performance.now()
      this.#freeAt = Math.max(this.#freeAt, now) + (length / LINK_BYTES_PER_SECOND) * 1000
      const due = Math.max(this.#freeAt, openAt) + this.delayMs
      delivered = delivered.then(async () => {
        while (performance.now() < due) await sleep(due - performance.now())
        arrive()
      })
      return this.#freeAt - now
    }
    from.on('data', (bytes) => {
      const queuedMs = deliver(bytes.length, () => to.write(bytes))
      if (queuedMs < QUEUE_MS) return
      from.pause()
      setTimeout(() => from.resume(), queuedMs - QUEUE_MS)
    })
    from.on('end', () => deliver(0, () => to.end()))
    from.on('error', () => deliver(0, () => to.destroy()))
  }
}

/** The address at which the server on a loopback `port` is seen from the far end of the link. */
export async function behindLink(trial: Trial, port: number, roundTripMs = ROUND_TRIP_MS) {
  const [up, down] = [new Wire(roundTripMs / 2), new Wire(roundTripMs / 2)]
  const options = { noDelay: true, allowHalfOpen: true }
  const server = createServer(options, (client) => {
    const upstream = connect({ ...options, host: '127.0.0.1', port })
    trial.defer(() => [client.destroy(), upstream.destroy()])
    // TCP's own handshake takes a round trip.
    up.carry(client, upstream, performance.now() + roundTripMs)
    down.carry(upstream, client, 0)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  trial.defer(() => server.close())
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`
}
