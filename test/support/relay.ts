import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { joinDht } from '../../gateway/dht/join.ts'
import {
  DEFAULT_LIMITS,
  type RelayLimits,
  type RelayOptions,
} from '../../gateway/server/relay/options.ts'
import { createRelay } from '../../gateway/server/relay/relay.ts'
import { deferred } from '../../shared/async.ts'
import { keyPair } from '../../shared/keys.ts'
import type { Connection, Network, Peer } from '../../shared/network.ts'

export interface RelaySetup extends Partial<Omit<RelayOptions, 'limits'>> {
  limits?: Partial<RelayLimits>
  /** Guards private addresses as on the public network. */
  guarded?: boolean
  port?: number
}

export const NOTHING_HELD = {
  clients: 0,
  streams: 0,
  listeners: 0,
  announcements: 0,
  spooledBytes: 0,
}

/** The real relay in this process, where a test can see what it holds. */
export async function startRelay(bootstrap: string, setup: RelaySetup = {}) {
  const joined = await joinDht({ kind: 'private', bootstrap: [bootstrap] })
  const spoolDirectory = mkdtempSync(join(tmpdir(), 'hyperferry-spool-'))
  const refusals: string[] = []
  const faults: unknown[] = []
  const relay = createRelay(setup.guarded ? { ...joined, kind: 'public' } : joined, {
    origins: [],
    spoolDirectory,
    onRefusal: (reason) => refusals.push(reason),
    onFault: (error) => faults.push(error),
    ...setup,
    limits: { ...DEFAULT_LIMITS, ...setup.limits },
  })
  const server = createServer((_, response) => response.end())
  server.on('upgrade', (request, socket, head) => {
    const address = String(request.headers['x-visitor'] ?? '127.0.0.1')
    relay.upgrade(request, socket, head, { address, host: request.headers.host! })
  })
  await once(server.listen(setup.port ?? 0, '127.0.0.1'), 'listening')
  const { port } = server.address() as AddressInfo
  return {
    port,
    url: `http://127.0.0.1:${port}/`,
    socketUrl: `ws://127.0.0.1:${port}/relay`,
    joined,
    refusals,
    faults,
    spoolDirectory,
    stats: relay.stats,
    drain: relay.drain,
    async close() {
      server.close().closeAllConnections()
      await relay.drain()
      await joined.close()
      rmSync(spoolDirectory, { recursive: true, force: true })
    },
  }
}

export const peerOf = ({ publicKey }: { publicKey: Uint8Array }): Peer => ({
  publicKey,
  relayAddresses: [],
})

/** A connection from `from` to a fresh key on `to`: the end that connected, then the other. */
export async function connectPair(from: Network, to: Network): Promise<[Connection, Connection]> {
  const keys = keyPair()
  const accepted = deferred<Connection>()
  const lease = await to.listen(keys, accepted.resolve)
  const pair = await Promise.all([from.connect(peerOf(keys)), accepted.promise])
  await lease.close()
  return pair
}

export async function keysOn(network: Network, topic: Uint8Array): Promise<string[]> {
  const keys = new Set<string>()
  for await (const peer of network.lookup(topic)) keys.add(hex(peer.publicKey))
  return [...keys]
}

export const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex')

export async function readAll(connection: Connection): Promise<Buffer> {
  const messages = []
  for (let next; (next = await connection.read());) messages.push(next)
  return Buffer.concat(messages)
}

export async function writeAll(connection: Connection, data: Uint8Array, size = 64 * 1024) {
  for (let at = 0; at < data.length; at += size)
    await connection.write(data.subarray(at, at + size))
  await connection.end()
}
