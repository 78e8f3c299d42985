import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import {
  AS_USER,
  contentsOf,
  folderWith,
  hasPermissions,
  inviteOf,
  useTerminal,
} from '../../../../../support/terminal.ts'

const world = useTerminal()
const modeOf = (...names: string[]) => (fs.statSync(path.join(...names)).mode & 0o7777).toString(8)

describe.skipIf(!hasPermissions)('what is saved @slow', () => {
  test('has the sender’s mode and time, within the umask and never set-id', async () => {
    const cwd = folderWith({ 'd/key': 'k', 'd/all': 'a', 'd/suid': 's', 'd/fixed/ro': 'r' })
    const modes = { 'd/key': 0o600, 'd/all': 0o666, 'd/suid': 0o6755, 'd/fixed/ro': 0o444 }
    const times = { 'd/key': 0, 'd/all': -1500, 'd/fixed': Date.UTC(1960, 0), 'd/suid': 1e12 + 1 }
    for (const [name, time] of Object.entries(times))
      execFileSync('touch', ['-d', new Date(time).toISOString(), name], { cwd })
    for (const [name, mode] of Object.entries({ ...modes, 'd/fixed': 0o555, d: 0o1700 }))
      fs.chmodSync(path.join(cwd, name), mode)

    const { code } = await world.send(['d'], { cwd })
    const to = folderWith()
    const receiver = world.shell(`umask 027; ${AS_USER} {}`, ['receive', code, '-y'], { cwd: to })
    expect((await receiver.exited).code, receiver.output()).toBe(0)
    const saved = [...Object.keys(modes), 'd/fixed', 'd'].map((name) => modeOf(to, name))
    expect(saved).toEqual(['600', '640', '750', '440', '550', '700'])
    for (const [name, time] of Object.entries(times))
      expect(Number(fs.statSync(path.join(to, name), { bigint: true }).mtimeMs)).toBe(time)
    for (const root of [cwd, to]) fs.chmodSync(path.join(root, 'd/fixed'), 0o700)
  })

  test.for([['receive'], ['cp', 'recv']])(
    'by %s over a private file stays private',
    async (verb) => {
      const topic = await inviteOf(
        world.cli(['cp', 'send', 'a'], { cwd: folderWith({ a: 'new' }) }),
      )
      const cwd = folderWith({ a: 'old' })
      fs.chmodSync(path.join(cwd, 'a'), 0o600)
      await world.shell('umask 022; {}', [...verb, topic, '-yf'], { cwd }).exited
      expect([contentsOf(cwd), modeOf(cwd, 'a')]).toEqual([{ a: 'new' }, '600'])
    },
  )

  test('needs only the folders that it adds to, and finds that out before asking', async () => {
    const sender = await world.send(['p'], {
      cwd: folderWith({ 'p/photos/a': 'a', 'p/new/b': 'b' }),
    })
    const cwd = folderWith({ 'p/photos': null, 'p/new': null })
    const lock = (mode: number) => ['p', 'p/photos'].map((it) => fs.chmodSync(`${cwd}/${it}`, mode))
    const receive = (...flags: string[]) =>
      world.shell(`${AS_USER} {}`, ['receive', sender.code, ...flags], { cwd, input: 'y\n' }).exited
    lock(0o555)
    const { code, stderr } = await receive()
    expect([code, fs.readdirSync(cwd)]).toEqual([1, ['p']])
    expect(stderr).toMatch(/cannot write in p\/photos/)
    expect(stderr).not.toContain('Accept')
    expect((await receive('--only', 'new')).code).toBe(0)
    lock(0o755)
  })
})
