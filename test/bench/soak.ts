/**
 * `npm run soak`: memory must not grow with size, nor time faster than the count of files.
 * `npm run soak -- faults`: no fault may end in a wrong "done".
 */
import { Argument, Command, InvalidArgumentError, Option } from 'commander'
import { MIB } from '../../shared/limits.ts'
import { startTestnet } from '../support/network.ts'
import { soakFaults } from './soak/faults.ts'
import { toFirefox } from './soak/firefox.ts'
import {
  betweenPages,
  betweenTerminals,
  cpToPage,
  type Outcome,
  parcelInPages,
  parcelInTerminals,
} from './soak/routes.ts'
import { manyFiles, oneFile, twoFiles, type Sample } from './soak/samples.ts'
import { Trial } from './speed/trial.ts'

const MEMORY_RATIO = 1.25
const TIME_RATIO = 12
// prettier-ignore
const NAMES = [
  'file', 'zip', 'stream', 'firefox', 'firefox-zip', 'terminal', 'count', 'terminal-count', 'cp',
  'parcel', 'terminal-parcel',
]

function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1.')
  return Number(text)
}

const command = new Command('npm run soak --')
  .description('Moves large and many files, and exits 1 if memory or time grows too fast.')
  .addArgument(new Argument('[scenario]', 'Run transfers with faults instead').choices(['faults']))
  .addOption(new Option('--only <scenario...>', 'Run only these').choices(NAMES))
  .option('--size <MiB>', 'The large size', Number, 5120)
  .option('--base <MiB>', 'The size that it is compared with', Number, 512)
  .option(
    '--count <files>',
    'The large count, which is compared with a tenth of it',
    Number,
    15_000,
  )
  .option('--cp-size <MiB>', 'The large size for cp', Number, 1024)
  .option('--wait <seconds>', 'How long the page takes to accept from cp', Number, 60)
  .option('--runs <count>', 'For faults: how many transfers', wholeNumber, 10_000)
  .option('--seed <number>', 'For faults: the seed of the first transfer', wholeNumber, 1)
  .parse()
const flags = command.opts()

if (command.args[0] === 'faults') process.exit((await soakFaults(flags.seed, flags.runs)) ? 0 : 1)

type Route = (trial: Trial, sample: Sample) => Promise<Outcome>
type Scenario = [
  Route,
  (folder: string, n: number) => Promise<Sample>,
  'MiB' | 'files',
  number,
  number,
]

const tenth = Math.round(flags.count / 10)
const slowPage: Route = (trial, sample) => cpToPage(trial, sample, flags.wait)
const unstaged: Route = (trial, sample) => betweenPages(trial, sample, '?save=stream')
const SCENARIOS: Record<string, Scenario> = {
  file: [betweenPages, oneFile, 'MiB', flags.base, flags.size],
  zip: [betweenPages, twoFiles, 'MiB', flags.base, flags.size],
  stream: [unstaged, oneFile, 'MiB', flags.base, flags.size],
  firefox: [toFirefox, oneFile, 'MiB', flags.base, flags.size],
  'firefox-zip': [toFirefox, twoFiles, 'MiB', flags.base, flags.size],
  terminal: [betweenTerminals, oneFile, 'MiB', flags.base, flags.size],
  count: [betweenPages, manyFiles, 'files', tenth, flags.count],
  'terminal-count': [betweenTerminals, manyFiles, 'files', tenth, flags.count],
  parcel: [parcelInPages, oneFile, 'MiB', flags.base, flags.size],
  'terminal-parcel': [parcelInTerminals, oneFile, 'MiB', flags.base, flags.size],
  cp: [slowPage, oneFile, 'MiB', Math.min(flags.base, flags.cpSize / 2), flags.cpSize],
}

const testnet = await startTestnet()
let misses = 0

// Exit handlers remove the temporary files and end the child processes.
process.on('SIGINT', () => process.exit(130))

async function measure([route, make, unit]: Scenario, n: number): Promise<Outcome> {
  const trial = new Trial(Math.max(n, 1024) * MIB, testnet.bootstrap, false)
  let outcome!: Outcome
  await trial.run(async () => {
    outcome = await route(trial, await make(trial.folder(), unit === 'MiB' ? n * MIB : n))
    return { bytes: trial.bytes, seconds: outcome.seconds }
  })
  return outcome
}

function row(label: string, small: number, large: number, limit?: number) {
  const missed = limit !== undefined && !(large / small <= limit)
  if (missed) misses++
  const verdict = limit === undefined ? '' : `≤ ${limit}×: ${missed ? 'MISSED' : 'met'}`
  const figures = [small, large].map((figure) => figure.toFixed(1)).join(' | ')
  console.log(`| ${label} | ${figures} | ${(large / small).toFixed(2)}× | ${verdict} |`)
}

for (const name of flags.only ?? NAMES) {
  const scenario = SCENARIOS[name]
  const [, , unit, few, many] = scenario
  try {
    const [small, large] = [await measure(scenario, few), await measure(scenario, many)]
    console.log(`\n| ${name} | ${few} ${unit} | ${many} ${unit} | Ratio | Target |`)
    console.log('| --- | --: | --: | --: | --- |')
    row('Seconds', small.seconds, large.seconds, unit === 'files' ? TIME_RATIO : undefined)
    for (const role in large.peaks) {
      const limit = unit === 'MiB' ? MEMORY_RATIO : undefined
      row(`Peak MiB, ${role}`, small.peaks[role], large.peaks[role], limit)
    }
    if (large.longTasks) {
      const missed = Object.values(large.longTasks).some((ms) => ms > 0)
      if (missed) misses++
      const list = Object.entries(large.longTasks).map(([role, ms]) => `${role} ${ms || 'none'}`)
      console.log(`\nLongest task over 50 ms during the transfer: ${list.join(', ')}.`)
    }
  } catch (error) {
    misses++
    console.error(`${name} failed:`, error)
  }
}
await testnet.close()
process.exit(misses > 0 ? 1 : 0)
