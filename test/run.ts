// `npm test`: the unit, integration and browser tests, then one line with the totals.
// With TEST_ALL_TOOLS set, as .ci/run does, a test that skips for want of a tool fails the run.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { findChromium } from './support/browser.ts'
import { findProgram, tempFolder } from './support/process.ts'

const scratch = tempFolder()
const totals = { passed: 0, failed: 0, skipped: 0 }
/** Skipped for want of the CPace vectors, which no machine can be expected to have. */
let excused = 0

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
function tally(args: string[], count: (report: any) => typeof totals): void {
  const report = join(tempFolder(), 'report.json')
  const env = { TMPDIR: scratch, PLAYWRIGHT_JSON_OUTPUT_FILE: report }
  const ok = succeeds(
    process.execPath,
    args.map((arg) => arg.replace('REPORT', report)),
    env,
  )
  const { passed, failed, skipped } = existsSync(report)
    ? count(JSON.parse(readFileSync(report, 'utf8')))
    : { passed: 0, failed: 1, skipped: 0 }
  totals.passed += passed
  totals.failed += Math.max(failed, ok ? 0 : 1)
  totals.skipped += skipped
}

ensureChromium()
tally(
  [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--reporter=default',
    '--reporter=json',
    '--outputFile.json=REPORT',
  ],
  (report) => {
    excused = report.testResults
      .filter((file: any) => file.name.endsWith('cpace.test.ts'))
      .flatMap((file: any) => file.assertionResults)
      .filter((result: any) => result.status === 'skipped').length
    return {
      passed: report.numPassedTests,
      failed: report.numFailedTests,
      skipped: report.numPendingTests + report.numTodoTests,
    }
  },
)
tally(['node_modules/@playwright/test/cli.js', 'test', '--reporter=list,json'], ({ stats }) => ({
  passed: stats.expected,
  failed: stats.unexpected + stats.flaky,
  skipped: stats.skipped,
}))

const overSkipped = Boolean(process.env.TEST_ALL_TOOLS) && totals.skipped > excused
if (overSkipped) console.error('Tests were skipped that must run here.')
console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`)
process.exitCode = totals.failed > 0 || overSkipped ? 1 : 0
