// Installs what is missing, then runs the TypeScript file named by the first argument.
// Plain JavaScript with no dependency, because on a fresh clone nothing else can run yet.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

const [major, minor] = process.versions.node.split('.').map(Number)
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Hyperferry needs Node 20.19 or later, and this is ${process.version}.`)
  process.exit(1)
}

const read = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined)

function installed() {
  const locked = Object.entries(read('package-lock.json').packages)
  return locked.every(
    ([folder, { version, optional }]) =>
      !folder || optional || read(`${folder}/package.json`)?.version === version,
  )
}

if (!installed()) {
  console.error('Installing dependencies')
  // The last three undo settings inherited from an outer `npm install --global` or `npm pack`.
  const command =
    'npm install --no-save --ignore-scripts --no-audit --no-fund --include=dev --no-global --no-dry-run'
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] })
  if (status !== 0) process.exit(1)
}

// From here on, the file sees its own name and arguments, as if Node had been given it.
process.argv.splice(1, 2, resolve(process.argv[2]))
const { register } = await import('tsx/esm/api')
register()
await import(pathToFileURL(process.argv[1]).href)
