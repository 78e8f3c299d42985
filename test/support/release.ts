/** The release that this code must keep trading files with, built from git history. */
import { execFileSync, spawnSync } from 'node:child_process'
import fs from 'node:fs'
import { join } from 'node:path'
import { type TestGateway, whenServing } from './gateway.ts'
import { COMMAND, ROOT, run, type Running, type RunOptions, tempFolder } from './process.ts'

export const RELEASE = '88c34d5'
export const NO_HISTORY = `This clone lacks commit ${RELEASE}, so the release cannot be built.`
/** Out of git's sight, and kept between runs. */
const CACHE = join(ROOT, 'test-results')

export type Age = 'old' | 'new'

export const hasRelease =
  spawnSync('git', ['cat-file', '-e', `${RELEASE}^{commit}`], { cwd: ROOT }).status === 0

let built: string | undefined

/** The release's checkout, with its `dist/`. The first call ever builds it. */
export function releaseFolder(): string {
  if (built) return built
  const linked = hasReleaseVersions()
  const folder = join(CACHE, `release-${RELEASE}-${linked ? 'linked' : 'installed'}`)
  if (!fs.existsSync(folder)) {
    // Runners that race each build their own, and the first to finish gives it the name.
    fs.mkdirSync(CACHE, { recursive: true })
    const draft = fs.mkdtempSync(`${folder}-`)
    try {
      build(draft, linked)
      fs.renameSync(draft, folder)
    } catch (error) {
      fs.rmSync(draft, { recursive: true, force: true })
      if (!fs.existsSync(folder)) throw error
    }
  }
  return (built = folder)
}

export function commandOf(age: Age): string {
  return age === 'new' ? COMMAND : join(releaseFolder(), 'dist/hyperferry.js')
}

export function hyperferryOf(age: Age, args: string[], options?: RunOptions): Running {
  return run(process.execPath, [commandOf(age), ...args], options)
}

/** A new gateway has a keeper, which it tells every client about, the release's too. */
export function startGatewayOf(age: Age, args: string[] = []): Promise<TestGateway> {
  const keeper = age === 'new' ? ['--keeper', tempFolder()] : []
  return whenServing(hyperferryOf(age, ['serve', '--port', '0', ...keeper, ...args]))
}

function git(...args: string[]): Buffer {
  return execFileSync('git', args, { cwd: ROOT, maxBuffer: Infinity })
}

/** Whether all that the release runs on, and the tools that it names, are installed here at those very versions. */
function hasReleaseVersions(): boolean {
  const { packages } = JSON.parse(git('show', `${RELEASE}:package-lock.json`).toString())
  return Object.entries<any>(packages).every(([folder, { version, optional, dev }]) => {
    if (dev && !(folder.replace('node_modules/', '') in packages[''].devDependencies)) return true
    const manifest = join(ROOT, folder, 'package.json')
    if (!folder || !fs.existsSync(manifest)) return !folder || optional
    return JSON.parse(fs.readFileSync(manifest, 'utf8')).version === version
  })
}

function build(cwd: string, linked: boolean): void {
  execFileSync('tar', ['-x'], { cwd, input: git('archive', RELEASE) })
  if (linked) fs.symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'))
  else {
    const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--include=dev']
    execFileSync('npm', ['ci', ...flags], { cwd, stdio: 'pipe' })
  }
  const script = ['gateway/build/ready.js', 'gateway/build/build.ts']
  execFileSync(process.execPath, script, { cwd, stdio: 'pipe' })
}
