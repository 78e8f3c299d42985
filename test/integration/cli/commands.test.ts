import HyperDHT from 'hyperdht'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { startGateway } from '../../support/gateway.ts'
import { freePort } from '../../support/process.ts'
import { folderWith, randomTopic, useTerminal } from '../../support/terminal.ts'

const world = useTerminal()
const hex = (bytes) => Buffer.from(bytes).toString('hex')
const hash = (text) => HyperDHT.hash(Buffer.from(text))

describe('lookup and announce', () => {
  test.concurrent('lookup prints each kind of peer, for people and as NDJSON', async () => {
    const dht = world.dht()
    const relay = { host: '192.0.2.1', port: 4000 }
    const peers = [
      { value: Buffer.from('a\\b\n\t\r\x1b\u009b'), relays: [relay, { ...relay, port: 1 }] },
      { value: Buffer.from([0xff, 0]), relays: [] },
      { value: null, relays: [] },
    ].map((peer) => ({ ...peer, keys: HyperDHT.keyPair() }))
    for (const { keys, value, relays } of peers) {
      await dht.announce(hash('my topic'), keys, relays).finished()
      if (value) await dht.mutablePut(keys, value, { seq: 7 })
    }
    const [text, binary, none] = peers.map(({ keys }) => hex(keys.publicKey))
    const [human, json, plain] = await Promise.all(
      [['--with-data'], ['--with-data', '--json'], ['--json']].map(
        (flags) => world.cli(['lookup', 'my topic', ...flags]).exited,
      ),
    )

    expect([human.code, human.stdout]).toEqual([0, ''])
    const [title, ...blocks] = human.stderr.trimEnd().split('\n\n')
    expect(title).toBe('LOOKUP blake2b("my topic")\n  found 3 peers')
    expect(blocks.sort()).toEqual(
      [
        `  @${text}\n    relays: 192.0.2.1:4000, 192.0.2.1:1\n    data: "a\\\\b\\n\\t\\r\\x1b\\x9b"\n    seq: 7`,
        `  @${binary}\n    relays: (direct only)\n    data: 0xff00\n    seq: 7`,
        `  @${none}\n    relays: (direct only)\n    data: (not stored)`,
      ].sort(),
    )

    expect([json.code, json.stderr]).toEqual([0, ''])
    const lines = json.stdout.split('\n')
    expect(lines.splice(3)).toEqual([
      `{"type":"summary","topic":"${hex(hash('my topic'))}","peers_found":3}`,
      '',
    ])
    const peer = (key, relays = '') =>
      `{"type":"peer","public_key":"${key}","relay_addresses":[${relays}]`
    expect(lines.sort()).toEqual(
      [
        `${peer(text, '"192.0.2.1:4000","192.0.2.1:1"')},"data_status":"ok","data":"a\\\\b\\n\\t\\r\\u001b\\u009b","data_encoding":"utf8","seq":7}`,
        `${peer(binary)},"data_status":"ok","data":"ff00","data_encoding":"hex","seq":7}`,
        `${peer(none)},"data_status":"none","data":null,"seq":null}`,
      ].sort(),
    )
    expect(plain.stdout.split('\n')).toContain(`${peer(text, '"192.0.2.1:4000","192.0.2.1:1"')}}`)
  })

  test.concurrent('announce reports on stderr, and on Ctrl+C unannounces and exits 0', async () => {
    const topic = randomTopic()
    const announcer = world.cli(['announce', topic, '--seed', 'seed', '--data', 'héllo'])
    const [, seq] = await announcer.waitFor(/seq=(\d+)\)\n/, 'stderr')
    expect(Math.abs(Number(seq) - Date.now() / 1000)).toBeLessThan(120)
    expect(await announcer.stop('SIGINT')).toMatchObject({
      code: 0,
      stdout: '',
      stderr:
        `ANNOUNCE ${topic} as @${hex(HyperDHT.keyPair(hash('seed')).publicKey)}\n` +
        `  announced to closest nodes\n  metadata: "héllo" (6 bytes, seq=${seq})\nUNANNOUNCE ${topic}\n  done\n`,
    })
    expect(await world.cli(['lookup', topic]).exited).toMatchObject({
      code: 0,
      stdout: '',
      stderr: `LOOKUP ${topic}\n  found 0 peers\n`,
    })
  })

  test.concurrent('a closed pipe ends lookup quietly', async () => {
    const lookup = world.cli(['lookup', 'x', '--json'])
    lookup.child.stdout.destroy()
    expect(await lookup.exited).toMatchObject({ code: 0, stderr: '' })
  })
})

describe('networks', () => {
  test.concurrent(
    'node starts a network, and flags may come before or after a command',
    async () => {
      const node = world.bare(['node', '--port', '0', '--host', '127.0.0.1'])
      const [, address] = await node.waitFor(/^(127\.0\.0\.1:\d+)\n$/)
      const flags = ['--no-default-config', '--no-public', '--bootstrap', address]
      const { code, stderr } = await world.bare(['announce', 'x', '--duration', '0.1', ...flags])
        .exited
      expect([code, stderr]).toEqual([
        0,
        expect.stringMatching(
          /^ANNOUNCE blake2b\("x"\) as @[^]*\nUNANNOUNCE blake2b\("x"\)\n {2}done\n$/,
        ),
      ])
      expect((await world.bare([...flags, 'lookup', 'x']).exited).code).toBe(0)
      expect((await node.stop('SIGINT')).code).toBe(130)
    },
  )

  test.concurrent.for([
    ['lookup', 'x', '--json'],
    ['announce', 'x'],
    ['cp', 'send', '-'],
    ['cp', 'recv', 'x'],
    ['send', '--text', 'x'],
    ['receive', 'apple-apple-apple-apple'],
  ])('%s %s names an unreachable bootstrap', async (args) => {
    const silent = createSocket('udp4').bind(0, '127.0.0.1')
    await once(silent, 'listening')
    world.later(() => silent.close())
    const result = await world.bare([
      ...args,
      '--no-public',
      '--bootstrap',
      `127.0.0.1:${silent.address().port}`,
    ]).exited
    expect(result).toMatchObject({ code: 1, stdout: '' })
    expect(result.stderr).toMatch(/error: The DHT cannot be reached/)
  })

  test.concurrent('send names an unreachable gateway', async () => {
    const gateway = `http://127.0.0.1:${await freePort()}`
    const result = await world.cli(['send', '--text', 'x', '--gateway', gateway]).exited
    expect(result).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^error: The gateway cannot be reached/),
    })
  })

  test.concurrent('a link leads through its gateway, which may need a token', async () => {
    const { url } = world.own(await startGateway(['--token', 'sesame']))
    const env = { HYPERFERRY_TOKEN: 'sesame' }
    const sender = await world.send(['--text', 'hello', '--gateway', url], { env })
    expect(sender.link).toMatch(new RegExp(`^${url}#[a-z2-7]{26}-[a-z2-7]{24}$`))
    const refused = await world.bare(['receive', sender.link], { env }).exited
    expect(refused).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/access token.*--token/),
    })
    const received = await world.bare(['receive', `${sender.link}.`, '--token', 'sesame']).exited
    expect(received).toMatchObject({ code: 0, stdout: 'hello' })
  })
})

describe('arguments', () => {
  test.concurrent.for([
    [],
    ['send'],
    ['receive'],
    ['cp', 'send'],
    ['cp', 'recv'],
    ['lookup'],
    ['announce'],
    ['node'],
  ])('help has examples: %s %s', async (command) => {
    const result = await world.bare([...command, '--help']).exited
    expect(result).toMatchObject({ code: 0, stderr: '' })
    expect(result.stdout).toMatch(
      new RegExp(`--bootstrap[^]*Examples:[^]*hyperferry ${command.join(' ')}`),
    )
  })

  test.concurrent.for<[string[], RegExp]>([
    [['fetch'], /unknown command/],
    [['lookup'], /missing required argument 'topic'/],
    [['lookup', 'x', '--bootstrap', 'nowhere'], /a host and a port/],
    [['announce', 'x', '--duration', '0'], /above 0/],
    [['announce', 'x', '--data', 'é'.repeat(501)], /1002 bytes; the limit is 1000/],
    [['cp', 'send', '-', '--keep-alive'], /--keep-alive cannot be used with standard input/],
    [['cp', 'send', '.'], /is a folder/],
    [['cp', 'send', 'a', '--name', '../b'], /not a path/],
    [['send'], /nothing to send/],
    [['send', 'a', 'missing'], /missing: no such file/],
    [['send', '-', '--keep-alive'], /read once/],
    [['receive', 'apple-apple-apple-aple'], /Did you mean "\w+"/],
    [['receive', 'my topic'], /not a link or a four-word code/],
  ])('%j is refused', async ([args, cause]) => {
    const result = await world.cli(args, { cwd: folderWith({ a: 'x' }) }).exited
    expect(result).toMatchObject({ code: 1, stdout: '' })
    expect(result.stderr).toMatch(new RegExp(`^error: .*${cause.source}`))
  })
})
