/** Joins a DHT, or runs the nodes of a new one. */
import HyperDHT, { type Options } from 'hyperdht'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { isIPv4 } from 'node:net'
import { networkInterfaces } from 'node:os'
import { abortable, ignore, sleep } from '../../shared/async.ts'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import type { NetworkKind } from '../../shared/network.ts'
import { type AddressFilter, guardUdx } from './address-filter.ts'
import { RelayDirectory } from './blind-relay/directory.ts'
import { delayFindNode, stopWatchingInterfaces } from './internals/hyperdht.ts'
import { Reachability } from './reachability.ts'

export type NetworkChoice =
  | { kind: 'local' }
  | { kind: 'private'; bootstrap: string[] }
  | { kind: 'public'; bootstrap: string[] }

export interface DhtSettings {
  bootstrap: string[]
  /** The address that UDP sockets bind to. */
  host: string
}

export interface JoinedDht {
  dht: HyperDHT
  kind: NetworkKind
  /** What another process gives to `--bootstrap` to join the same network. */
  bootstrap: string[]
  relays: RelayDirectory
  /** Whether any DHT node has answered lately. */
  ready(): boolean
  /** Calls `listener` when announcements should be made again, as after sleep. */
  onRenew(listener: () => void): void
  /** From now on, sends UDP only where `filter` allows. */
  restrict(filter: AddressFilter): void
  close(): Promise<void>
}

export interface DhtNode {
  dht: HyperDHT
  /** As `host:port`. */
  address: string
  close(): Promise<void>
}

const LOOPBACK = '127.0.0.1'
const ANY_HOST = '0.0.0.0'
/** A peer on another machine learns how it can be reached from the answers of four nodes. */
const NODES_FOR_NAT = 4
/** With more, two peeroxides on one machine try to punch a hole to each other, and fail. */
const NODES_ON_LOOPBACK = 2
/**
 * HyperDHT learns that it is not behind a firewall only if its test is answered before its first
 * query ends. In a small network that query ends at once, unless one node takes a moment.
 */
const NEWCOMER_DELAY_MS = 25
/** How long a first answer may take. The public bootstrap nodes are tried one after another. */
const PATIENCE_MS = { local: 3000, private: 3000, public: 10_000 }
/** Requests in flight. HyperDHT's default suits one user, and a gateway has thousands. */
const REQUEST_WINDOW = 512

/** With nothing but loopback nodes to join, no socket is open to any other machine. */
export function dhtSettings(choice: NetworkChoice): DhtSettings {
  if (choice.kind === 'local') return { bootstrap: [], host: LOOPBACK }
  const given = choice.bootstrap.map((node) => node.replace(/^localhost:/i, `${LOOPBACK}:`))
  const bootstrap = choice.kind === 'public' ? [...HyperDHT.BOOTSTRAP, ...given] : given
  return { bootstrap, host: bootstrap.every(isLoopback) ? LOOPBACK : ANY_HOST }
}

/**
 * Joins as an ephemeral node, which stores nothing and is in nobody's routing table, so killing it
 * slows no lookup. Resolves even if no node answers, and keeps trying: see `ready`.
 */
export async function joinDht(
  choice: NetworkChoice,
  bind: { port?: number; host?: string } = {},
  stopWaiting?: AbortSignal,
): Promise<JoinedDht> {
  const { kind } = choice
  const settings = dhtSettings(choice)
  const own = kind === 'local' ? await startNode({ host: LOOPBACK }) : undefined
  const bootstrap = own ? [own.address] : settings.bootstrap
  const host = bind.host ?? settings.host
  const dht = new HyperDHT({
    ...binding(host, bind.port),
    bootstrap,
    ephemeral: true,
    firewalled: !isLoopback(host),
    maxWindow: REQUEST_WINDOW,
  })
  let filter: AddressFilter = () => true
  guardUdx(dht.udx, (to, port) => filter(to, port))
  await bound(dht, bind.port).catch(async (error: unknown) => {
    await own?.close()
    throw error
  })

  await abortable(bootstrapped(dht, PATIENCE_MS[kind]), stopWaiting).catch(ignore)
  const reachability = new Reachability(dht)
  return {
    dht,
    kind,
    bootstrap,
    relays: new RelayDirectory(dht),
    ready: () => reachability.ready,
    onRenew: (listener) => reachability.onRenew(listener),
    restrict: (only) => (filter = only),
    close: async () => {
      reachability.close()
      await dht.destroy({ force: true })
      await own?.close()
    },
  }
}

/**
 * Runs a node that stores records and routes for others. With no `bootstrap` it founds a network
 * that needs no others: more nodes start beside it, on free ports.
 */
export async function startNode(options: {
  port?: number
  host?: string
  bootstrap?: string[]
}): Promise<DhtNode> {
  const joining = dhtSettings({ kind: 'private', bootstrap: options.bootstrap ?? [] })
  const given = (options.host ?? joining.host).replace(/^localhost$/i, LOOPBACK)
  if (!isIPv4(given)) throw new FerryError('usage', `${given} is not an IPv4 address`)
  const locals = localAddresses()
  // Others check a node's id against the address at which they reach it, so it has exactly one.
  const known = given === ANY_HOST ? (locals.find((one) => !isLoopback(one)) ?? LOOPBACK) : given
  const host = isLoopback(known) || locals.includes(known) ? known : ANY_HOST
  const nodes: HyperDHT[] = []
  const close = async (): Promise<void> => {
    await Promise.all(nodes.map((node) => node.destroy()))
  }
  const add = async (node: HyperDHT, port?: number): Promise<string> => {
    guardUdx(node.udx, () => true)
    await bound(node, port)
    nodes.push(node)
    await bootstrapped(node, PATIENCE_MS[isLoopback(host) ? 'local' : 'public'])
    return `${known}:${node.address().port}`
  }
  const join = (
    bootstrap: string[],
    on: string,
    port?: number,
    ephemeral = false,
  ): Promise<string> => {
    const firewalled = !ephemeral && !isLoopback(on)
    return add(new HyperDHT({ ...binding(on, port), bootstrap, ephemeral, firewalled }), port)
  }

  try {
    if (joining.bootstrap.length > 0) {
      const address = await join(joining.bootstrap, given === ANY_HOST ? given : host, options.port)
      if (nodes[0]!.nodes.length === 0) throw new FerryError('dht-unreachable')
      return { dht: nodes[0]!, address, close }
    }
    const port = options.port || (await freePort(given === ANY_HOST ? given : host))
    const address = await add(HyperDHT.bootstrapper(port, known, { host }), port)
    const size = isLoopback(known) ? NODES_ON_LOOPBACK : NODES_FOR_NAT
    while (nodes.length < size) await join([address], host)
    delayFindNode(nodes[1]!, NEWCOMER_DELAY_MS)
    // On the machine's other addresses, a node that stores nothing shows the way to the rest.
    const others = given === ANY_HOST ? locals.filter((one) => one !== known) : []
    for (const other of others) await join([address], other, port, true)
    return { dht: nodes[0]!, address, close }
  } catch (error) {
    await close()
    throw toFerryError(error)
  }
}

function isLoopback(address: string): boolean {
  return /^127(\.\d+){3}(:|$)/.test(address)
}

function binding(host: string, port?: number): Options {
  return port ? { host, port, anyPort: false } : { host, port: [0, 0] }
}

async function bound(dht: HyperDHT, port?: number): Promise<void> {
  try {
    await dht.bind()
  } catch (error) {
    await dht.destroy().catch(ignore)
    stopWatchingInterfaces(dht)
    const reason = error instanceof Error ? error.message : String(error)
    throw new FerryError('usage', `UDP port ${port ?? 0} cannot be used: ${reason}`)
  }
}

/** Waits for the routing table to fill, unless no node at all has answered in time. */
async function bootstrapped(dht: HyperDHT, patienceMs: number): Promise<void> {
  const done = new AbortController()
  const full = dht.fullyBootstrapped().catch(ignore)
  void full.then(() => done.abort())
  await sleep(patienceMs, done.signal).catch(ignore)
  if (dht.nodes.length > 0) await full
}

/** A founding node derives its id from its address, so it must know its port before it binds. */
async function freePort(host: string): Promise<number> {
  const socket = createSocket('udp4').bind(0, host)
  await once(socket, 'listening')
  const { port } = socket.address()
  await once(socket.close(), 'close')
  return port
}

function localAddresses(): string[] {
  const addresses = Object.values(networkInterfaces()).flatMap((list) => list ?? [])
  return addresses.filter(({ family }) => family === 'IPv4').map(({ address }) => address)
}
