import { blake3 } from '@noble/hashes/blake3.js'
import HyperDHT from 'hyperdht'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import {
  contentsOf,
  folderWith,
  hasTerminal,
  randomTopic,
  sha,
  until,
  useTerminal,
} from '../../../../support/terminal.ts'

const world = useTerminal()
const header = (fields = {}) =>
  JSON.stringify({ filename: 'a.txt', size: 5, version: 1, ...fields })
let dht

/** A sender that sends these messages, whatever they are, and then does `after`. */
async function rawSender(
  messages,
  { topic = randomTopic(), after = (socket) => socket.end() } = {},
) {
  dht ??= world.dht()
  const sender = { topic, connections: 0 }
  const keys = HyperDHT.keyPair()
  const server = dht.createServer((socket) => {
    sender.connections++
    socket.on('error', () => {}).resume()
    for (const message of messages) socket.write(message)
    after(socket)
  })
  await server.listen(keys)
  await dht.announce(Buffer.from(topic, 'hex'), keys, server.relayAddresses).finished()
  return sender
}

async function recv(
  topic,
  args = ['--yes'],
  { files = {}, input = undefined as string | undefined } = {},
) {
  const cwd = folderWith(files)
  const result = await world.cli(['cp', 'recv', topic, ...args], { cwd, input }).exited
  const all = Object.entries(contentsOf(cwd))
  const isHidden = ([name]) => path.basename(name).startsWith('.hyperferry-')
  return {
    ...result,
    saved: Object.fromEntries(all.filter((entry) => !isHidden(entry))),
    hidden: all.filter(isHidden).map(([, content]) => content),
  }
}

const steady = (text) =>
  text.replace(/@\w{8}\n/, '@KEY\n').replace(/in \d+\.\ds \([\d.]+ [KMG]?B\/s\)/, 'in TIME')

describe('cp', () => {
  test.concurrent('prints what peeroxide does, on the same streams', async () => {
    const cwd = folderWith({ 'report.pdf': 'x'.repeat(3500) })
    const sender = world.cli(['cp', 'send', 'report.pdf', 'my topic'], { cwd })
    const topic = Buffer.from(HyperDHT.hash(Buffer.from('my topic'))).toString('hex')
    await sender.waitFor(/\n/)
    const received = await recv(topic.toUpperCase())
    const sent = await sender.exited
    expect([sent.code, sent.stdout, received.code, received.stdout]).toEqual([
      0,
      `${topic}\n`,
      0,
      '',
    ])
    const sum = `${Buffer.from(blake3(Buffer.alloc(3500, 'x'))).toString('hex')}  report.pdf\n`
    expect(steady(sent.stderr)).toBe(
      `CP SEND report.pdf (3.4 KB)\n  topic: ${topic}\n  connected from @KEY\n  done: 3.4 KB in TIME\n${sum}`,
    )
    expect(steady(received.stderr)).toBe(
      `CP RECV topic: ${topic}\n  looking up sender...\n  connected to @KEY\n` +
        '  Incoming file: report.pdf (3.4 KB)\n  Save to: ./report.pdf\n  done: 3.4 KB in TIME\n' +
        sum,
    )
    expect([received.saved, received.hidden]).toEqual([{ 'report.pdf': 'x'.repeat(3500) }, []])
  })

  test.concurrent(
    '--keep-alive serves one receiver after another, until Ctrl+C unannounces @slow',
    async () => {
      const cwd = folderWith({ a: 'hello' })
      const sender = world.cli(['cp', 'send', 'a', '--keep-alive', '--name', 'b.txt'], { cwd })
      const [topic] = await sender.waitFor(/^[0-9a-f]{64}(?=\n)/)
      const first = await recv(topic, ['--yes', '--progress'])
      expect(first.saved).toEqual({ 'b.txt': 'hello' })
      expect(first.stderr).toMatch(/█+ 100% {2}5 B \/ 5 B {2}.*B\/s/)
      expect((await recv(topic, ['other.txt', '--yes'])).saved).toEqual({ 'other.txt': 'hello' })
      expect((await sender.stop('SIGINT')).code).toBe(130)
      for await (const reply of world.dht().lookup(Buffer.from(topic, 'hex')))
        expect(reply.peers).toEqual([])
    },
  )

  test.concurrent(
    'a receiver that starts first finds the sender on a later lookup @slow',
    async () => {
      const topic = randomTopic()
      const receiver = world.cli(['cp', 'recv', topic, '-', '--progress'])
      await receiver.waitFor(/looking up/, 'stderr')
      world.cli(['cp', 'send', '-', topic], { input: 'late' })
      const { code, stdout, stderr } = await receiver.exited
      expect([code, stdout]).toEqual([0, 'late'])
      expect(stderr).toMatch(/Incoming file: stdin \(unknown size\)\n {2}[⠀-⣿] 0 B/)
    },
  )

  test.concurrent('a slow stream is passed on as it comes @slow', async () => {
    const sender = world.cli(['cp', 'send', '-'])
    const [topic] = await sender.waitFor(/^\w{64}/)
    const receiver = world.cli(['cp', 'recv', topic, '-'])
    sender.child.stdin.write('one')
    await receiver.waitFor(/^one$/)
    sender.child.stdin.end('two')
    expect(await receiver.exited).toMatchObject({ code: 0, stdout: 'onetwo' })
  })

  test.concurrent('a closed pipe ends the receiver quietly @slow', async () => {
    const { topic } = await rawSender([
      header({ size: null }),
      ...Array(64).fill(randomBytes(65_536)),
    ])
    const { bytes, stderr } = await world.shell('({}; echo "exit $?" >&2) | head -c 10', [
      'cp',
      'recv',
      topic,
      '-',
    ]).exited
    expect(bytes).toHaveLength(10)
    expect(stderr).toMatch(/\(unknown size\)\nexit 0\n$/)
  })

  test.concurrent(
    'a pipe that is not read for longer than the timeout is no stall @slow',
    async () => {
      const data = randomBytes(8 << 20)
      const sender = world.cli(['cp', 'send', 'a'], { cwd: folderWith({ a: data }) })
      const [topic] = await sender.waitFor(/^\w{64}/)
      const receiver = world.cli(['cp', 'recv', topic, '-', '--timeout', '5'])
      receiver.child.stdout.pause()
      expect((await sender.exited).code).toBe(0)
      await new Promise((resolve) => setTimeout(resolve, 5500))
      receiver.child.stdout.resume()
      const { code, bytes } = await receiver.exited
      expect([code, sha(bytes)]).toEqual([0, sha(data)])
    },
  )

  test.concurrent('Ctrl+C on a stream of unknown size never looks like its end @slow', async () => {
    const sender = world.cli(['cp', 'send', '-'])
    sender.child.stdin.write(randomBytes(100_000))
    const [topic] = await sender.waitFor(/^\w{64}/)
    const cwd = folderWith()
    const receiver = world.cli(['cp', 'recv', topic, '--yes'], { cwd })
    await receiver.waitFor(/Save to/, 'stderr')
    expect((await sender.stop('SIGINT')).code).toBe(130)
    expect(await receiver.exited).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/ended before the whole file/),
    })
    expect(fs.existsSync(path.join(cwd, 'stdin'))).toBe(false)
  })
})

describe('cp recv, given a bad sender', () => {
  test.concurrent.for<[string, any[], RegExp, string[]]>([
    ['a header that is not JSON', ['{"filename":'], /header is not JSON/, []],
    ['an oversized header', [header({ pad: 'x'.repeat(100_000) })], /header is too long/, []],
    ['a header past the message limit', [Buffer.alloc(2 << 20, 32)], /broke the protocol/, []],
    ['another version', [header({ version: 2 }), 'hello'], /version 2/, []],
    ['a name that climbs out', [header({ filename: '../x' }), 'hello'], /"\.\.\/x" is a path/, []],
    ['a negative size', [header({ size: -1 })], /size is not a whole number/, []],
    ['more bytes than the size', [header(), 'hel', 'lo!'], /more than the size/, ['hel']],
    ['fewer bytes than the size', [header(), 'hel'], /size mismatch: got 3 of 5 bytes/, ['hel']],
  ])('refuses %s @slow', async ([, messages, cause, hidden]) => {
    const result = await recv((await rawSender(messages)).topic)
    expect(result).toMatchObject({ code: 1, stdout: '', hidden })
    expect(result.saved).toEqual({})
    expect(result.stderr.trimEnd().split('\n').at(-1)).toMatch(
      new RegExp(`^error: .*${cause.source}`),
    )
  })

  test.concurrent('drops control characters from a name, and skips keep-alives @slow', async () => {
    const name = '\x1b[2Ja\n\u202eb.txt'
    const empty = Buffer.alloc(0)
    const { topic } = await rawSender([empty, header({ filename: name }), empty, 'hello'])
    const { code, saved, stderr } = await recv(topic)
    expect([code, saved]).toEqual([0, { '[2Ja_b.txt': 'hello' }])
    expect(stderr).toContain('Incoming file: [2Ja\\u202eb.txt (5 B)')
  })

  test.concurrent.for<[string, string[], RegExp]>([
    ['before its header', [], /sent no header/],
    ['midway', [header(), 'hel'], /no data for 5s; got 3 of 5 bytes/],
  ])('gives up on a sender that stalls %s @slow', async ([, messages, cause]) => {
    const { topic } = await rawSender(messages, { after: () => {} })
    const { code, saved, stderr } = await recv(topic, ['--yes', '--timeout', '5'])
    expect([code, saved]).toEqual([1, {}])
    expect(stderr).toMatch(cause)
  })

  test.concurrent(
    'gets past a dead announcement, and uses up only one of two live senders @slow',
    async () => {
      const topic = randomTopic()
      const dead = world.cli(['cp', 'send', '-', topic])
      await dead.waitFor(/\n/)
      await dead.kill()
      const live = [
        await rawSender([header(), 'hello'], { topic }),
        await rawSender([header(), 'hello'], { topic }),
      ]
      expect((await recv(topic)).saved).toEqual({ 'a.txt': 'hello' })
      expect(live[0].connections + live[1].connections).toBe(1)
    },
  )

  test.concurrent('says so when there is no sender @slow', async () => {
    const { code, stderr } = await recv(randomTopic(), ['--timeout', '4'])
    expect(code).toBe(1)
    expect(stderr).toMatch(/error: sender not found within the 4s timeout/)
  })
})

describe('cp recv, asking and overwriting', () => {
  const files = { 'a.txt': 'old' }

  test.concurrent.for<[string, string[], string, number, string, RegExp]>([
    ['--yes alone keeps a file', ['--yes'], '', 1, 'old', /already exists.*--force/],
    ['--yes --force replaces it', ['--yes', '--force'], '', 0, 'hello', /done/],
    [
      'a yes replaces it, after a warning',
      [],
      'Y\r\n',
      0,
      'hello',
      /overwrite[^]*Accept\? \[y\/N\] /,
    ],
    ['an empty answer declines', [], '\n', 1, 'old', /declined/],
    ['no answer at all says what to do', [], '', 1, 'old', /error: .*pass --yes/],
  ])('%s @slow', async ([, args, input, code, content, said]) => {
    const result = await recv((await rawSender([header(), 'hello'])).topic, args, { files, input })
    expect([result.code, result.saved, result.hidden]).toEqual([code, { 'a.txt': content }, []])
    expect(result.stderr).toMatch(said)
  })

  test.concurrent('a pipe that never answers does not hang it @slow', async () => {
    const { code, stderr } = await recv((await rawSender([header(), 'hello'])).topic, [
      '--timeout',
      '5',
    ])
    expect(code).toBe(1)
    expect(stderr).toMatch(/error: .*pass --yes/)
  })

  test.concurrent(
    'a destination that cannot work is refused before the sender is used up @slow',
    async () => {
      const sender = await rawSender([header(), 'hello'])
      expect((await recv(sender.topic, ['a.txt', '--yes'], { files })).stderr).toMatch(
        /already exists/,
      )
      expect((await recv(sender.topic, ['no/such', '--yes'])).stderr).toMatch(/no folder no/)
      expect(sender.connections).toBe(0)
    },
  )

  test.concurrent('a file that appears during the transfer is not overwritten @slow', async () => {
    const gate = new EventTarget()
    const after = (socket) => void once(gate, 'open').then(() => socket.end('lo'))
    const { topic } = await rawSender([header(), 'hel'], { after })
    const cwd = folderWith()
    const receiver = world.cli(['cp', 'recv', topic, '--yes'], { cwd })
    await until(() => fs.readdirSync(cwd).length === 1)
    fs.writeFileSync(path.join(cwd, 'a.txt'), 'mine')
    gate.dispatchEvent(new Event('open'))
    expect((await receiver.exited).code).toBe(1)
    expect(Object.values(contentsOf(cwd)).sort()).toEqual(['hello', 'mine'])
  })

  test.concurrent.skipIf(!hasTerminal)('data sent to a terminal is inert @slow', async () => {
    const { topic } = await rawSender([header({ size: null }), 'a\x1b]0;x\x07\n\tb'])
    const { stdout } = await world.tty('{}', ['cp', 'recv', topic, '-']).exited
    expect(stdout).toContain('a\\x1b]0;x\\x07\r\n\tb\r\n')
  })
})
