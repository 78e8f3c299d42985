import { createHash, randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { directNetwork } from '../../../../../gateway/dht/direct-network.ts'
import { courierTo } from '../../../../../shared/inbox/courier.ts'
import { addressOfLink } from '../../../../../shared/inbox/request.ts'
import { parseRequestLink } from '../../../../../shared/invite/invite.ts'
import { openShare } from '../../../../../shared/private/share.ts'
import { bytesSource, joinSources } from '../../../../../shared/transfer/sources.ts'
import { streamSource } from '../../../../../shared/transfer/sources.ts'
import { startGateway } from '../../../../support/gateway.ts'
import { ROOT, tempFolder } from '../../../../support/process.ts'
import { contentsOf, folderWith, hasTerminal, until } from '../../../../support/terminal.ts'
import { useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()
const LINK = /([^\s"]*#to=[a-z2-7-]{79})/
const OPEN = ['--yes', '--keep-alive']

async function request(folder: string, args: string[], options = {}) {
  const asker = world.cli(['request', folder, ...args], options)
  return { ...asker, link: (await asker.waitFor(LINK))[1] }
}

let joined
/** A holder of the link in this process, who can offer what no disk holds. */
async function offer(link: string, source) {
  const network = await (joined ??= directNetwork({
    kind: 'private',
    bootstrap: [world.bootstrap],
  }))
  world.later(() => network.close())
  const courier = courierTo(network, addressOfLink(parseRequestLink(link)))
  const share = await openShare(network, source, { courier })
  return { share, end: share.closed.then(({ error }) => error?.code ?? 'done') }
}
const endOf = async (link: string, source) => (await offer(link, source)).end

const entry = (names: string[], text: string | null) =>
  bytesSource(
    { kind: text === null ? 'folder' : 'file', path: names, mtime: 1e12, executable: false },
    Buffer.from(text ?? ''),
  )
const eventsOf = (stdout: string) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))

describe('a request link @slow', () => {
  test('takes one sender after a yes, across two gateways, and is then closed', async () => {
    const joining = ['--no-public', '--bootstrap', world.bootstrap]
    const [one, two] = await Promise.all([startGateway(joining), startGateway(joining)])
    for (const gateway of [one, two]) world.own(gateway)
    const [folder, cwd] = [tempFolder(), folderWith({ 'scan.txt': 'signed' })]
    const note = 'Your scan,\r\n\x1b[2Jplease\u202e'
    const asker = await request(folder, ['--note', note, '--gateway', one.url])
    expect(asker.stdout()).toBe(`${one.url}${new URL(asker.link).hash}\n`)

    const args = ['send', 'scan.txt', '--to', asker.link]
    const sender = world.cli([...args, '--gateway', two.url], { cwd })
    await sender.waitFor(/their note: Your scan, \\x1b\[2Jplease\\u202e\n/, 'stderr')
    await asker.waitFor(/Incoming: scan.txt[^]*Accept\?/, 'stderr')
    expect(contentsOf(folder)).toEqual({})
    asker.child.stdin.write('y\n')
    expect(await sender.exited).toMatchObject({ code: 0, stdout: '' })
    expect([(await asker.exited).code, contentsOf(folder)]).toEqual([0, { 'scan.txt': 'signed' }])

    // With no flag, it goes by the link's gateway.
    const late = await world.bare([...args, '--json'], { cwd }).exited
    expect([late.code, eventsOf(late.stdout).at(-1).code]).toEqual([1, 'inbox-closed'])
  })

  test('comes back after a kill, with its limits, to a sender who was told to wait', async () => {
    const [folder, cwd] = [tempFolder(), folderWith({ a: '1' })]
    const args = [...OPEN, '--max-files', '2', '--json']
    const first = await request(folder, args)
    expect(await endOf(first.link, entry(['a'], '0'))).toBe('done')
    await first.waitFor(/"type":"done"/)
    await first.kill()
    const sender = world.cli(['send', 'a', '--to', first.link, '--json'], { cwd })
    await sender.waitFor(/"type":"waiting","code":"inbox-away"/)
    expect(sender.stderr()).toContain('not there right now')

    const second = await request(folder, args)
    expect((await sender.exited).code).toBe(0)
    expect(await endOf(first.link, entry(['a'], '2'))).toBe('inbox-full')
    const { code, stdout } = await second.stop('SIGINT')
    const events = eventsOf(stdout)
    expect([code, events[0]]).toEqual([0, { type: 'request', link: first.link, revived: true }])
    expect(events.find(({ type }) => type === 'done').files).toMatchObject([
      { path: 'a', saved_as: path.join(folder, 'a (2)') },
    ])
    expect(contentsOf(folder)).toEqual({ a: '0', 'a (2)': '1' })
    expect((await request(folder, args)).link).not.toBe(first.link)
  })

  test('is revived from version 1 of its record', async () => {
    const [folder, state] = [tempFolder(), tempFolder()]
    const read = (name) => fs.readFileSync(path.join(ROOT, 'test/vectors', name), 'utf8')
    const { note } = JSON.parse(read('request-1.json'))
    const key = createHash('sha256').update(`request\n${folder}\ntrue true\n${note}`).digest('hex')
    const shares = path.join(state, 'hyperferry/shares')
    fs.mkdirSync(shares, { recursive: true })
    // No system has a process with this id.
    fs.writeFileSync(`${shares}/${key}.999999999`, `hyperferry share 1\n${read('request-1.json')}`)
    const args = [...OPEN, '--note', note, '--max-files', '1']
    const { link } = await request(folder, args, { env: { XDG_STATE_HOME: state } })
    expect(link).toBe(`#${JSON.parse(read('inbox.json')).request.fragment}`)
    expect(await endOf(link, entry(['a'], ''))).toBe('inbox-full')
  })

  test('keeps equal names from many senders apart, and from what is there', async () => {
    const folder = folderWith({ 'photo.jpg': 'mine', 'album/a': 'mine' })
    const { link } = await request(folder, OPEN)
    const guests = ['0', '1', '2', '3', '4', '5', '6']
    const sources = guests.map((n) =>
      joinSources(entry(['photo.jpg'], n), entry(['album', 'a'], n)),
    )
    expect(await Promise.all(sources.map((it) => endOf(link, it)))).toEqual(
      guests.map(() => 'done'),
    )
    const saved = contentsOf(folder)
    expect(saved).toMatchObject({ 'photo.jpg': 'mine', 'album/a': 'mine' })
    for (const name of ['photo (#).jpg', 'album (#)/a']) {
      expect(guests.map((_, n) => saved[name.replace('#', `${n + 2}`)]).sort()).toEqual(guests)
    }
  })

  test('lets nothing out of the folder, through a link, or in under a hidden name', async () => {
    const root = folderWith({ in: null, outside: null })
    const folder = path.join(root, 'in')
    fs.symlinkSync('../outside', path.join(folder, 'link'))
    const asker = await request(folder, OPEN)
    const paths = [
      ...[['..', 'up'], ['../slash'], [`${root}/absolute`], ['a', '..', '..', 'deep']],
      ...[['link', 'through'], ['.profile'], ['.ssh', 'authorized_keys'], ['\x1b[2Jname']],
    ]
    const source = joinSources(...paths.map((names) => entry(names, 'x')))
    expect(await endOf(asker.link, source)).toBe('done')
    const { stderr } = await asker.stop()
    const saved = Object.entries(contentsOf(root)).filter(([, text]) => text === 'x')
    expect(saved.filter(([name]) => /^in\/[^.]/.test(name))).toHaveLength(paths.length)
    expect([saved.length, contentsOf(root)['in/link (2)/through']]).toEqual([paths.length, 'x'])
    expect(stderr).not.toContain('\x1b')
  })

  test('holds senders who come at once to --max-size', async () => {
    const folder = tempFolder()
    const { link } = await request(folder, [...OPEN, '--max-size', '2500'])
    const ends = [0, 1, 2, 3, 4].map(() => endOf(link, entry(['f'], 'x'.repeat(1000))))
    expect((await Promise.all(ends)).sort().join()).toBe(
      'done,done,inbox-full,inbox-full,inbox-full',
    )
    expect(Object.keys(contentsOf(folder)).sort()).toEqual(['f', 'f (2)'])
  })

  test('stops an endless stream at --max-size, and keeps none of it', async () => {
    const folder = tempFolder()
    const { link } = await request(folder, [...OPEN, '--max-size', '1MiB'])
    async function* endless() {
      for (;;) yield randomBytes(65_536)
    }
    expect(await endOf(link, streamSource('endless', endless()))).toBe('inbox-full')
    await until(() => fs.readdirSync(folder).length === 0)
    expect(await endOf(link, entry(['fits'], 'x'.repeat(2 ** 20)))).toBe('done')
  })

  test('counts empty files, empty folders and implied folders towards --max-files', async () => {
    const folder = tempFolder()
    const asker = await request(folder, [...OPEN, '--max-files', '3'])
    const four = ['a', 'b', 'c', 'd']
    const ends = [
      joinSources(...four.map((name) => entry([name], ''))),
      joinSources(...four.map((name) => entry([name], null))),
      entry([...four, 'file'], ''),
      entry(['a', 'b'], null),
      entry(['a', 'b'], null),
    ].map((source) => endOf(asker.link, source))
    expect((await Promise.all(ends)).filter((end) => end !== 'inbox-full')).toEqual(['done'])
    expect(contentsOf(folder)).toEqual({ 'a/b': null })
    await asker.waitFor(/There is no room for it: --max-files is 3/, 'stderr')
  })

  test('drops what a sender has left unfinished when Ctrl+C closes it', async () => {
    const folder = tempFolder()
    const asker = await request(folder, OPEN)
    async function* stuck() {
      yield randomBytes(300_000)
      await new Promise(() => {})
    }
    const { share } = await offer(asker.link, streamSource('stuck', stuck()))
    await until(() => fs.readdirSync(folder).length > 0)
    await asker.stop('SIGINT')
    expect(fs.readdirSync(folder)).toEqual([])
    share.close()
  })

  test('counts what a killed run left unfinished, and deletes it when Ctrl+C closes it', async () => {
    const folder = tempFolder()
    const args = [...OPEN, '--max-size', '1MB']
    const first = await request(folder, args)
    async function* stuck() {
      yield randomBytes(900_000)
      await new Promise(() => {})
    }
    const { share } = await offer(first.link, streamSource('stuck', stuck()))
    const sizeIn = (name) => fs.statSync(`${folder}/${name}/0`, { throwIfNoEntry: false })?.size
    await until(() => fs.readdirSync(folder).some((name) => sizeIn(name) > 500_000))
    await first.kill()
    share.close()

    const second = await request(folder, args)
    expect(await endOf(first.link, entry(['large'], 'x'.repeat(600_000)))).toBe('inbox-full')
    expect(await endOf(first.link, entry(['small'], 'x'))).toBe('done')
    expect((await second.stop('SIGINT')).stderr).toContain('unfinished transfers')
    expect(fs.readdirSync(folder)).toEqual(['small'])
  })

  test.skipIf(!hasTerminal)('asks one question at a time, and outlives a no', async () => {
    const folder = tempFolder()
    const asker = world.tty('exec {}', ['request', folder, '--keep-alive'])
    const [, link] = await asker.waitFor(LINK)
    const first = endOf(link, entry(['first'], '1'))
    await asker.waitFor(/Incoming: first[^]*Accept\?/)
    const second = await offer(link, entry(['second'], '2'))
    await asker.waitFor(/#2 connected/)
    expect(asker.stdout()).not.toContain('second')
    asker.child.stdin.write('n\n')
    await asker.waitFor(/Incoming: second[^]*Accept\?/)
    asker.child.stdin.write('y\n')
    expect([await first, await second.end]).toEqual(['declined', 'done'])
    expect(contentsOf(folder)).toEqual({ second: '2' })
  })

  test('names the mistake in a command', async () => {
    const link = `#to=${'a'.repeat(26)}-${'a'.repeat(52)}`
    const mistakes = [
      [['send', 'a', link], 'put --to before the link'],
      [['receive', link], 'send FILE --to LINK'],
      [['send', 'a', '--to', link.slice(0, -3)], 'cut off'],
      [['send', 'a', '--to', `#${'a'.repeat(26)}`], 'a link that asks for files'],
      [['send', 'a', '--to', link, '--keep-alive'], 'cannot go with'],
      [['request'], 'pass --yes'],
    ] as const
    for (const [args, says] of mistakes) {
      const { code, stderr } = await world.shell('{} < /dev/null', [...args]).exited
      expect([code, stderr]).toEqual([1, expect.stringContaining(says)])
    }
  })
})
