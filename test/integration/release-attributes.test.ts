import fs from 'node:fs'
import path from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { MIB } from '../../shared/limits.ts'
import { type Age, hasRelease, hyperferryOf, releaseFolder } from '../support/release.ts'
import { folderWith, inviteOf, until, useTerminal } from '../support/terminal.ts'

const world = useTerminal()
const SIZE = 256 * MIB

const home = (files = {}) => ({ cwd: folderWith(files), env: { XDG_STATE_HOME: folderWith() } })
const cli = (age: Age, at, ...args: string[]) =>
  world.own(hyperferryOf(age, ['--bootstrap', world.bootstrap, ...args], at))

function privateAndOld(size: number) {
  const from = home({ 'd/a': 'first', 'd/b': '' })
  fs.truncateSync(path.join(from.cwd, 'd/b'), size)
  fs.chmodSync(path.join(from.cwd, 'd/a'), 0o600)
  fs.utimesSync(path.join(from.cwd, 'd/a'), 0, '-5')
  return from
}

describe.skipIf(!hasRelease)('modes and early times, which the release lacks, @slow', () => {
  beforeAll(() => void releaseFolder(), 600_000)

  test('do not keep it from receiving', async () => {
    const [sender, to] = [cli('new', privateAndOld(1), 'send', 'd'), home()]
    expect((await cli('old', to, 'receive', await inviteOf(sender), '-y').exited).code).toBe(0)
    expect(fs.readFileSync(path.join(to.cwd, 'd/a'), 'utf8')).toBe('first')
  })

  test('reach a partial that it began, from a share that it stored', async () => {
    const [from, to] = [privateAndOld(SIZE), home()]
    const sender = cli('old', from, 'send', 'd')
    const code = await inviteOf(sender)
    const receiver = cli('old', to, 'receive', code, '-y')
    const held = (name: string) => fs.statSync(`${to.cwd}/${name}/2`, { throwIfNoEntry: false })
    await until(() => fs.readdirSync(to.cwd).some((name) => held(name)?.size > 20 * MIB))
    await Promise.all([sender.kill(), receiver.kill()])

    expect(await inviteOf(cli('new', from, 'send', 'd'))).toBe(code)
    const { stderr } = await cli('new', to, 'receive', code, '-y', '--timeout', '60').exited
    expect(stderr).toMatch(/resuming at[^]*done:/)
    const { mode, mtimeMs } = fs.statSync(path.join(to.cwd, 'd/a'))
    expect([mode & 0o777, mtimeMs]).toEqual([0o600, -5000])
  })
})
