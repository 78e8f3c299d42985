import { blake3 } from '@noble/hashes/blake3.js'
import fs from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { contentsOf, folderWith, useTerminal } from '../../../support/terminal.ts'

const world = useTerminal()
const WAYS = {
  send: [['send'], ['receive']],
  cp: [
    ['cp', 'send'],
    ['cp', 'recv'],
  ],
}
const inviteOf = async (sender) => (await sender.waitFor(/^(\S+)\n/))[1]

describe('a pipe that is cut by a signal', () => {
  test.concurrent.for([
    ['send', 'SIGINT'],
    ['send', 'SIGHUP'],
    ['cp', 'SIGTERM'],
  ] as const)('fails on both sides of %s, though %s comes after the end', async ([way, signal]) => {
    const [send, receive] = WAYS[way]
    const sender = world.cli([...send, '-'])
    sender.child.stdin.write('the first half')
    const receiver = world.cli([...receive, await inviteOf(sender), '-'])
    await receiver.waitFor(/half/)
    sender.child.stdin.end()
    await sleep(100)
    const [sent, received] = [await sender.stop(signal), await receiver.exited]
    expect([sent.code, received.code]).toEqual([130, 1])
    expect(sent.stderr + received.stderr).not.toContain('done:')
  })

  test.concurrent('a folder on standard input is no empty stream', async () => {
    const sender = world.shell('exec {} < .', ['send', '-', '--expire', '1'])
    expect((await sender.exited).stderr).toMatch(/^error: standard input is a folder/)
  })

  test.concurrent('a file on standard input arrives @slow', async () => {
    const sender = world.shell('exec {} < a', ['send', '-'], { cwd: folderWith({ a: 'whole' }) })
    const received = await world.cli(['receive', await inviteOf(sender), '-']).exited
    expect([received.code, received.stdout]).toEqual([0, 'whole'])
  })
})

describe('a file whose size lies', () => {
  const liars = [
    ['send', '/proc/version', 'more'],
    ['cp', '/proc/version', 'more'],
    ['cp', '/sys/devices/system/cpu/online', 'less'],
  ].filter(([, file]) => fs.existsSync(file))
  test.concurrent.for(liars)('is refused by %s: %s @slow', async ([way, file, truth]) => {
    const sender = world.cli([...WAYS[way][0], file])
    await expect(inviteOf(sender)).rejects.toThrow(`${file} holds ${truth} than its stated size`)
    expect((await sender.exited).code).toBe(1)
  })
})

describe('output that cannot be written', () => {
  test.concurrent('fails a receive whose last write only partly fits @slow', async () => {
    const sender = await world.send(['a'], { cwd: folderWith({ a: 'x'.repeat(5000) }) })
    const script = 'ulimit -f 1; exec {} > out'
    const received = await world.shell(script, ['receive', sender.link, '-'], { cwd: folderWith() })
      .exited
    expect([received.code, received.stderr]).toEqual([1, expect.not.stringContaining('done:')])
  })

  test.runIf(fs.existsSync('/dev/full'))('gives a text no receipt @slow', async () => {
    const sender = await world.send(['--text', 'only copy'])
    const received = await world.shell('exec {} > /dev/full', ['receive', sender.link]).exited
    expect([received.code, received.stderr]).toEqual([1, expect.not.stringContaining('done:')])
    expect((await sender.stop('SIGINT')).stderr).not.toContain('done:')
  })

  test.concurrent.for(['send', 'cp'])(
    'fails a %s whose invite nobody can read @slow',
    async (way) => {
      const sender = world.cli([...WAYS[way][0], 'a'], { cwd: folderWith({ a: 'x' }) })
      sender.child.stdout.destroy()
      const { code, stderr } = await sender.exited
      expect([code, stderr]).toEqual([1, expect.stringMatching(/error: cannot write to standard/)])
    },
  )
})

describe('hashes', () => {
  const sum = (text, name) => `${Buffer.from(blake3(Buffer.from(text))).toString('hex')}  ${name}\n`
  const afterDone = ({ stderr }) => stderr.split(/done: .*\n/)[1]

  test.concurrent.for<[string, string[], string, string, string]>([
    ['send', ['a'], 'in', 'a', 'in/a'],
    ['send', ['-'], '-', 'stdin', 'stdin'],
    ['send', ['--text', 'data'], '.', 'message.txt', 'message.txt'],
    ['cp', ['a'], 'b', 'a', 'b'],
    ['cp', ['-'], '-', 'stdin', 'stdin'],
  ])(
    'follow "done" on both sides of %s %j to %s @slow',
    async ([way, args, to, offered, saved]) => {
      const [send, receive] = WAYS[way]
      const sender = world.cli([...send, ...args], {
        cwd: folderWith({ a: 'data' }),
        input: 'data',
      })
      const received = await world.cli([...receive, await inviteOf(sender), to, '-y'], {
        cwd: folderWith(),
      }).exited
      expect([received, await sender.exited].map(afterDone)).toEqual([
        sum('data', saved),
        sum('data', offered),
      ])
    },
  )

  test.concurrent('of a long list are cut at 30, unless --hashes asks for all @slow', async () => {
    const names = Array.from({ length: 150 }, (_, n) => `p/${100 + n}`)
    const files = Object.fromEntries(names.map((name) => [name, name]))
    const sender = await world.send(['p'], { cwd: folderWith({ ...files, 'p/z\\': '' }) })
    const cwd = folderWith()
    const received = await world.cli(['receive', sender.link, '-y', '--hashes'], { cwd }).exited
    const lines = names.map((name) => sum(name, name))
    expect(contentsOf(cwd)).toMatchObject(files)
    expect(afterDone(received)).toBe(`${lines.join('')}\\${sum('', 'p/z\\\\')}`)
    expect(afterDone(await sender.exited)).toBe(
      `${lines.slice(0, 30).join('')}  and 121 more; --hashes lists all\n`,
    )
  })
})
