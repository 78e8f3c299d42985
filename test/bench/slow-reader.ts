// A `cp` sender cannot be slowed, so whoever receives must put the excess on disk. This sends one
// file to receivers that lag, and reports the most memory that each process ever held.
import { createWriteStream } from 'node:fs'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { MIB } from '../../shared/limits.ts'
import { startGateway } from '../support/gateway.ts'
import { startTestnet } from '../support/network.ts'
import { hyperferry } from '../support/process.ts'
import { FILE_NAME, peakMemory, Trial } from './speed/trial.ts'

const { values } = parseArgs({
  options: {
    size: { type: 'string', default: '1024' },
    wait: { type: 'string', default: '60' },
    rate: { type: 'string', default: '16' },
  },
})
const [size, wait, rate] = [values.size, values.wait, values.rate].map(Number)
const testnet = await startTestnet()
const direct = ['--no-public', '--bootstrap', testnet.bootstrap]

async function measure(trial: Trial, byGateway: boolean, slowPipe: boolean) {
  const gateway = byGateway ? await startGateway(direct) : undefined
  const sender = hyperferry([...direct, 'cp', 'send', await trial.sample()])
  const [topic] = await sender.waitFor(/^\w{64}/)
  const folder = trial.folder()
  const route = gateway ? ['--gateway', gateway.url] : direct
  const receiver = hyperferry([...route, 'cp', 'recv', topic, slowPipe ? '-' : folder])
  const extra: Record<string, number> = {}
  const sampler = setInterval(() => {
    for (const [role, running] of Object.entries({ sender, receiver, gateway })) {
      if (running) extra[role] = Math.round(peakMemory(running.pid)) || extra[role]
    }
  }, 50)
  trial.defer(
    () => (
      clearInterval(sampler),
      Promise.all([sender, receiver, gateway].map((it) => it?.stop()))
    ),
  )

  const result = await trial.clock(async () => {
    if (slowPipe) {
      const output = createWriteStream(join(folder, FILE_NAME))
      await pipeline(receiver.child.stdout.removeAllListeners('data'), throttle, output)
    } else {
      await receiver.waitFor(/Accept\?/, 'stderr')
      await sleep(wait * 1000)
      receiver.child.stdin.write('y\n')
    }
    for (const { code, stderr } of [await receiver.exited, await sender.exited]) {
      if (code !== 0) throw new Error(stderr)
    }
  })
  await trial.verify(folder)
  return { ...result, extra }
}

async function* throttle(chunks: AsyncIterable<Buffer>) {
  const start = performance.now()
  let bytes = 0
  for await (const chunk of chunks) {
    yield chunk
    const early = ((bytes += chunk.length) / MIB / rate) * 1000 - (performance.now() - start)
    if (early > 5) await sleep(early)
  }
}

console.log(`${size} MiB by cp, verified. Peak resident memory in MiB.\n`)
console.log(
  '| Receiver | Route | Seconds | Sender | Receiver | Gateway |\n|---|---|---|---|---|---|',
)
for (const slowPipe of [false, true]) {
  for (const byGateway of [false, true]) {
    const trial = new Trial(size * MIB, testnet.bootstrap, false)
    const { seconds, extra = {} } = await trial.run(() => measure(trial, byGateway, slowPipe))
    const who = slowPipe ? `A pipe read at ${rate} MiB/s` : `Accepts after ${wait} s`
    const cells = [
      who,
      byGateway ? 'Gateway' : 'Direct',
      seconds.toFixed(0),
      extra.sender,
      extra.receiver,
      extra.gateway ?? '',
    ]
    console.log(`| ${cells.join(' | ')} |`)
  }
}
await testnet.close()
