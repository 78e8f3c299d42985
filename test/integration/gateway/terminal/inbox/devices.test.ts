import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { pairOf } from '../../../../support/devices.ts'
import { startGateway } from '../../../../support/gateway.ts'
import { ROOT, tempFolder } from '../../../../support/process.ts'
import { contentsOf, folderWith, inviteOf, sha, until } from '../../../../support/terminal.ts'
import { useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()

/** A user with a state folder of their own, who remembers these devices. */
function user(...devices) {
  const state = tempFolder()
  const stored = path.join(state, 'hyperferry/devices')
  const store = (device, content: string | Buffer = JSON.stringify(device)) => {
    fs.mkdirSync(stored, { recursive: true })
    fs.writeFileSync(path.join(stored, `${device.id}.json`), content)
  }
  for (const device of devices) store(device)
  const inbox = tempFolder()
  const options = { cwd: folderWith({ 'a.txt': 'hello' }), env: { XDG_STATE_HOME: state } }
  const cli = (...args: string[]) => world.cli(args, options)
  /** With no network flag, for a device whose record names a network. */
  const bare = (...args: string[]) => world.bare(args, options)
  async function listen(args = ['--yes'], run = cli) {
    const listener = run('listen', inbox, ...args)
    await listener.waitFor(/waiting for files/, 'stderr')
    return listener
  }
  const names = async () => (await cli('devices').exited).stdout
  return { stored, store, inbox, cli, bare, listen, names }
}

const gateway = async () =>
  world.own(await startGateway(['--no-public', '--bootstrap', world.bootstrap]))

describe('remembered devices @slow', () => {
  test('pair across two gateways, and then send both ways, each by its own gateway', async () => {
    const [one, two] = await Promise.all([gateway(), gateway()])
    const [attic, laptop] = [user(), user()]
    const showing = attic.cli('pair', '--name', 'attic', '--gateway', one.url)
    const words = (await inviteOf(showing)).toUpperCase().split('-')
    const entering = laptop.cli('pair', ...words, '--name', 'Anna’s laptop', '--gateway', two.url)
    expect([(await showing.exited).code, (await entering.exited).code]).toEqual([0, 0])
    expect([await attic.names(), await laptop.names()]).toEqual(['Anna’s laptop\n', 'attic\n'])
    const [file] = fs.readdirSync(attic.stored)
    expect(fs.statSync(path.join(attic.stored, file)).mode & 0o077).toBe(0)

    const listeners = await Promise.all([attic, laptop].map((it) => it.listen(['-y'], it.bare)))
    await listeners[0].waitFor(/Anna’s laptop is here/, 'stderr')
    const sends = [
      attic.bare('send', 'a.txt', '--to', 'annas-laptop'),
      laptop.bare('send', '--text', 'thanks', '--to', 'attic'),
    ]
    for (const sender of sends) expect((await sender.exited).code).toBe(0)
    expect(contentsOf(laptop.inbox)).toEqual({ 'a.txt': 'hello' })
    expect(contentsOf(attic.inbox)).toEqual({ 'message.txt': 'thanks' })
    expect(one.output() + two.output()).not.toMatch(/attic|laptop/)
    for (const listener of listeners) expect((await listener.stop()).code).toBe(0)
  })

  test('pairing again keeps one record, and a newcomer cannot take its name', async () => {
    const [mine, theirs] = pairOf()
    const home = user({ ...mine, name: 'phone', unasked: true })
    const pairWith = async (other, name) => {
      const showing = home.cli('pair')
      const [, link] = await showing.waitFor(/\n(\S+)\n/)
      expect((await other.cli('pair', link, '--name', name).exited).code).toBe(0)
      return (await showing.exited).stderr
    }
    expect(await pairWith(user(theirs), 'renamed')).toContain('already paired with phone\n')
    expect(await pairWith(user(), 'Pho\u200dne\x1b')).toContain('if this replaces the earlier')
    expect(await home.names()).toBe('phone\t(accepted unasked)\nPho\u200dne 2\n')
  })

  test('a sender waits for listen, and goes on after that is restarted midway', async () => {
    const [home, away] = pairOf().map((device) => user(device))
    const halves = [randomBytes(2 ** 21), randomBytes(2 ** 21)]
    const sender = away.cli('send', '-', '--to', 'device 0')
    sender.child.stdin.write(halves[0])
    await sender.waitFor(/not there right now[^]*hyperferry listen/, 'stderr')
    const first = await home.listen()
    const sizeIn = (name) => fs.statSync(`${home.inbox}/${name}/0`, { throwIfNoEntry: false })?.size
    await until(() => fs.readdirSync(home.inbox).some((name) => sizeIn(name) > 2 ** 20))
    await first.stop()
    await home.listen()
    sender.child.stdin.end(halves[1])
    expect((await sender.exited).code).toBe(0)
    expect(fs.readdirSync(home.inbox)).toEqual(['stdin'])
    expect(sha(fs.readFileSync(`${home.inbox}/stdin`))).toBe(sha(Buffer.concat(halves)))
  })

  test('listen asks unless the device is trusted, and follows changes as it runs', async () => {
    const [[mine, theirs], [later, newcomer]] = [pairOf(), pairOf()]
    const [home, away] = [user(mine), user(theirs)]
    const listener = await home.listen(['--json'])
    expect((await home.cli('listen', '--yes').exited).stderr).toContain('already running')
    const declined = away.cli('send', 'a.txt', '--to', 'device 0')
    await listener.waitFor(/Incoming from device 1[^]*Accept\?/, 'stderr')
    listener.child.stdin.write('n\n')
    expect(await declined.exited).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('declined'),
    })

    await home.cli('devices', 'device 1', '--rename', 'phone', '--unasked').exited
    expect((await away.cli('send', 'a.txt', '--to', 'device 0').exited).code).toBe(0)
    await listener.waitFor(/"type":"offer","transfer":2,"device":"phone"/)
    home.store({ ...later, unasked: true })
    expect((await user(newcomer).cli('send', 'a.txt', '--to', 'device 0').exited).code).toBe(0)
    expect(contentsOf(home.inbox)).toEqual({ 'a.txt': 'hello', 'a (2).txt': 'hello' })
  })

  test('forget holds at once while the other is away, and tells one that is there', async () => {
    const [absent, present] = [pairOf(), pairOf()]
    const home = user({ ...absent[0], name: 'absent' }, { ...present[0], name: 'present' })
    const there = user(present[1])
    const [listener, told] = await Promise.all([home.listen(), there.listen()])
    expect((await home.cli('forget', 'absent').exited).code).toBe(0)
    const args = ['send', 'a.txt', '--to', 'device 0', '--timeout', '2', '--json']
    expect((await user(absent[1]).cli(...args).exited).stdout).toContain('"code":"no-answer"')
    expect([contentsOf(home.inbox), listener.stderr().includes('#1')]).toEqual([{}, false])

    await listener.waitFor(/present is here/, 'stderr')
    await told.waitFor(/is here/, 'stderr')
    await home.cli('forget', 'present').exited
    await told.waitFor(/has forgotten this device/, 'stderr')
    expect([await home.names(), await there.names()]).toEqual(['', ''])
  })

  test('twenty, all present, fit within a gateway’s default limits', async () => {
    const pairs = Array.from({ length: 20 }, pairOf)
    const gateways = await Promise.all([gateway(), gateway()])
    const sides = gateways.map(({ url }, side) =>
      user(
        ...pairs.map((pair, n) => ({ ...pair[side], name: `d${n}`, network: { gateway: url } })),
      ),
    )
    const listeners = []
    // The first finds all twenty away.
    for (const side of sides) listeners.push(await side.listen(['-y'], side.bare))
    for (const listener of listeners) {
      await until(() => new Set(listener.stderr().match(/d\d+ is here/g)).size === 20)
    }
    expect((await sides[0].bare('send', 'a.txt', '--to', 'd19').exited).code).toBe(0)
    expect(listeners[1].stderr()).toContain('Incoming from d19')
    expect([...listeners, ...gateways].map((it) => it.output()).join()).not.toMatch(
      /limit-|offline/,
    )
  })

  test('version 1 of a record opens, however it was saved, and a damaged one is named', async () => {
    const text = fs.readFileSync(path.join(ROOT, 'test/vectors/device-1.json'), 'utf8')
    const [home, device] = [user(), JSON.parse(text)]
    for (const content of [text, Buffer.from(`\ufeff${text}`, 'utf16le')]) {
      home.store(device, content)
      expect(JSON.parse((await home.cli('devices', '--json').exited).stdout)).toEqual({
        ...{ type: 'device', name: 'Zoë’s phone', unasked: true, paired_at: device.pairedAt },
      })
    }
    home.store({ id: 'copy' }, text)
    home.store({ ...device, name: '\x1b[2J\n' })
    const { stdout, stderr } = await home.cli('devices').exited
    expect(stdout).toBe('\\x1b[2J\\x0a\t(accepted unasked)\n')
    expect(stderr).toContain('copy.json is skipped')
    const unknown = await home.cli('forget', 'nobody').exited
    expect([unknown.code, unknown.stderr]).toEqual([1, expect.stringContaining('are: \\x1b[2J')])
  })
})
