/** `npm run bench`. docs/performance.md describes the method. */
import { Command, InvalidArgumentError, Option } from 'commander'
import { mkdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { MIB } from '../../shared/limits.ts'
import { startTestnet } from '../support/network.ts'
import { native, stockRelay, webRtc } from './speed/baselines.ts'
import { opening } from './speed/opening.ts'
import { inBrowsers, inTerminals } from './speed/parcels.ts'
import * as product from './speed/product.ts'
import { RACE_CHOICES, raceScenarios } from './speed/race/scenarios.ts'
import { standings } from './speed/race/standings.ts'
import { report } from './speed/report.ts'
import { Trial, type Result } from './speed/trial.ts'

/** In the order of a round. The slow ones move less, since only their rate is wanted. */
const SCENARIOS: Record<string, [(trial: Trial) => Promise<Result>, (size: number) => number]> = {
  native: [native, (size) => size],
  browsers: [product.browsers, (size) => size],
  'leave-browser': [inBrowsers('leaving'), (size) => size],
  'collect-browser': [inBrowsers('collecting'), (size) => size],
  tenth: [product.browsers, (size) => Math.round(size / 10)],
  'two-browsers': [product.twoBrowsers, (size) => size],
  'stock-relay': [stockRelay, (size) => Math.min(size, 64 * MIB)],
  'two-gateways': [product.twoGateways, (size) => size],
  webrtc: [webRtc, (size) => Math.min(size, 128 * MIB)],
  'terminal-browser': [product.terminalToBrowser, (size) => size],
  terminals: [product.terminals, (size) => size],
  'terminals-tcp': [product.terminalsOverTcp, (size) => size],
  'leave-terminal': [inTerminals('leaving'), (size) => size],
  'collect-terminal': [inTerminals('collecting'), (size) => size],
  'slow-link': [product.slowLink, (size) => Math.min(size, 256 * MIB)],
  opening: [opening, () => MIB],
}

/** A trial is disturbed if a virtual machine's host gave more than this share of the cores to others. */
const MOST_STOLEN = 0.03
const REST_MS = 20_000

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.')
  return Number(text)
}

const choices = [...Object.keys(SCENARIOS), ...RACE_CHOICES]
const flags = new Command('npm run bench --')
  .description('Measures Hyperferry beside baselines and peers, and exits 1 if a target is missed.')
  .addOption(new Option('--only <scenario...>', 'Run only these').choices(choices))
  .option('--size <MiB>', 'Size of the file', count, 1024)
  .option('--rounds <count>', 'Rounds, each of which runs every scenario once', count, 3)
  .option('--retries <count>', 'How often to repeat a trial that the host disturbed', count)
  .option('--cpu', 'Report the CPU seconds that each process takes for a GiB')
  .option('--profile <folder>', 'Save CPU profiles of the workers, gateways and terminals')
  .parse()
  .opts()

const names = Object.keys(SCENARIOS).filter((name) => flags.only?.includes(name) ?? true)
for (const [name, scenario] of Object.entries(raceScenarios(flags.only))) {
  SCENARIOS[name] = scenario
  names.push(name)
}
const results = Object.fromEntries(names.map((name) => [name, [] as Result[]]))
const testnet = await startTestnet()
let failures = 0
let repeated = 0

// Exit handlers remove the temporary files and end the child processes.
process.on('SIGINT', () => process.exit(130))

async function runTrial(name: string, round: number): Promise<Result> {
  const [scenario, sizeFor] = SCENARIOS[name]
  const profiles = flags.profile && resolve(flags.profile, `${name}-${round}`)
  if (profiles) mkdirSync(profiles, { recursive: true })
  const trial = new Trial(sizeFor(flags.size * MIB), testnet.bootstrap, flags.cpu, profiles)
  const result = await trial.run(scenario)
  const stolen = result.stolen ? `, ${(100 * result.stolen).toFixed(0)}% stolen` : ''
  console.error(`Round ${round}, ${name}: ${result.seconds.toFixed(2)} s${stolen}`)
  return result
}

/** Steal alone decides which try counts, and never its time. */
async function leastDisturbed(name: string, round: number): Promise<Result> {
  let kept = await runTrial(name, round)
  for (let left = flags.retries ?? 0; left > 0 && kept.stolen! > MOST_STOLEN; left--) {
    repeated++
    await sleep(REST_MS)
    const next = await runTrial(name, round)
    if (next.stolen! < kept.stolen!) kept = next
  }
  return kept
}

for (let round = 1; round <= flags.rounds; round++) {
  for (const name of names) {
    try {
      results[name].push(await leastDisturbed(name, round))
    } catch (error) {
      failures++
      console.error(`Round ${round}, ${name} failed:`, error)
    }
  }
}
await testnet.close()

const { markdown, misses } = report(results)
const race = standings(results)
console.log(markdown)
if (race.markdown) console.log(`\n${race.markdown}`)
if (repeated > 0) console.log(`\nRepeats of disturbed trials: ${repeated}.`)
if (failures > 0) console.log(`\nTrials that failed, and are left out: ${failures}.`)
process.exit(misses + race.misses + failures > 0 ? 1 : 0)
