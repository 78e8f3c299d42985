import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { directNetwork } from '../../../../../gateway/dht/direct-network.ts'
import { openShare } from '../../../../../shared/private/share.ts'
import {
  contentsOf,
  folderWith,
  hasTerminal,
  until,
  useTerminal,
} from '../../../../support/terminal.ts'

const world = useTerminal()

async function receive(invite, args = ['--yes'], { cwd = folderWith(), ...options }: any = {}) {
  const result = await world.cli(['receive', invite, ...args], { cwd, ...options }).exited
  return { ...result, cwd, saved: contentsOf(cwd) }
}

describe('send and receive', () => {
  test.concurrent('a tree arrives with its structure, times and executable bits', async () => {
    const files = {
      'a/報告 2026.txt': '1',
      'a/a|b:c.txt': '2',
      'a/CON': '3',
      [`a/${'n'.repeat(255)}`]: '4',
      'a/deep/er/run.sh': '5',
      'a/empty': null,
      'a/zero': '',
    }
    const cwd = folderWith({ ...files, 'x/same.txt': '6', 'y/same.txt': '7' })
    const at = (name, root = cwd) => path.join(root, name)
    fs.chmodSync(at('a/deep/er/run.sh'), 0o755)
    fs.symlinkSync('../x', at('a/link'))
    execFileSync('mkfifo', [at('a/pipe')])
    for (const name of ['a/CON', 'a/deep']) fs.utimesSync(at(name), 1, 1_600_000_000.1235)

    const sender = await world.send(['a/', 'x/same.txt', 'y/same.txt'], { cwd })
    const received = await receive(sender.code.toUpperCase().replaceAll('-', ' '))
    expect(received).toMatchObject({ code: 0, stdout: '' })
    expect(received.saved).toEqual({ ...files, 'same.txt': '6', 'same (2).txt': '7' })
    expect(received.stderr).toMatch(
      /Incoming: 8 files, 4 folders \(7 B\)\n[^]* 1 B {2}a\/CON\n[^]*a\/empty\/ \(empty\)\n/,
    )
    const stat = (name) => fs.statSync(at(name, received.cwd), { bigint: true })
    expect([stat('a/CON').mtimeMs, stat('a/deep').mtimeMs]).toEqual([
      1_600_000_000_123n,
      1_600_000_000_123n,
    ])
    expect([stat('a/deep/er/run.sh').mode & 0o100n, stat('a/CON').mode & 0o111n]).toEqual([
      0o100n,
      0n,
    ])

    const sent = await sender.exited
    expect(sent.code).toBe(0)
    expect(sent.stdout).toMatch(/^[a-z]+(-[a-z]+){3}\n#[a-z2-7]{26}-[a-z2-7]{24}\n$/)
    expect(sent.stderr).toMatch(
      /skipped a\/link: a symbolic link\n.*skipped a\/pipe: a special file\n[^]*done: 7 B/,
    )
  })

  test('15,000 files arrive, through few descriptors @slow', { timeout: 180_000 }, async () => {
    const files = Object.fromEntries(
      Array.from({ length: 15_000 }, (_, n) => [`many/${n % 50}/${n}`, String(n).padEnd(1024)]),
    )
    const sender = world.shell('ulimit -n 96; exec {}', ['send', 'many'], {
      cwd: folderWith(files),
    })
    const [code] = await sender.waitFor(/^\S+(?=\n)/)
    const cwd = folderWith()
    const received = await world.shell('ulimit -n 96; exec {}', ['receive', code, '--yes'], {
      cwd,
    }).exited
    expect(received.code, received.stderr).toBe(0)
    const [listing, hashes] = received.stderr.split(/done: .*\n/)
    expect(listing.split('\n').length).toBeLessThan(45)
    expect(hashes.trimEnd().split('\n')).toHaveLength(31)
    expect(contentsOf(cwd)).toEqual(files)
  })

  test.concurrent(
    'hostile names stay inside the destination, inert, and the renames are shown',
    async () => {
      const paths = [
        ['..', '..', 'x'],
        ['/etc/x'],
        ['\x1b[2J.txt'],
        ['.hyperferry-0', 'journal-1'],
        ['a'],
        ['a'],
      ]
      const entries = paths.map((path) => ({
        kind: 'file' as const,
        path,
        size: 1,
        mtime: 0,
        executable: false,
      }))
      const network = directNetwork({ kind: 'private', bootstrap: [world.bootstrap] })
      world.later(() => network.close())
      const share = await openShare(network, {
        entries,
        read: async (index) => Buffer.from(String(index)),
      })
      await until(() => share.status.state === 'open')
      const { code, saved, stderr } = await receive(share.status.code, ['in/here', '--yes'])
      expect(code).toBe(0)
      expect(saved).toEqual({
        'in/here/__/__/x': '0',
        'in/here/_etc_x': '1',
        'in/here/_[2J.txt': '2',
        'in/here/_.hyperferry-0/journal-1': '3',
        'in/here/a': '4',
        'in/here/a (2)': '5',
      })
      expect(stderr).toContain('renamed: \\x1b[2J.txt -> _[2J.txt\n')
      expect(stderr).not.toContain('\x1b')
    },
  )

  test.concurrent(
    'a refusal overwrites nothing and leaves the share open for --force @slow',
    async () => {
      const sender = await world.send(['a'], {
        cwd: folderWith({ 'a/one': 'new', 'a/sub/two': 'new' }),
      })
      const outside = folderWith()
      const cwd = folderWith({ 'a/one': 'old', 'a/mine': 'mine' })
      fs.symlinkSync(outside, path.join(cwd, 'a/sub'))
      const linked = await receive(sender.link, ['--yes', '--force'], { cwd })
      expect([linked.code, linked.stderr]).toEqual([
        1,
        expect.stringMatching(/a\/sub is a symbolic link/),
      ])
      fs.rmSync(path.join(cwd, 'a/sub'))
      const unforced = await receive(sender.link, ['--yes'], { cwd })
      expect([unforced.code, unforced.stderr]).toEqual([
        1,
        expect.stringMatching(/already exists.*a\/one; --force/),
      ])
      expect([unforced.saved, contentsOf(outside)]).toEqual([
        { 'a/one': 'old', 'a/mine': 'mine' },
        {},
      ])
      const forced = await receive(sender.link, ['--yes', '--force'], { cwd })
      expect(forced.saved).toEqual({ 'a/one': 'new', 'a/mine': 'mine', 'a/sub/two': 'new' })
    },
  )

  test.concurrent(
    'receivers pick by number or with --only, and --downloads counts them @slow',
    async () => {
      const cwd = folderWith({ 'p/a.jpg': 'a', 'p/b.txt': 'b', 'p/c.jpg': 'c' })
      const sender = await world.send(['p', '--downloads', '3'], { cwd })
      const [numbered, matched, piped] = await Promise.all([
        receive(sender.link, [], { input: '9\n2-3\ny\n' }),
        receive(sender.link, ['--only', '*.jpg', '--yes']),
        receive(sender.link, ['-', '--only', 'p/b.txt']),
      ])
      expect(numbered.saved).toEqual({ 'p/b.txt': 'b', 'p/c.jpg': 'c' })
      expect(matched.saved).toEqual({ 'p/a.jpg': 'a', 'p/c.jpg': 'c' })
      expect([piped.stdout, piped.saved]).toEqual(['b', {}])
      const sent = await sender.exited
      expect([sent.code, sent.stderr.match(/#\d done/g)?.length]).toEqual([0, 3])
    },
  )

  test.concurrent(
    'a stream goes from standard input to a file, with the code in the environment @slow',
    async () => {
      const input = 'x'.repeat(700_001)
      const sender = await world.send(['-', '--name', 'log.txt'], { input })
      const { code, saved } = await receive('out', ['--yes'], {
        env: { HYPERFERRY_CODE: sender.code },
      })
      expect([code, saved, (await sender.exited).code]).toEqual([0, { 'out/log.txt': input }, 0])
    },
  )

  test.concurrent('an open topic is received too, and labelled @slow', async () => {
    const [topic] = await world.cli(['cp', 'send', '-'], { input: 'open' }).waitFor(/^\w{64}/)
    const { saved, stderr } = await receive(`#open=${topic}`)
    expect([saved, stderr]).toEqual([{ stdin: 'open' }, expect.stringMatching(/open topic/)])
  })

  test.concurrent('a wrong code and a declined offer are told to both sides @slow', async () => {
    const sender = await world.send(['a'], { cwd: folderWith({ a: 'x' }) })
    const wrong = await receive(
      sender.code.replace(/\w+$/, (word) => (word === 'zoo' ? 'apple' : 'zoo')),
    )
    expect([wrong.code, wrong.stderr]).toEqual([
      1,
      expect.stringMatching(/error: The code is wrong/),
    ])
    await sender.waitFor(/wrong code; the code closes after 2 more/, 'stderr')
    const declined = await world.cli(['receive'], { cwd: wrong.cwd, input: `${sender.code}\nn\n` })
      .exited
    for (const side of [declined, await sender.exited]) {
      expect([side.code, side.stderr]).toEqual([
        1,
        expect.stringMatching(/error: The offer was declined/),
      ])
    }
    expect(contentsOf(wrong.cwd)).toEqual({})
  })

  test.concurrent(
    '--approve shows one phrase on both sides, and serves only who is approved @slow',
    async () => {
      const sender = await world.send(['--text', 'secret', '--approve'])
      for (const [id, answer, stdout] of [
        [1, 'n', ''],
        [2, 'y', 'secret'],
      ]) {
        const receiver = world.cli(['receive', sender.link])
        const [, phrase] = await receiver.waitFor(/check phrase: (.+)\n/, 'stderr')
        await sender.waitFor(new RegExp(`#${id} check phrase: ${phrase}\\. Approve\\?`), 'stderr')
        sender.child.stdin.write(`${answer}\n`)
        expect(await receiver.exited).toMatchObject({ code: stdout ? 0 : 1, stdout })
      }
      expect((await sender.exited).code).toBe(0)
    },
  )

  test.concurrent('--expire closes a share that nobody took', async () => {
    const { code, stderr } = await world.cli(['send', '--text', 'too late', '--expire', '1s'])
      .exited
    expect([code, stderr]).toEqual([1, expect.stringMatching(/error: This share has expired/)])
  })

  test.concurrent('a code that nobody shares is told as such @slow', async () => {
    const { code, stderr } = await receive('zoo-zoo-zoo-zoo')
    expect([code, stderr]).toEqual([1, expect.stringMatching(/error: Nobody is sharing/)])
  })
})

describe.skipIf(!hasTerminal)('on a terminal', () => {
  test.concurrent(
    'send shows a QR code and a bar, and asks there while standard input is the data',
    async () => {
      const sender = world.tty('echo piped | {}', ['send', '-', '--approve'])
      const [link] = await sender.waitFor(/#[a-z2-7]{26}-[a-z2-7]{24}/)
      const receiver = world.cli(['receive', link, '-'])
      await sender.waitFor(/Approve\? /)
      sender.child.stdin.write('y\n')
      expect((await receiver.exited).stdout).toBe('piped\n')
      const { code, stdout } = await sender.exited
      expect(code).toBe(0)
      expect(stdout).toMatch(/██ ▄▄▄▄▄ █[^]*[⠀-⣿] 0 B[^]*done: 6 B/)
    },
  )

  test.concurrent('receive asks for the code, and shows a text inertly', async () => {
    const sender = await world.send(['--text', 'one\ntwo\x1b[2J'])
    const receiver = world.tty('{}', ['receive'])
    await receiver.waitFor(/Code or link: /)
    receiver.child.stdin.write('not a code\n')
    await receiver.waitFor(/four-word code[^]*Code or link: /)
    receiver.child.stdin.write(`${sender.code}\n`)
    expect((await receiver.exited).stdout).toMatch(/░+ +0% [^]*one\r\ntwo\\x1b\[2J\r\n {2}done: /)
  })
})
