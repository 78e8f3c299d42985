// The relay's fuzz at length, and then thousands of requests on two sockets that stay open. Exits 1
// if memory grows. The relay runs in this process, where garbage can be collected before measuring.
import { randomBytes } from 'node:crypto'
import { parseArgs } from 'node:util'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { gatewayNetwork } from '../../gateway/dht/gateway-network.ts'
import { sleep } from '../../shared/async.ts'
import { MIB } from '../../shared/limits.ts'
import { startTestnet } from '../support/network.ts'
import { connectPair, keysOn, readAll, startRelay, writeAll } from '../support/relay.ts'
import { fuzzBesideTransfer } from '../support/relay-fuzz.ts'

const ROUNDS = 4
/** Room for compiled code, and for the listener's bounded store of unfinished handshakes. */
const MAX_GROWTH_MIB = 4
/** HyperDHT remembers a handshake for 10 s. */
const SETTLE_MS = 11_000

const { values } = parseArgs({ options: { sockets: { type: 'string', default: '1000' } } })
const each = Number(values.sockets)
setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')

const testnet = await startTestnet()
const relay = await startRelay(testnet.bootstrap, { limits: { queriesPerMinute: 1e6 } })
const [a, b] = [gatewayNetwork(relay.url), gatewayNetwork(relay.url)]
const topic = randomBytes(32)
const held: number[] = []
for (let round = 0; round < ROUNDS; round++) {
  const seeds = Array.from({ length: each }, (_, i) => round * each + i)
  const outcomes = await fuzzBesideTransfer(relay.socketUrl, seeds, a, b)
  for (let i = 0; i < each / 2; i++) {
    const ends = await connectPair(a, b)
    await Promise.all([
      keysOn(a, topic),
      ...ends.flatMap((end) => [readAll(end), writeAll(end, topic)]),
    ])
  }
  await sleep(SETTLE_MS)
  collect()
  collect()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  held.push((heapUsed + arrayBuffers) / MIB)
  console.log(
    `Round ${round + 1}: ${held[round].toFixed(1)} MiB in use.`,
    Object.fromEntries(outcomes),
  )
}
await Promise.all([a.close(), b.close()])
await relay.close()
await testnet.close()

// The first round is the warm-up.
const growth = held.at(-1)! - held[0]
console.log(
  `Growth: ${growth.toFixed(1)} MiB, of ${MAX_GROWTH_MIB} allowed. Faults: ${relay.faults.length}.`,
)
process.exitCode = growth <= MAX_GROWTH_MIB && relay.faults.length === 0 ? 0 : 1
