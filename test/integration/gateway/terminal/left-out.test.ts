import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import {
  AS_USER,
  contentsOf,
  folderWith,
  hasPermissions,
  inviteOf,
  useTerminal,
} from '../../../support/terminal.ts'

const world = useTerminal()

async function arrives(sender) {
  const cwd = folderWith()
  await world.cli(['receive', await inviteOf(sender), '-y'], { cwd }).exited
  return Object.keys(contentsOf(cwd)).sort()
}

test('--exclude and --gitignore each say how many they left out @slow', async () => {
  const files = ['a', 'b.log', 'c/d.log', 'out/e', 'out/f', '.git/HEAD', '.env']
  const cwd = folderWith({
    ...Object.fromEntries(files.map((name) => [`p/${name}`, ''])),
    '.git/info/exclude': '/p',
    'p/.gitignore': 'out/\r\n.env\r\n',
  })
  const sender = world.cli(['send', 'p', '--gitignore', '--exclude', '*.log'], { cwd })
  expect(await arrives(sender)).toEqual(['p/.gitignore', 'p/a', 'p/c'])
  expect(sender.stderr()).toContain('--exclude left out 2 files\n')
  expect(sender.stderr()).toContain('--gitignore left out 1 file and 2 folders\n')
})

test('to leave out everything is an error', async () => {
  const cwd = folderWith({ a: '' })
  const { code, stderr } = await world.cli(['send', 'a', '--exclude', '*'], { cwd }).exited
  expect([code, stderr]).toEqual([1, expect.stringContaining('all that was named is left out')])
})

test.skipIf(!hasPermissions)('what cannot be read is named, and can be skipped @slow', async () => {
  const cwd = folderWith({ 'p/a': 'a', 'p/file': 'x', 'p/folder/x': 'x', 'p/listed/x': 'x' })
  const modes = { 'p/file': 0, 'p/folder': 0, 'p/listed': 0o444 }
  for (const [name, mode] of Object.entries(modes)) fs.chmodSync(path.join(cwd, name), mode)
  const send = (...args: string[]) => world.shell(`exec ${AS_USER} {}`, ['send', ...args], { cwd })

  expect(await send('p').exited).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/p\/file: permission denied; --skip-unreadable/),
  })
  const sender = send('p', '--skip-unreadable')
  expect(await arrives(sender)).toEqual(['p/a', 'p/listed'])
  expect(sender.stderr()).toContain('skipped p/folder: permission denied')
  expect(sender.stderr()).toContain('--skip-unreadable left out 2 files and 1 folder')
  expect((await send('p/a', 'typo', '--skip-unreadable').exited).stderr).toMatch(/typo: no such/)
  for (const name of Object.keys(modes)) fs.chmodSync(path.join(cwd, name), 0o700)
})
