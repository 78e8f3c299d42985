/** `npm run bench:keeper`: a keeper with many parcels must start quickly, and stay small. */
import { Command } from 'commander'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { inParallel } from '../../gateway/common/flush.ts'
import { openShelf } from '../../gateway/keeper/shelves/open.ts'
import { randomBytes, toHex } from '../../shared/bytes.ts'
import { startGateway } from '../support/gateway.ts'
import { hyperferry, tempFolder } from '../support/process.ts'
import { hasS3, startS3 } from '../support/shelves.ts'
import { peakMemory } from './speed/trial.ts'

const MOST = { seconds: 10, mib: 300 }
const { parcels } = new Command('npm run bench:keeper --')
  .option('--parcels <count>', 'How many', Number, 10_000)
  .parse()
  .opts()

/** One real parcel, and copies of its record and parts under other ids. */
async function measure(name: string, address: string, bucketEnv = {}): Promise<boolean> {
  const env = { ...bucketEnv, XDG_STATE_HOME: tempFolder() }
  // The network is new at each start, so that no announcement is left from before.
  const start = async () => {
    const other = await startGateway()
    const began = performance.now()
    const args = ['keeper', address, '--bootstrap', other.bootstrap, '--metrics-port', '0']
    return { other, began, keeper: hyperferry(args, { env }) }
  }
  const leave = async ({ other, keeper }) => {
    const [, key] = await keeper.waitFor(/^(\w+)\n/)
    const args = ['send', '-', '--leave', '1h', '--keeper-key', key, '--gateway', other.url]
    const { code, stdout, stderr } = await hyperferry(args, { env, input: 'hello' }).exited
    if (code !== 0) throw new Error(stderr)
    return /#\S+/.exec(stdout)[0]
  }
  const first = await start()
  const link = await leave(first)
  await Promise.all([first.keeper.kill(), first.other.kill()])

  const { shelf } = await openShelf(address, env)
  const id = [...(await shelf.listRecords()).keys()].find((it) => it !== 'key')
  const { bytes } = await shelf.readRecord(id)
  const parts = []
  for (const [part, size] of await shelf.listParts(id)) {
    parts.push([part, await shelf.readPart(id, part, 0, new Uint8Array(size))])
  }
  const ids = Array.from({ length: parcels - 1 }, () => toHex(randomBytes(16)))
  await inParallel(ids, async (copy) => {
    for (const [part, content] of parts) await shelf.writePart(copy, part, content)
    await shelf.writeRecord(copy, bytes, null)
  })

  const second = await start()
  const { other, began, keeper } = second
  const since = () => (performance.now() - began) / 1000
  const folder = tempFolder()
  const args = ['receive', link, folder, '--yes', '--timeout', '60', '--gateway', other.url]
  await hyperferry(args, { env }).exited
  const collected = since()
  if (readFileSync(join(folder, 'stdin'), 'utf8') !== 'hello') throw new Error('Wrong bytes.')
  await leave(second)
  const left = since()
  const [, url] = await keeper.waitFor(/"metrics":"([^"]+)"/, 'stderr')
  while (!/keeper_unannounced 0\n/.test(await (await fetch(url)).text())) await sleep(500)
  const [announced, mib] = [since(), peakMemory(keeper.pid)]
  await Promise.all([keeper.kill(), other.kill()])

  const met = collected <= MOST.seconds && mib < MOST.mib
  const seconds = [collected, left, announced].map((it) => `${it.toFixed(1)} s`)
  console.log(
    `| ${name} | ${seconds.join(' | ')} | ${mib.toFixed(0)} MiB | ${met ? 'met' : 'MISSED'} |`,
  )
  return met
}

console.log(
  `| ${parcels} parcels | One collected | One more left | All announced | Peak memory | Verdict |`,
)
console.log('| --- | --: | --: | --: | --: | --- |')
const verdicts = [await measure('A folder', tempFolder())]
if (hasS3) {
  const bucket = await startS3()
  verdicts.push(await measure('A bucket', bucket.address(), bucket.env))
} else console.error('gofakes3 is not on PATH, so no bucket was measured.')
process.exit(verdicts.every(Boolean) ? 0 : 1)
