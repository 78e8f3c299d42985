import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { contentsOf, folderWith, useTerminal } from '../../../support/terminal.ts'

const world = useTerminal()
const numbered = (count, name) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [name(n), 'x']))

describe('before the question', () => {
  test.concurrent(
    'hidden paths, executables and merges are shown past the end of the list',
    async () => {
      const cwd = folderWith({
        ...numbered(40, (n) => `r/-${n}`),
        'r/.git/hooks/pre-commit': 'x',
        'r/z': 'x',
      })
      fs.chmodSync(path.join(cwd, 'r/z'), 0o755)
      const sender = await world.send(['r'], { cwd })
      const { stderr } = await world.cli(['receive', sender.link, '-y'], {
        cwd: folderWith({ 'r/.git': null }),
      }).exited
      expect(stderr).toContain(
        '  Merges into 2 existing folders:\n    r/\n' +
          '  1 hidden path:\n    r/.git/hooks/pre-commit\n  1 executable file:\n    r/z\n',
      )
    },
  )

  test.concurrent('decoys crowd out nothing that matters, and l lists all @slow', async () => {
    const targets = ['r/.git/hooks/pre-commit', 'r/.mine/x', 'r/z/z/.envrc']
    const cwd = folderWith({
      ...numbered(100, (n) => `r/.${n}`),
      ...numbered(100, (n) => `r/${n}/.git/x`),
      ...Object.fromEntries(targets.map((name) => [name, 'x'])),
    })
    const sender = await world.send(['r'], { cwd })
    const options = { cwd: folderWith({ 'r/.git': null, 'r/.mine': null }), input: 'l\nn\n' }
    const [first, all] = (await world.cli(['receive', sender.link], options).exited).stderr.split(
      'Accept?',
    )
    expect(first).toMatch(/203 hidden paths:\n(.*\n){10} +and 94 more, not shown\n.*l lists all/)
    for (const target of targets) expect(first).toContain(`    ${target}\n`)
    expect(all.split('hidden paths:')[1].match(/^ {4}r\//gm)).toHaveLength(203)
  })

  test.concurrent.for([['receive'], ['cp', 'recv']])(
    '%s tells of a lone hidden file @slow',
    async (command) => {
      const [topic] = await world
        .cli(['cp', 'send', '-', '--name', '.profile'], { input: 'x' })
        .waitFor(/^\w{64}/)
      const { stderr } = await world.cli([...command, topic], { cwd: folderWith(), input: 'n\n' })
        .exited
      expect(stderr).toMatch(/1 hidden path:\n {4}\.profile\n[^]*Accept\?/)
    },
  )
})

describe('a token', () => {
  /** A server that notes what each request offers, and redirects it if told where. */
  async function listener(location?) {
    const heard: string[] = []
    const server = http.createServer((request, response) => {
      heard.push(String(request.headers['sec-websocket-protocol']))
      response.writeHead(location ? 307 : 404, location && { location }).end()
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    world.later(() => server.close().closeAllConnections())
    return { host: `127.0.0.1:${(server.address() as any).port}`, heard }
  }
  const secret = `#${'a'.repeat(26)}`
  const token = ['--token', 'sesame', '--timeout', '1']

  test.concurrent.for([
    `http://GOOD/?gateway=http://OTHER/${secret}`,
    `http://GOOD@OTHER/${secret}`,
    `http://GOOD/ http://OTHER/${secret}`,
  ])('is not sent for %s', async (form) => {
    const [good, other] = [await listener(), await listener()]
    const link = form.replace('GOOD', good.host).replace('OTHER', other.host)
    const { code, stderr } = await world.bare(['receive', link, ...token]).exited
    expect([code, other.heard]).toEqual([1, []])
    expect(stderr).toMatch(/--token was not sent.*--gateway/)
  })

  test.concurrent('follows no redirect, and is in no message @slow', async () => {
    const other = await listener()
    const good = await listener(`http://${other.host}/relay`)
    const { stderr } = await world.bare(['receive', `http://${good.host}/${secret}`, ...token])
      .exited
    expect(good.heard.join()).toContain('token.')
    expect(other.heard.join()).not.toContain('token.')
    expect(stderr).not.toContain('sesame')
  })

  test.runIf(process.platform === 'linux')(
    'leaves the process list, as a text does @slow',
    async () => {
      const { pid } = await world.send(['--text', 'private', '--token', 'sesame'])
      expect(fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8')).toMatch(/^hyperferry send\0*$/)
    },
  )
})

describe('secrets on disk', () => {
  test.concurrent.for(['', 'home'])(
    'never land in the working folder with HOME=%s @slow',
    async (HOME) => {
      const cwd = folderWith({ a: 'x' })
      await world.send(['.'], { cwd, env: { HOME, XDG_STATE_HOME: 'state' } })
      expect(contentsOf(cwd)).toEqual({ a: 'x' })
    },
  )

  function home() {
    const cwd = folderWith({
      'h/a': 'x',
      'h/state/hyperferry/shares/record': 'secret',
      'h/b/.local/state/hyperferry/shares/record': 'secret',
      [`h/.hyperferry-${'0'.repeat(32)}/journal-1`]: 'secret',
    })
    fs.symlinkSync('h/state', path.join(cwd, 'state'))
    fs.symlinkSync('h/state/hyperferry/shares/record', path.join(cwd, 'alias'))
    return { cwd, env: { XDG_STATE_HOME: path.join(cwd, 'state') } }
  }

  test.concurrent('are left out of a folder, with a notice @slow', async () => {
    const sender = await world.send(['h'], home())
    const cwd = folderWith()
    await world.cli(['receive', sender.link, '-y'], { cwd }).exited
    expect(contentsOf(cwd)).toEqual({ 'h/a': 'x', 'h/state': null, 'h/b/.local/state': null })
    expect(sender.stderr().match(/note: skipped .*secrets/g)).toHaveLength(3)
  })

  test.concurrent.for(['state/hyperferry', 'alias', `h/.hyperferry-${'0'.repeat(32)}/journal-1`])(
    'are refused by name: %s @slow',
    async (name) => {
      await expect(world.send([name], home())).rejects.toThrow(`error: ${name} is never sent`)
    },
  )
})

describe('send, run again after a kill,', () => {
  async function rerun(before, after, meanwhile = async (_link) => {}) {
    const options = { cwd: folderWith({ f: 'data' }), env: { XDG_STATE_HOME: folderWith() } }
    const first = await world.send(['f', ...before], options)
    await meanwhile(first)
    await first.kill()
    const second = await world.send(['f', ...after], options)
    await second.waitFor(/waiting for a receiver/, 'stderr')
    return [first, second]
  }
  const fetch = (link) => world.cli(['receive', link, '-', '--timeout', '2']).exited

  test.concurrent('says that it revives the invite @slow', async () => {
    const [first, second] = await rerun([], [])
    expect(second.link).toBe(first.link)
    expect(first.stderr()).not.toContain('earlier run')
    expect(second.stderr()).toMatch(/revived.*whoever got it before can use it; Ctrl\+C withdraws/)
  })

  test.concurrent('under looser rules, has a new invite @slow', async () => {
    const [first, second] = await rerun(['--approve'], [])
    expect(second.stderr()).toMatch(/this invite is new/)
    expect(await fetch(first.link)).toMatchObject({ code: 1, stdout: '' })
    expect(await fetch(second.link)).toMatchObject({ code: 0, stdout: 'data' })
  })

  test.concurrent('with its downloads used up, still shares @slow', async () => {
    const [, second] = await rerun(['--keep-alive'], [], async (first) => {
      await fetch(first.link)
      await first.waitFor(/done:/, 'stderr')
    })
    expect(await fetch(second.link)).toMatchObject({ code: 0, stdout: 'data' })
    expect((await second.exited).code).toBe(0)
  })
})
