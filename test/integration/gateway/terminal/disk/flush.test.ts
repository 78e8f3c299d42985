import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { MIB } from '../../../../../shared/limits.ts'
import { contentsOf, folderWith, until, useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()

/** Options that make a command log its calls to the disk, and questions about that log. */
function watched(fault = '', cwd = fs.realpathSync(folderWith())) {
  const file = path.join(folderWith({ log: '' }), 'log')
  const preload = new URL('disk-calls.js', import.meta.url).href
  const env = { NODE_OPTIONS: `--import ${preload}`, DISK_CALLS: file, FLUSH_FAULT: fault }
  const calls = () =>
    fs
      .readFileSync(file, 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
  /** Whether a flush of `target` began after its last change, and ended before call number `before`. */
  function isFlushed(all, target, before) {
    const changed = all.findLastIndex(([call, from, to]) =>
      call === 'write' ? from === target : call === 'name' && path.dirname(to) === target,
    )
    const next = (wanted, start) =>
      all.findIndex(([call, on], n) => n > start && call === wanted && [target, '*'].includes(on))
    const began = next('begin', changed)
    return began >= 0 && next('flush', began) >= 0 && next('flush', began) < before
  }
  return {
    cwd,
    env,
    calls,
    /** Those of these paths that a power cut at "done" could lose, or leave with the wrong bytes. */
    atRisk(...names) {
      const all = calls()
      const done = all.findIndex(([call]) => call === 'done')
      return names.filter((name) => {
        const target = path.resolve(cwd, name)
        const named = all.findIndex(([call, , to]) => call === 'name' && to === target)
        return !(named < 0 ? isFlushed(all, target, done) : isFlushed(all, all[named][1], named))
      })
    },
  }
}

describe.runIf(process.platform === 'linux')('before the receipt', () => {
  test.concurrent.for([2, 600])(
    '%i files are flushed, then named, then their folders flushed @slow',
    async (count) => {
      const files = Object.fromEntries(
        Array.from({ length: count }, (_, n) => [`a/${n % 2}/${n}`, 'x'.repeat(n)]),
      )
      const sender = await world.send(['a'], { cwd: folderWith(files) })
      const disk = watched()
      expect((await world.cli(['receive', sender.link, 'new/er', '-y'], disk).exited).code).toBe(0)
      const saved = [...Object.keys(files), 'a/0', 'a/1', 'a', '.'].map((name) => `new/er/${name}`)
      expect(disk.atRisk(...saved, 'new', '.')).toEqual([])
    },
  )

  test.concurrent('cp recv flushes while data comes, and at the end @slow', async () => {
    const sender = world.cli(['cp', 'send', '-'])
    const [topic] = await sender.waitFor(/^\w{64}/)
    const disk = watched()
    const receiver = world.cli(['cp', 'recv', topic, '-y'], disk)
    sender.child.stdin.write(Buffer.alloc(17 * MIB))
    await until(() => disk.calls().some(([call]) => call === 'flush'))
    sender.child.stdin.end('end')
    expect((await receiver.exited).code).toBe(0)
    expect(disk.atRisk('stdin', '.')).toEqual([])
  })

  test.concurrent.for([[['a']], [['--text', 'x']]])(
    'standard output is flushed if it is a file: %j @slow',
    async ([args]) => {
      const sender = await world.send(args, { cwd: folderWith({ a: 'x' }) })
      const disk = watched()
      await world.shell('{} > out', ['receive', sender.link, '-'], disk).exited
      expect([contentsOf(disk.cwd), disk.atRisk('out', '.')]).toEqual([{ out: 'x' }, []])
    },
  )

  test.concurrent(
    'a failed flush fails the transfer, and a resume trusts none of it @slow',
    async () => {
      const files = { a: 'one', b: 'two' }
      const sender = await world.send(['a', 'b'], { cwd: folderWith(files) })
      const args = ['receive', sender.link, '-y']
      const failing = watched('file EIO')
      const failed = await world.cli(args, failing).exited
      expect([failed.code, failed.stderr]).toEqual([1, expect.stringMatching(/not be saved.*EIO/)])
      expect(Object.keys(contentsOf(failing.cwd)).map((name) => path.basename(name))).toEqual([
        '1',
        'journal-1',
      ])
      const disk = watched('', failing.cwd)
      expect((await world.cli(args, disk).exited).code).toBe(0)
      expect([contentsOf(disk.cwd), disk.atRisk('a', 'b', '.')]).toEqual([files, []])
    },
  )

  test.concurrent('files that an earlier run stored are flushed too @slow', async () => {
    const sender = await world.send(['a', 'b'], { cwd: folderWith({ a: 'one', b: 'two' }) })
    const args = ['receive', sender.link, '-y']
    const failing = watched('folder EIO')
    expect((await world.cli(args, failing).exited).code).toBe(1)
    for (const name of ['a', 'b']) fs.rmSync(path.join(failing.cwd, name))
    const disk = watched('', failing.cwd)
    expect((await world.cli(args, disk).exited).stderr).toMatch(/Already here: 6 B[^]*done:/)
    expect(disk.atRisk('a', 'b', '.')).toEqual([])
  })

  test.concurrent('a file system that cannot flush a folder still works @slow', async () => {
    const sender = await world.send(['a'], { cwd: folderWith({ a: 'x' }) })
    const disk = watched('folder EINVAL')
    expect((await world.cli(['receive', sender.link, '-y'], disk).exited).code).toBe(0)
    expect(disk.atRisk('a')).toEqual([])
  })
})

test.runIf(process.platform === 'linux')(
  'a share’s record is flushed before its invite is printed',
  async () => {
    const disk = watched()
    await world.send(['--text', 'x'], { env: { ...disk.env, XDG_STATE_HOME: disk.cwd } })
    const shares = path.join(disk.cwd, 'hyperferry/shares')
    const record = path.join(shares, fs.readdirSync(shares)[0])
    expect(
      disk
        .calls()
        .filter(([call]) => call !== 'write')
        .slice(0, 3),
    ).toEqual([
      ['flush', `${record}.new`],
      ['name', `${record}.new`, record],
      ['flush', shares],
    ])
  },
)
