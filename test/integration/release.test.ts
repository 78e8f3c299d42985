import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { diskSource } from '../../gateway/terminal/sources.ts'
import { parseInvite } from '../../shared/invite/invite.ts'
import { MAX_WINDOW, MIB } from '../../shared/limits.ts'
import { offerIdOf, prepareOffer } from '../../shared/private/offer.ts'
import { startLink } from '../support/link.ts'
import type { RunOptions } from '../support/process.ts'
import {
  type Age,
  hasRelease,
  hyperferryOf,
  NO_HISTORY,
  releaseFolder,
  startGatewayOf,
} from '../support/release.ts'
import { folderWith, sha, until, useTerminal } from '../support/terminal.ts'

const world = useTerminal()
const gateways: Record<string, { url: string; port: number }> = {}
const SMALL = { 'tree/a': randomBytes(MIB), 'tree/b/c': 'text', 'tree/empty': '' }
const ONE = { big: randomBytes(MAX_WINDOW + 2 * MIB) }
const SEVERAL = { 'tree/a': randomBytes(MIB), 'tree/b': '', 'tree/big': ONE.big, 'tree/z': 'last' }
const PAIRS: [Age, Age][] = [
  ['old', 'new'],
  ['new', 'old'],
]

function cli(age: Age, args: string[], options: RunOptions = {}) {
  const route = args.includes('--gateway') ? [] : ['--no-public', '--bootstrap', world.bootstrap]
  const env = { XDG_STATE_HOME: folderWith(), ...options.env }
  return world.own(hyperferryOf(age, [...route, ...args], { ...options, env }))
}

/** A person's folder and stored state, which outlast a command. */
const home = (files = {}) => ({ cwd: folderWith(files), env: { XDG_STATE_HOME: folderWith() } })

async function send(age: Age, from: RunOptions, ...flags: string[]) {
  const sender = cli(age, ['send', ...fs.readdirSync(from.cwd), ...flags], from)
  const [, code, fragment] = await sender.waitFor(/^(\S+)\n\S*(#\S+)\n/)
  return { ...sender, code, link: fragment }
}

function receive(age: Age, invite: string, to: RunOptions, ...flags: string[]) {
  return cli(age, ['receive', invite, '--yes', '--timeout', '60', ...flags], to)
}

async function expectDelivered(files, { cwd }: RunOptions, ...sides) {
  for (const side of sides) expect((await side.exited).code, side.output()).toBe(0)
  const names = fs.readdirSync(cwd, { recursive: true }) as string[]
  const found = names
    .filter((name) => fs.statSync(path.join(cwd, name)).isFile())
    .map((name) => [name, sha(fs.readFileSync(path.join(cwd, name)))])
  const wanted = Object.entries(files).map(([name, bytes]) => [name, sha(bytes)])
  expect(found.sort()).toEqual(wanted.sort())
}

/** A receiver behind a proxy that stops the transfer midway. */
async function receiveHalf(age: Age, invite: string, to: RunOptions) {
  const proxy = await startLink(gateways[age].port)
  world.later(proxy.close)
  const half = proxy.holdAt('down', 12 * MIB)
  return { proxy, half, receiver: receive(age, invite, to, '--gateway', proxy.url) }
}

/** Has the sender's person approve the phrase that the receiver shows for the `nth` time. */
async function approve(sender, receiver, nth = 1) {
  const phrases = () => [...receiver.stderr().matchAll(/check phrase: (\w+ \w+ \w+)/g)]
  await until(() => phrases().length >= nth)
  await sender.waitFor(new RegExp(`${phrases()[nth - 1][1]}[^]*Approve\\?`), 'stderr')
  sender.child.stdin.write('y\n')
}

if (!hasRelease) console.warn(NO_HISTORY)

describe.skipIf(!hasRelease)('the release’s terminal and this one @slow', () => {
  beforeAll(async () => {
    releaseFolder()
    for (const age of ['old', 'new'] as const) {
      gateways[age] = world.own(await startGatewayOf(age, ['--bootstrap', world.bootstrap]))
    }
  }, 600_000)

  test.concurrent.for([
    ['old', 'new', 'link', 'no'],
    ['old', 'new', 'code', 'no'],
    ['new', 'old', 'link', 'no'],
    ['new', 'old', 'code', 'no'],
    ['old', 'new', 'link', 'the old'],
    ['old', 'new', 'code', 'the new'],
    ['new', 'old', 'link', 'the new'],
    ['new', 'old', 'code', 'the old'],
  ] as const)('%s sends to %s by %s, through %s gateway', async ([from, to, by, through]) => {
    const route = through === 'no' ? [] : ['--gateway', gateways[through.slice(4)].url]
    const sender = await send(from, home(SMALL), ...route)
    expect(sender.link).toMatch(from === 'old' ? /^#[a-z2-7]{26}$/ : /^#[a-z2-7]{26}-\w+$/)
    const target = home()
    await expectDelivered(SMALL, target, receive(to, sender[by], target, ...route), sender)
  })

  test.concurrent.for(PAIRS)('%s approves %s, and goes on after a cut', async ([from, to]) => {
    const sender = await send(from, home(ONE), '--approve')
    const target = home()
    const { proxy, half, receiver } = await receiveHalf(to, sender.link, target)
    await approve(sender, receiver)
    await half
    proxy.cut()
    // An old receiver cannot prove that it is the one who was approved.
    if (to === 'old') await approve(sender, receiver, 2)
    await expectDelivered(ONE, target, receiver, sender)
    expect(proxy.bytes.down).toBeLessThan(ONE.big.length + 10 * MIB)
  })

  test.concurrent.for(PAIRS)('%s goes on sending to %s after a cut', async ([from, to]) => {
    const sender = await send(from, home(SEVERAL))
    const target = home()
    const { proxy, half, receiver } = await receiveHalf(to, sender.code, target)
    await half
    proxy.cut()
    await expectDelivered(SEVERAL, target, receiver, sender)
    expect(proxy.bytes.down).toBeLessThan(ONE.big.length + 11 * MIB)
  })

  test.concurrent.for(['old', 'new'] as const)(
    'a share that the release stored comes back, and a waiting %s receiver goes on',
    async (age) => {
      const [source, target] = [home(ONE), home()]
      const first = await send('old', source)
      const { proxy, half, receiver } = await receiveHalf(age, first.link, target)
      await half
      await first.kill()
      proxy.cut()
      const again = await send('new', source)
      expect([again.code, again.link]).toEqual([first.code, first.link])
      await expectDelivered(ONE, target, receiver, again)
    },
  )

  test.concurrent.for(
    (['old', 'new'] as const).flatMap((from) =>
      ['one file', 'several'].flatMap((what) =>
        ['sound', 'damaged'].map((state) => [state, what, from] as const),
      ),
    ),
  )(
    'the release’s %s partial of %s is resumed, from the %s sender',
    async ([state, what, from]) => {
      const files = what === 'several' ? SEVERAL : ONE
      const sender = await send(from, home(files))
      const invite = state === 'sound' ? sender.code : sender.link
      const target = home()
      const { proxy, half, receiver } = await receiveHalf('old', invite, target)
      // With a window of 8 MiB, the sender gets this far only on credit, which follows the journal.
      await half
      await receiver.kill()
      proxy.cut()
      const partial = path.join(target.cwd, fs.readdirSync(target.cwd)[0])
      const staged = fs.readdirSync(partial).filter((name) => /^\d+$/.test(name))
      const large = staged.filter((name) => fs.statSync(path.join(partial, name)).size >= MIB)
      expect(large).toHaveLength(what === 'several' ? 2 : 1)
      for (const name of state === 'damaged' ? large : []) {
        const fd = fs.openSync(path.join(partial, name), 'r+')
        fs.writeSync(fd, Buffer.alloc(4096), 0, 4096, MIB / 2)
        fs.closeSync(fd)
      }

      const before = proxy.bytes.down
      const again = receive('new', invite, target, '--gateway', proxy.url)
      await expectDelivered(files, target, again, sender)
      expect(again.stderr()).toMatch(/resuming at/)
      const whole = state === 'damaged' && from === 'old'
      if (!whole) expect(proxy.bytes.down - before).toBeLessThan(ONE.big.length)
    },
  )

  test.concurrent('a poser who runs the release and holds a new link is passed over', async () => {
    const source = home({ file: 'true' })
    const first = await send('new', source)
    await first.kill()
    const poser = await poseAs(first.link)
    const target = home()
    const receiver = receive('new', first.link, target)
    // The poser is real: the release takes its file.
    const fooled = home()
    await expectDelivered({ file: 'fake' }, fooled, receive('old', first.link, fooled))
    const again = await send('new', source)
    expect(again.link).toBe(first.link)
    await expectDelivered({ file: 'true' }, target, receiver, again)
    expect(poser.stderr().match(/done/g)).toHaveLength(1)
  })
})

/** The release's `send`, revived from a stored share into which the link's secret was put. */
async function poseAs(link: string) {
  const source = home({ file: 'fake' })
  await (await send('old', source, '--keep-alive')).kill()
  const shares = path.join(source.env.XDG_STATE_HOME, 'hyperferry/shares')
  const file = path.join(shares, fs.readdirSync(shares)[0])
  const stored = fs.readFileSync(file)
  const { secret } = parseInvite(link) as any
  const { entries } = await diskSource(
    [path.join(source.cwd, 'file')],
    new AbortController().signal,
  )
  // After the first line come the version, the offer id, the key's seed and the secret.
  const record = stored.subarray(stored.indexOf('\n') + 1)
  record.set(offerIdOf(secret, prepareOffer(entries).digest), 1)
  record.set(secret, 1 + 16 + 32)
  fs.writeFileSync(file, stored)
  const poser = await send('old', source, '--keep-alive')
  expect(poser.link).toBe(link.slice(0, poser.link.length))
  return poser
}
