// Builds the command and the page, each only if its sources have changed. It prints to stderr.
import { createHash } from 'node:crypto'
import {
  chmodSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import type { InlineConfig } from 'vite'
import manifest from '../../package.json' with { type: 'json' }
import { writeCodeCaches } from './code-cache.ts'
import { commandBundle } from './command-bundle.ts'
import './wasm.ts'

const COMMON = ['shared', 'gateway/build', 'package.json', 'package-lock.json', 'tsconfig.json']
const COMMAND = manifest.bin.hyperferry
const LIBRARY = 'dist/lib'
const PAGE = 'dist/web'

async function buildCommand(): Promise<void> {
  await vite(commandBundle(LIBRARY))
  copyFileSync('gateway/build/launcher.cjs', COMMAND)
  // CommonJS starts sooner than a module does.
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n')
  chmodSync(COMMAND, 0o755)
  writeCodeCaches(COMMAND)
}

async function buildPage(): Promise<void> {
  await vite({ configFile: 'vite.config.ts', build: { outDir: join(process.cwd(), PAGE) } })
  // A static host's operator edits config.json, and a compressed copy would hide the edit.
  for (const file of filesIn(PAGE).filter((name) => !name.endsWith('config.json'))) {
    const bytes = readFileSync(file)
    const gzip = gzipSync(bytes, { level: 9 })
    if (gzip.length > bytes.length * 0.9) continue
    writeFileSync(`${file}.gz`, gzip)
    writeFileSync(`${file}.br`, brotliCompressSync(bytes))
  }
}

async function vite(config: InlineConfig): Promise<void> {
  // A test runner's or a shell's NODE_ENV would otherwise yield a development build.
  process.env.NODE_ENV = 'production'
  const { build, mergeConfig } = await import('vite')
  const quiet = {
    logLevel: 'warn',
    build: { rolldownOptions: { checks: { bundlerTimings: false } } },
  }
  await build(mergeConfig(quiet, config))
}

function filesIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path]
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)))
}

/** By content, since a checkout or a copy changes times without changing anything else. */
function fingerprint(paths: string[]): string {
  const hash = createHash('sha256')
  for (const file of paths.filter((path) => existsSync(path)).flatMap(filesIn)) {
    hash.update(`\0${file}\0`).update(readFileSync(file))
  }
  return hash.digest('hex')
}

async function refresh(
  name: string,
  sources: string[],
  outputs: string[],
  build: () => Promise<void>,
): Promise<void> {
  const stamp = `dist/.${name}.stamp`
  const current = (): string => fingerprint([...COMMON, ...sources, ...outputs])
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current()) return
  console.error(`Building the ${name}`)
  const before = fingerprint([...COMMON, ...sources])
  for (const output of [stamp, ...outputs]) rmSync(output, { recursive: true, force: true })
  await build()
  // A source that was edited meanwhile leaves the result stale.
  if (fingerprint([...COMMON, ...sources]) === before) writeFileSync(stamp, current())
}

await refresh('command', ['gateway'], [COMMAND, 'dist/package.json', LIBRARY], buildCommand)

await refresh('page', ['web', 'vite.config.ts'], [PAGE], buildPage)
