// `send --leave`, `parcels`, `revoke` and `keeper`, as built.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { MIB } from '../../../../../shared/limits.ts'
import { tokenSubprotocol } from '../../../../../shared/relay/codes.ts'
import { hashOf, noiseFile } from '../../../../support/files.ts'
import { metric, whenServing } from '../../../../support/gateway.ts'
import { startLink } from '../../../../support/link.ts'
import { run, tempFolder } from '../../../../support/process.ts'
import { hasS3, startS3 } from '../../../../support/shelves.ts'
import { contentsOf, folderWith, until, useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()
const tree = { 'box/a.txt': 'one', 'box/deep/b.txt': 'two', 'box/empty': null }
const box = () => path.join(folderWith(tree), 'box')
const ownState = () => ({ env: { XDG_STATE_HOME: tempFolder() } })
const canMount = process.getuid?.() === 0 && process.platform === 'linux'

const serve = (args: string[], env = {}) =>
  whenServing(world.cli(['serve', '--port', '0', ...args], { env }))
const partsIn = (shelf) =>
  fs
    .readdirSync(path.join(shelf, 'parts'), { recursive: true, encoding: 'utf8' })
    .filter((it) => /-\d+$/.test(it))

async function leave(args: string[], options?) {
  const { code, stdout, stderr } = await world.cli(['send', '--leave', '1h', ...args], options)
    .exited
  expect({ code, stderr }).toMatchObject({ code: 0 })
  return /^\w+(?:-\w+){3}\n(\S+)\n$/.exec(stdout)[1]
}

async function collect(link: string, ...args: string[]) {
  const folder = tempFolder()
  return { folder, ...(await world.cli(['receive', link, folder, '--yes', ...args]).exited) }
}

test('a folder is left, listed, collected through another gateway, and revoked', async () => {
  const [shelf, state] = [tempFolder(), ownState()]
  const [home, other] = await Promise.all([
    serve(['--keeper', shelf, '--metrics-port', '0']),
    serve([]),
  ])
  const link = await leave([box(), '--downloads', '2', '--gateway', home.url], state)
  expect(contentsOf((await collect(link, '--gateway', other.url)).folder)).toEqual(tree)
  const listed = await world.bare(['parcels'], state).exited
  expect(listed.stdout).toMatch(
    /^box\/, 2 files \(6 B\): waiting, 1 of 2 downloads, until .*\n {2}http\S+\n$/,
  )
  expect([
    await metric(home, 'keeper_parcels'),
    await metric(home, 'keeper_downloads_total'),
  ]).toEqual([1, 1])

  expect((await world.bare(['revoke', link], ownState()).exited).stderr).toMatch(
    /only the terminal or browser that left it/,
  )
  expect(await world.bare(['revoke', link], state).exited).toMatchObject({ code: 0, stdout: '' })
  expect(await collect(link)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/has revoked this link/),
  })
  await until(() => partsIn(shelf).length === 0)
})

test('what cannot be left is refused before a link is printed @slow', async () => {
  const limits = [
    '--keeper-max-parcel',
    '1KiB',
    '--keeper-max-time',
    '2h',
    '--keeper-token',
    'sesame',
  ]
  const [gateway, bare] = await Promise.all([
    serve(['--keeper', tempFolder(), ...limits]),
    serve([]),
  ])
  const [here, token] = [
    ['--gateway', gateway.url],
    ['--keeper-token', 'sesame'],
  ]
  const refusals: [string[], RegExp][] = [
    [[box(), '--leave', '1h', '--gateway', bare.url], /no keeper here/],
    [[box(), '--leave', 'soon', ...here], /such as 10m, 2h or 7d/],
    [[box(), '--leave', '1h', '--approve', ...here], /approval needs the sender/],
    [[box(), '--leave', '3h', ...here, ...token], /takes up to 1.0 kB, for up to 2h\n.*at most 2h/],
    [[noiseFile(2000), '--leave', '1h', ...here, ...token], /more than the keeper takes/],
    [[box(), '--leave', '1h', ...here], /needs a token/],
    [[box(), '--leave', '1h', ...here, '--keeper-token', 'wrong'], /needs a token/],
  ]
  const state = ownState()
  for (const [args, message] of refusals) {
    const { code, stdout, stderr } = await world.cli(['send', ...args], state).exited
    expect({ code, stdout, stderr }).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(message),
    })
  }
  expect((await world.bare(['parcels'], state).exited).stdout).toBe('')
  const tooLong = await world.cli(['send', '-', '--leave', '1h', ...here, ...token], {
    input: 'x'.repeat(2000),
  }).exited
  expect([tooLong.code, tooLong.stderr]).toEqual([
    1,
    expect.stringMatching(/more than the keeper takes/),
  ])
  expect((await collect(await leave([box(), ...here, ...token]))).code).toBe(0)
})

test('standard input is left with events, and the operator removes it by its link @slow', async () => {
  const [shelf, state] = [tempFolder(), ownState()]
  const { url } = await serve(['--keeper', shelf])
  const args = ['send', '-', '--leave', '1h', '--keep-alive', '--json', '--gateway', url]
  const { stdout } = await world.cli(args, { ...state, input: 'piped\n' }).exited
  const events = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  expect([events[0].type, events.at(-1)]).toMatchObject([
    'invite',
    { type: 'left', bytes: 6, downloads: null },
  ])
  const { link } = events[0]
  expect((await world.cli(['receive', link, '-']).exited).stdout).toBe('piped\n')

  expect((await world.bare(['keeper', shelf, '--remove', link]).exited).code).toBe(0)
  expect(partsIn(shelf)).toEqual([])
  expect((await collect(link)).stderr).toMatch(/operator of the server has removed/)
  const listed = await world.bare(['parcels', '--json'], state).exited
  expect(JSON.parse(listed.stdout)).toMatchObject({
    link,
    state: 'removed',
    served: 1,
    current: true,
  })
  const elsewhere = await world.bare(['keeper', tempFolder(), '--remove', link]).exited
  expect([elsewhere.code, elsewhere.stderr]).toEqual([
    1,
    'error: This shelf has no parcel for that link.\n',
  ])
})

test('an upload outlives a killed keeper and then a killed sender @slow', async () => {
  const [shelf, file] = [tempFolder(), noiseFile(64 * MIB)]
  const startKeeper = async () => {
    const keeper = world.cli(['keeper', shelf])
    return { ...keeper, key: (await keeper.waitFor(/^(\w{64})\n/))[1] }
  }
  const first = await startKeeper()
  const gateway = await serve(['--keeper-key', first.key])
  const path = await startLink(gateway.port)
  world.later(() => path.close())
  const args = [file, '--downloads', '2', '--gateway', path.url]

  const held = path.holdAt('up', 24 * MIB)
  const sender = await world.send(['--leave', '1h', ...args])
  await held
  await until(() => partsIn(shelf).length >= 2)
  await first.kill()
  expect((await startKeeper()).key).toBe(first.key)
  const before = partsIn(shelf).length
  path.cut()
  await path.holdAt('up', path.bytes.up + 20 * MIB)
  await until(() => partsIn(shelf).length > before)
  await sender.kill()
  path.cut()

  const again = await world.cli(['send', '--leave', '1h', ...args]).exited
  expect([again.code, again.stdout, again.stderr]).toEqual([
    0,
    sender.stdout(),
    expect.stringMatching(/resuming the copy at/),
  ])
  const { folder, stderr } = await collect(sender.link)
  expect(stderr).toMatch(/done:/)
  expect(await hashOf(`${folder}/noise.bin`)).toBe(await hashOf(file))
})

test('a copy expires with nobody asking for it, and its link says so @slow', async () => {
  const shelf = tempFolder()
  const gateway = await serve(['--keeper', shelf])
  const link = await leave([box(), '--leave', '3s', '--gateway', gateway.url])
  await until(() => partsIn(shelf).length === 0)
  expect((await collect(link)).stderr).toMatch(/has expired/)
})

test.skipIf(!hasS3)(
  'a parcel left with one keeper of a bucket is served by another @slow',
  async () => {
    const bucket = await startS3()
    world.own(bucket.server)
    const [shelf, file] = [bucket.address(), noiseFile(9 * MIB)]
    const [one] = await Promise.all([1, 2].map(() => serve(['--keeper', shelf], bucket.env)))
    const link = await leave([file, '--gateway', one.url])
    await one.kill()
    const { folder, stderr } = await collect(link)
    expect(stderr).toMatch(/done:/)
    expect(await hashOf(`${folder}/noise.bin`)).toBe(await hashOf(file))
  },
)

test.skipIf(!canMount)(
  'a full disk refuses, and what is on it is still collected and revoked @slow',
  async () => {
    const shelf = tempFolder()
    // A disk of its own, which goes with this process and which others reach through it.
    const disk = world.own(
      run('unshare', [
        '-m',
        'sh',
        '-c',
        `mount -t tmpfs -o size=12m none ${shelf} && echo ok && exec cat`,
      ]),
    )
    await disk.waitFor(/ok/)
    const seen = `/proc/${disk.pid}/root${shelf}`
    const { url } = await serve(['--keeper', seen, '--keeper-min-free', '0'])
    const file = noiseFile(5 * MIB)
    const [one, other] = [
      await leave([file, '--gateway', url]),
      await leave([box(), '--gateway', url]),
    ]
    expect(() =>
      execFileSync('dd', ['if=/dev/zero', `of=${seen}/filler`], { stdio: 'ignore' }),
    ).toThrow()

    const refused = await world.cli(['send', box(), '--leave', '1h', '--gateway', url]).exited
    expect([refused.code, refused.stderr]).toEqual([1, expect.stringMatching(/has no room/)])
    expect((await world.bare(['revoke', other]).exited).code).toBe(0)
    expect(await hashOf(`${(await collect(one)).folder}/noise.bin`)).toBe(await hashOf(file))
    await until(() => partsIn(seen).length === 0)
  },
)

test('the token of one gateway is not sent to another that a copy was left through @slow', async () => {
  const [gateway, state] = [await serve(['--keeper', tempFolder()]), ownState()]
  const path = await startLink(gateway.port, { record: true })
  world.later(() => path.close())
  await leave([box(), '--gateway', path.url], state)
  const env = { ...state.env, HYPERFERRY_TOKEN: 'for-elsewhere' }
  const isSent = async (...args) => {
    expect((await world.bare(['parcels', ...args], { env }).exited).stdout).toMatch(/: waiting, /)
    return Buffer.concat(path.recording.flat()).includes(tokenSubprotocol('for-elsewhere'))
  }
  expect([await isSent(), await isSent('--gateway', path.url)]).toEqual([false, true])
})

test('a keeper by itself says what it lacks', async () => {
  const { code, stderr } = await world.bare(['keeper', tempFolder()]).exited
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/needs a network. Add --public, or --bootstrap/),
  ])
})
