/** Compiles the command's chunks ahead, for launcher.cjs to load. */
import { execFileSync } from 'node:child_process'
import { resolve } from 'node:path'

/**
 * V8 stores only the functions that it has compiled, so it is told to compile all. It takes the result
 * only under the flags that it was stored with, so those are put back first.
 */
const COMPILER = `
  const fs = require('node:fs')
  const { setFlagsFromString } = require('node:v8')
  const { LIBRARY, COMPILED, compile } = require(process.argv[1])
  const names = fs.readdirSync(LIBRARY).filter((name) => name.endsWith('.js'))
  setFlagsFromString('--no-lazy')
  const scripts = names.map((name) => compile(name))
  setFlagsFromString('--lazy')
  fs.mkdirSync(COMPILED)
  names.forEach((name, n) => fs.writeFileSync(COMPILED + '/' + name + '.bin', scripts[n].createCachedData()))
`

/** In a process of its own, which has none of this one's flags. */
export function writeCodeCaches(launcher: string): void {
  const env = { ...process.env, NODE_OPTIONS: '' }
  execFileSync(process.execPath, ['--eval', COMPILER, resolve(launcher)], { env })
}
