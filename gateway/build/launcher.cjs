#!/usr/bin/env node
// Starts the `hyperferry` command: the chunks in lib/, each with the code that the build compiled for it.
// Node 20 has no code cache of its own. On a Node other than the build's, they are compiled as usual.
/* eslint-disable @typescript-eslint/no-require-imports */
'use strict'
const { existsSync, readFileSync } = require('node:fs')
const { join } = require('node:path')
const { Script } = require('node:vm')

const LIBRARY = join(__dirname, 'lib')
const COMPILED = join(LIBRARY, `${process.version}-${process.platform}-${process.arch}`)
const chunks = new Map()

function compile(name, cachedData) {
  const filename = join(LIBRARY, name)
  const source = readFileSync(filename, 'utf8')
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`
  return new Script(wrapped, { filename, cachedData })
}

function load(id) {
  if (!id.startsWith('./')) return require(id)
  if (!chunks.has(id)) {
    const chunk = { exports: {} }
    const cache = join(COMPILED, `${id}.bin`)
    const script = compile(id, existsSync(cache) ? readFileSync(cache) : undefined)
    chunks.set(id, chunk)
    script.runInThisContext()(chunk.exports, load, chunk, join(LIBRARY, id), LIBRARY)
  }
  return chunks.get(id).exports
}
load.resolve = require.resolve

if (require.main === module) load('./main.js')
else module.exports = { LIBRARY, COMPILED, compile }
