// `npm run bench:direct`: two tabs in one home of the NAT lab. See docs/direct-path.md.
import { Command, Option } from 'commander'
import { fileURLToPath } from 'node:url'
import { MIB } from '../../shared/limits.ts'
import { CHROMIUM_ARGS } from '../support/browser.ts'
import { startLink } from '../support/link.ts'
import { hasLab, startLab } from '../support/nat/lab.ts'
import { succeeds } from '../support/nat/world.ts'
import { startTestnet } from '../support/network.ts'
import { webRtc } from './speed/baselines.ts'
import { startChromium } from './speed/chromium.ts'
import { serve, shareFromTab } from './speed/page.ts'
import { receiveInTab } from './speed/product.ts'
import { type Result, Trial } from './speed/trial.ts'

const SLOW_LINE = 2 * MIB
const SCENARIOS = {
  'A bare data channel': webRtc,
  'The page, 2 MiB/s to the gateway': (trial: Trial) => tabs(trial, true, SLOW_LINE),
  'The page, a fast gateway': (trial: Trial) => tabs(trial, true),
  'The same, with the direct path off': (trial: Trial) => tabs(trial, false),
}

const { size, runs, inside } = new Command('bench:direct')
  .option('--size <MiB>', 'of the file', Number, 128)
  .option('--runs <count>', 'of each scenario', Number, 6)
  .addOption(new Option('--inside <scenario>').hideHelp())
  .parse()
  .opts()

async function tabs(trial: Trial, direct: boolean, bytesPerSecond?: number): Promise<Result> {
  const gateway = await serve(trial)
  const link = bytesPerSecond && (await startLink(gateway.port, { bytesPerSecond }))
  if (link) trial.defer(link.close)
  const { url } = link || gateway
  const chromium = await startChromium(trial, ['--host-resolver-rules='])
  const settings = await chromium.tab('settings')
  await settings.goto(`${url}healthz`)
  await settings.evaluate(`localStorage['hyperferry/1/direct'] = '${direct}'`)
  await settings.close()
  const { tab, fragment } = await shareFromTab(trial, chromium, url)
  const result = await receiveInTab(trial, chromium, url + fragment, tab)
  return { ...result, extra: { relayed: link ? link.bytes.up / trial.bytes : NaN } }
}

async function runInside(name: string): Promise<void> {
  // In the lab, WebRTC can reach nothing outside.
  CHROMIUM_ARGS.push('--webrtc-ip-handling-policy=default')
  const { bootstrap, close } = await startTestnet()
  const result = await new Trial(size * MIB, bootstrap, false).run(SCENARIOS[name]).finally(close)
  console.log(JSON.stringify(result))
}

async function runAll(): Promise<void> {
  if (!hasLab) throw new Error('This needs root on Linux, with iproute2, nftables and conntrack.')
  const lab = await startLab()
  const names = Object.keys(SCENARIOS)
  const results: Result[][] = names.map(() => [])
  try {
    const home = await lab.home('stable')
    const program = [...process.execArgv, fileURLToPath(import.meta.url), '--size', String(size)]
    for (let run = 0; run < runs; run++) {
      // A trial's place in the order bears on its rate, so every other run goes backwards.
      for (const [n, name] of run % 2 ? [...names.entries()].reverse() : names.entries()) {
        const running = home.start(process.execPath, [...program, '--inside', name])
        results[n].push(JSON.parse((await succeeds(running)).stdout))
      }
    }
  } finally {
    await lab.close()
  }

  const median = (values: number[]) => {
    const sorted = values.toSorted((a, b) => a - b)
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
  }
  const rates = results.map((each) => each.map(({ seconds }) => size / seconds))
  console.log(`| ${size} MiB | Median, MiB/s | Runs |\n| --- | --: | --- |`)
  names.forEach((name, n) => {
    const all = rates[n].map((rate) => rate.toFixed(1)).join(', ')
    console.log(`| ${name} | ${median(rates[n]).toFixed(1)} | ${all} |`)
  })
  const [bare, slow, on, off] = rates.map(median)
  const relayed = median(results[1].map(({ extra }) => extra.relayed))
  console.log('\n| Ratio | Measured | Target |\n| --- | --: | --- |')
  console.log(`| Slow line: the gateway’s share | ${relayed.toFixed(3)} | under 0.1 |`)
  console.log(`| Slow line: rate to a bare channel’s | ${(slow / bare).toFixed(2)} | 0.8 or more |`)
  console.log(`| Fast gateway: rate to that with it off | ${(on / off).toFixed(2)} | over 0.95 |`)
}

await (inside ? runInside(inside) : runAll())
