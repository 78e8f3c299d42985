import HyperDHT from 'hyperdht'
import { describe, expect, test } from 'vitest'
import { randomTopic, useTerminal } from '../../../../support/terminal.ts'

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
