import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { contentsOf, folderWith, useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()
const FILE = 'hyperferry/config.json'

function settings(files = {}) {
  const XDG_CONFIG_HOME = folderWith(files)
  const config = (line: string, env = {}) =>
    world.bare(['config', ...line.split(' ').filter(Boolean)], { env: { XDG_CONFIG_HOME, ...env } })
      .exited
  return { config, XDG_CONFIG_HOME, file: path.join(XDG_CONFIG_HOME, FILE) }
}

test('a value is saved, overridden and forgotten @slow', async () => {
  const { config, file } = settings({ [FILE]: '{ "version": 1, "later": true }' })
  const shown = async (...args: [string, object?]) => (await config(...args)).stdout
  expect(await shown('gateway wss://saved.example/relay')).toBe('https://saved.example/\n')
  expect(await shown('')).toBe('gateway https://saved.example/\n')
  const env = { HYPERFERRY_GATEWAY: 'https://variable.example' }
  expect(await shown('gateway', env)).toBe('https://variable.example/\n')
  expect(await shown('gateway --gateway https://flag.example', env)).toBe('https://flag.example/\n')
  await config('gateway --unset')
  expect(await config('gateway')).toMatchObject({ code: 0, stdout: '' })
  expect(JSON.parse(fs.readFileSync(file, 'utf8'))).toEqual({ version: 1, later: true })
})

test('a password is kept from other users, from the screen and from shares @slow', async () => {
  const { config, file, XDG_CONFIG_HOME } = settings({ 'other.txt': 'x' })
  expect((await config('gateway https://me:pw@a.example')).stdout).toBe('https://***@a.example/\n')
  expect(fs.readFileSync(file, 'utf8')).toContain('me:pw@')
  expect(fs.statSync(file).mode & 0o777).toBe(0o600)
  const { code } = await world.send([XDG_CONFIG_HOME, '--name', 'c'], { env: { XDG_CONFIG_HOME } })
  const cwd = folderWith()
  await world.cli([code, '-y'], { cwd }).exited
  expect(contentsOf(cwd)).toEqual({ 'c/other.txt': 'x' })
})

test.concurrent.for<[string, RegExp]>([
  ['gateway ferry.example', /that gateway is not valid. Give the address/],
  ['colour red', /no setting is named colour; there is: gateway/],
  ['--unset', /takes a key/],
])('config %s is refused', async ([line, cause]) => {
  const { config, file } = settings()
  expect(await config(line)).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) })
  expect(fs.existsSync(file)).toBe(false)
})
