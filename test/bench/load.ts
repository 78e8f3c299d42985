// One built gateway holds many waiting shares, each on a socket of its own, while many private
// transfers run at once. Exits 1 if a hash is wrong, memory is over, or anything is left behind.
import { createHash, randomBytes } from 'node:crypto'
import { parseArgs } from 'node:util'
import { gatewayNetwork } from '../../gateway/dht/gateway-network.ts'
import { directNetwork } from '../../gateway/dht/direct-network.ts'
import { deferred, sleep, withTimeout } from '../../shared/async.ts'
import { parseInvite, type PrivateInvite } from '../../shared/invite/invite.ts'
import { GIB, MIB } from '../../shared/limits.ts'
import type { Network } from '../../shared/network.ts'
import { receiveShare } from '../../shared/private/receive.ts'
import { openShare } from '../../shared/private/share.ts'
import type { Share } from '../../shared/transfer/handles.ts'
import type { Sink } from '../../shared/transfer/sink.ts'
import { bytesSource } from '../../shared/transfer/sources.ts'
import { startGateway } from '../support/gateway.ts'
import { hyperferry } from '../support/process.ts'
import { peakMemory } from './speed/trial.ts'

const MAX_MIB = 512
const OPENING_AT_ONCE = 20
const IDLE_SECONDS = 15
/** Of all transfers, every fifth comes from a terminal over UDP. The rest stay on the gateway. */
const UDP_EVERY = 5

const { values } = parseArgs({
  options: {
    shares: { type: 'string', default: '1000' },
    transfers: { type: 'string', default: '50' },
    size: { type: 'string', default: '16' },
  },
})
const [waiting, transfers, size] = [+values.shares, +values.transfers, +values.size * MIB]

// In a process of its own: this one is too busy to answer the gateway in time.
const node = hyperferry(['node', '--host', '127.0.0.1', '--port', '0'])
const [bootstrap] = await node.waitFor(/127\.0\.0\.1:\d+/)
const gateway = await startGateway([
  ...['--bootstrap', bootstrap, '--metrics-port', '0'],
  ...['--max-sockets-per-address', String(waiting + 2 * transfers)],
])
const [, metricsUrl] = await gateway.waitFor(/Metrics: (\S+)/)
const networks: Network[] = []
const shares: Share[] = []
const misses: string[] = []

async function sample() {
  const text = await (await fetch(metricsUrl)).text()
  const lines = text.split('\n').filter((line) => /^\w/.test(line))
  const all = new Map(lines.map((line) => line.split(' ') as [string, string]))
  const read = (name: string) => Number(all.get(name) ?? 0)
  const own = ['clients', 'streams', 'listeners', 'announcements', 'spooled_bytes', 'faults_total']
  return {
    at: performance.now() / 1000,
    cpu: read('process_cpu_seconds_total'),
    mib: read('process_resident_memory_bytes') / MIB,
    held: {
      ...Object.fromEntries(own.map((name) => [name, read(`hyperferry_${name}`)])),
      timers: read('nodejs_active_resources{type="Timeout"}'),
      descriptors: read('process_open_fds'),
    } as Record<string, number>,
  }
}

function join(overUdp = false): Network {
  networks.push(
    overUdp
      ? directNetwork({ kind: 'private', bootstrap: [bootstrap] })
      : gatewayNetwork(gateway.url),
  )
  return networks.at(-1)!
}

async function share(network: Network, bytes: Uint8Array): Promise<Share> {
  const open = deferred()
  const entry = { kind: 'file' as const, path: ['load.bin'], mtime: 0, executable: false }
  const opened = await openShare(network, bytesSource(entry, bytes), {
    onStatus: ({ state }) => state === 'open' && open.resolve(),
  })
  shares.push(opened)
  await withTimeout(open.promise, 120_000, () => new Error('A share was never announced.'))
  return opened
}

/** Whether the share arrives as `expected`, by a hash that the product does not use. */
async function arrives(from: Share, expected: Uint8Array, offered = async () => {}) {
  const hash = createHash('sha256')
  const sink: Sink = {
    seek: async ({ offset }) => offset === 0,
    write: async (_, chunk) => void hash.update(chunk),
    endEntry: async () => {},
    finish: async () => {},
    abort: async () => {},
  }
  const invite = parseInvite(`#${from.status.fragment}`) as PrivateInvite
  const { state } = await receiveShare(join(), invite, {
    decide: () => offered().then(() => ({ chosen: [0], sink })),
  })
  return state === 'done' && hash.digest().equals(createHash('sha256').update(expected).digest())
}

const report = (label: string, text: string) => console.log(`${label.padEnd(12)}${text}`)
const start = await sample()
report('Idle', `${start.mib.toFixed(0)} MiB`)

const small = randomBytes(1000)
let begun = 0
await Promise.all(
  Array.from({ length: OPENING_AT_ONCE }, async () => {
    while (begun++ < waiting) await share(join(), small)
  }),
)
const announced = await sample()
await sleep(IDLE_SECONDS * 1000)
const rested = await sample()
const busy = (100 * (rested.cpu - announced.cpu)) / (rested.at - announced.at)
report(
  'Announcing',
  `${(((announced.cpu - start.cpu) * 1000) / waiting).toFixed(1)} ms of CPU a share`,
)
report('Waiting', `${waiting} shares: ${rested.mib.toFixed(0)} MiB, ${busy.toFixed(1)}% of a core`)

// No transfer is accepted until all have been offered, so that they all run at once.
const pool = randomBytes(size + transfers)
const allOffered = deferred<Awaited<ReturnType<typeof sample>>>()
let offers = 0
const offered = async () => {
  if (++offers === transfers) allOffered.resolve(await sample())
  await allOffered.promise
}
const running = Array.from({ length: transfers }, async (_, i) => {
  const bytes = pool.subarray(i, i + size)
  return arrives(await share(join(i % UDP_EVERY === 0), bytes), bytes, offered)
})
const right = await withTimeout(Promise.all(running), 1_200_000, () => new Error('Too slow.'))
const [before, after] = [await allOffered.promise, await sample()]
const total = transfers * size
const rate = total / MIB / (after.at - before.at)
const cost = (after.cpu - before.cpu) / (total / GIB)
const good = right.filter(Boolean).length
report('Transfers', `${good} of ${transfers} right, ${values.size} MiB each`)
report('', `${rate.toFixed(0)} MiB/s in all, ${cost.toFixed(1)} s of CPU a GiB`)
if (good < transfers) misses.push('a transfer failed')
if (after.held.listeners < waiting) misses.push('waiting shares were dropped')
if (!(await arrives(shares[0], small))) misses.push('a waiting share could not be fetched')

for (const one of shares) one.close()
await Promise.all(networks.map((network) => network.close()))
let left: string[] = []
for (let second = 0; second < 30; second++) {
  const { held } = await sample()
  left = Object.keys(held).filter((name) => held[name] > start.held[name])
  if (left.length === 0) break
  await sleep(1000)
}
report('Left', left.join(', ') || 'no sockets, streams, listeners, announcements, files or timers')
misses.push(...left.map((name) => `${name} left`))

// Where the peak cannot be read, the largest sample stands in.
const peak = peakMemory(gateway.pid) || Math.max(rested.mib, after.mib)
report('Peak', `${peak.toFixed(0)} MiB resident, of ${MAX_MIB} allowed`)
if (peak >= MAX_MIB) misses.push('too much memory')
await gateway.stop()
await node.stop()
if (misses.length > 0) console.error(`Missed: ${misses.join('; ')}.`)
process.exitCode = misses.length > 0 ? 1 : 0
