// `npm test`: the unit, integration and browser tests, then one line with the totals.
// Tests with @slow in their title run only with --all.
// With TEST_ALL_TOOLS set, as .ci/run does, a test that skips for want of a tool fails the run.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { findChromium } from './support/browser.ts'
import { findProgram, tempFolder } from './support/process.ts'
import { hasRelease, NO_HISTORY } from './support/release.ts'

const SLOW = '@slow'
const all = process.argv.includes('--all')
const scratch = tempFolder()
const totals = { passed: 0, failed: 0, skipped: 0 }
/** Said again at the end, since the runners' output is mixed and a log may keep only its tail. */
const failures: string[] = []
const LINES_OF_A_FAILURE = 8
/** Skipped in a clone without the release's history, which no tool can make up for. */
let excused = 0

function isExcused(file: string): boolean {
  return !hasRelease && basename(file).startsWith('release.')
}

function noteFailure(where: string, message = ''): void {
  failures.push([`Failed: ${where}`, ...message.split('\n', LINES_OF_A_FAILURE)].join('\n  '))
}

function succeeds(program: string, args: string[], env = {}): boolean {
  return (
    spawnSync(program, args, { stdio: 'inherit', env: { ...process.env, ...env } }).status === 0
  )
}

function installFromApt(): boolean {
  if (!findProgram('apt-get')) return false
  const sudo = process.getuid?.() === 0 ? [] : ['sudo', '--non-interactive']
  return succeeds('env', [...sudo, 'bash', '.ci/apt-install', 'chromium'])
}

function ensureChromium(): void {
  if (findChromium()) return
  console.error('No Chromium was found, so one will be installed.')
  // Playwright's download is often unreachable, so the system's packages come first.
  if (installFromApt() && findChromium()) return
  if (
    succeeds(process.execPath, [
      'node_modules/playwright/cli.js',
      'install',
      '--no-shell',
      'chromium',
    ])
  )
    return
  console.error('Chromium could not be installed. Put one on PATH, or set CHROMIUM to its path.')
}

/** Runs one test runner and adds its figures. One that fails outside any test counts as a failure. */
async function tally(args: string[], count: (report: any) => typeof totals): Promise<void> {
  const report = join(tempFolder(), 'report.json')
  const env = {
    ...process.env,
    TMPDIR: scratch,
    XDG_STATE_HOME: scratch,
    PLAYWRIGHT_JSON_OUTPUT_FILE: report,
  }
  const runner = spawn(
    process.execPath,
    args.map((arg) => arg.replace('REPORT', report)),
    { stdio: 'inherit', env },
  )
  const [status] = await once(runner, 'exit')
  const { passed, failed, skipped } = existsSync(report)
    ? count(JSON.parse(readFileSync(report, 'utf8')))
    : { passed: 0, failed: 1, skipped: 0 }
  totals.passed += passed
  totals.failed += Math.max(failed, status === 0 ? 0 : 1)
  totals.skipped += skipped
}

function countVitest(report: any): typeof totals {
  const skipped = report.testResults.flatMap((file: any) =>
    file.assertionResults
      .filter(({ status }: any) => status !== 'passed' && status !== 'failed')
      .filter(({ fullName }: any) => all || !fullName.includes(SLOW))
      .map(() => file.name),
  )
  excused += skipped.filter(isExcused).length
  for (const file of report.testResults) {
    if (file.message) noteFailure(file.name, file.message)
    for (const { status, fullName, failureMessages } of file.assertionResults) {
      if (status === 'failed') noteFailure(`${file.name} > ${fullName}`, failureMessages[0])
    }
  }
  return { passed: report.numPassedTests, failed: report.numFailedTests, skipped: skipped.length }
}

function countPlaywright({ stats, suites }: any): typeof totals {
  const specsOf = (suite: any) => [...suite.specs, ...(suite.suites ?? []).flatMap(specsOf)]
  const specs = suites.flatMap(specsOf)
  excused += specs.filter(({ file }: any) => isExcused(file)).length
  for (const { ok, file, title, tests } of specs) {
    if (!ok) noteFailure(`${file} > ${title}`, tests[0].results.at(-1)?.error?.message)
  }
  return { passed: stats.expected, failed: stats.unexpected + stats.flaky, skipped: stats.skipped }
}

const vitest = () =>
  tally(
    [
      'node_modules/vitest/vitest.mjs',
      'run',
      '--reporter=default',
      '--reporter=json',
      '--outputFile.json=REPORT',
      ...(all ? [] : ['--testNamePattern', `^(?!.*${SLOW})`]),
    ],
    countVitest,
  )

const playwright = () =>
  tally(
    [
      'node_modules/@playwright/test/cli.js',
      'test',
      '--reporter=list,json',
      ...(all ? [] : ['--grep-invert', SLOW]),
    ],
    countPlaywright,
  )

ensureChromium()
// Side by side, each works while the other waits out a timeout.
await Promise.all([vitest(), playwright()])

for (const failure of failures) console.error(failure)
if (!all) console.error(`Tests marked ${SLOW} were left out. To run them too: npm test -- --all`)
if (excused > 0) console.error(NO_HISTORY)
const overSkipped = Boolean(process.env.TEST_ALL_TOOLS) && totals.skipped > excused
if (overSkipped) console.error('Tests were skipped that must run here.')
console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`)
process.exitCode = totals.failed > 0 || overSkipped ? 1 : 0
