import { ignore, withTimeout } from '../async.ts'
import { equal, utf8 } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import type { Connection } from '../network.ts'

const GREETING_MS = 5_000
const IDLE_MS = 30_000
const PROBE_BYTES = 16
const MAX_PEERS = 64

/** Answers `peeroxide ping`: `PONG` for `PING`, then each 16-byte probe as it came. */
export class EchoServer {
  readonly #connections = new Set<Connection>()

  accept(connection: Connection): void {
    if (this.#connections.size >= MAX_PEERS) return connection.destroy()
    this.#connections.add(connection)
    void echo(connection)
      .catch(ignore)
      .then(() => {
        this.#connections.delete(connection)
        connection.destroy()
      })
  }

  close(): void {
    for (const connection of this.#connections) connection.destroy()
  }
}

async function echo(connection: Connection): Promise<void> {
  const within = <T>(ms: number, step: Promise<T>): Promise<T> =>
    withTimeout(step, ms, () => new FerryError('stalled'))

  const greeting = await within(GREETING_MS, connection.read())
  if (!greeting || !equal(greeting, utf8('PING'))) return
  for (let reply: Uint8Array = utf8('PONG'); ;) {
    await within(IDLE_MS, connection.write(reply))
    const probe = await within(IDLE_MS, connection.read())
    if (probe === null) return within(GREETING_MS, connection.end())
    if (probe.length !== PROBE_BYTES) return
    reply = probe
  }
}
