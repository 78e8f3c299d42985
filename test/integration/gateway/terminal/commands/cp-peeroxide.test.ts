import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { startGateway } from '../../../../support/gateway.ts'
import { OTHER_PEERS, peeroxide } from '../../../../support/peers.ts'
import { folderWith, randomTopic, sha, useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()
const CASES = [
  { label: 'an empty file', size: 0 },
  { label: '1 byte', size: 1 },
  { label: '65,536 bytes', size: 65_536 },
  { label: '50 MiB', size: 50 * 1024 * 1024 },
  { label: 'standard input', size: 300_001, piped: true },
].map((it) => ({ ...it, data: randomBytes(it.size) }))
const LARGE = CASES[3]
const folder = folderWith(Object.fromEntries(CASES.map(({ size, data }) => [`${size}.bin`, data])))

let gateway
beforeAll(async () => {
  gateway = world.own(await startGateway(['--no-public', '--bootstrap', world.bootstrap]))
})

async function copy(sendWith, receiveWith, { size, data, piped }: (typeof CASES)[number]) {
  const topic = randomTopic()
  const dest = folderWith()
  const sender = sendWith(['cp', 'send', piped ? '-' : path.join(folder, `${size}.bin`), topic], {
    input: piped ? data : undefined,
  })
  await sender.waitFor(new RegExp(`^${topic}\n`))
  const received = await receiveWith(['cp', 'recv', topic, piped ? '-' : dest, '--yes']).exited
  expect(received.code, received.stderr + sender.stderr()).toBe(0)
  expect(fs.readdirSync(dest)).toEqual(piped ? [] : [`${size}.bin`])
  expect(sha(piped ? received.bytes : fs.readFileSync(path.join(dest, `${size}.bin`)))).toBe(
    sha(data),
  )
  const sent = await sender.exited
  expect(sent.code, sent.stderr).toBe(0)
}

async function discover(announceWith, lookupWith) {
  const topic = `topic ${randomTopic()}`
  const data = 'café "one"\ttwo'
  const announcer = announceWith(['announce', topic, '--data', data, '--seed', topic])
  const [, key, seq] = await announcer.waitFor(/@(\w{64})[^]*seq=(\d+)\)/, 'stderr')
  const { code, stdout } = await lookupWith(['lookup', topic, '--with-data', '--json']).exited
  await announcer.stop()
  expect(code).toBe(0)
  expect(
    stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual([
    {
      type: 'peer',
      public_key: key,
      relay_addresses: expect.any(Array),
      data_status: 'ok',
      data,
      data_encoding: 'utf8',
      seq: Number(seq),
    },
    { type: 'summary', topic: expect.stringMatching(/^[0-9a-f]{64}$/), peers_found: 1 },
  ])
}

const ROUTES = ['directly', 'by a gateway']
const oursBy = (route) => (args, options?) =>
  world.cli(route === 'directly' ? args : [...args, '--gateway', gateway.url], options)
const theirsOf = (peer) => (args, options?) => world.own(peer.run(world.bootstrap, args, options))

// peeroxide paces itself to about 1 MiB/s, so its large file runs beside all the other tests.
describe.skipIf(!peeroxide.available).concurrent('peeroxide', { timeout: 300_000 }, () => {
  test.for(ROUTES)('we receive 50 MiB from it %s @slow', (route) =>
    copy(theirsOf(peeroxide), oursBy(route), LARGE),
  )
})

describe.concurrent('each way', () => {
  for (const peer of OTHER_PEERS) {
    for (const route of ROUTES) {
      const [ours, theirs] = [oursBy(route), theirsOf(peer)]
      const slow = route === 'directly' ? '' : ' @slow'
      const incoming = CASES.filter((it) => peer !== peeroxide || it !== LARGE)

      describe.skipIf(!peer.available)(
        `${peer.name}, ${route}${slow}`,
        { concurrent: false },
        () => {
          test.concurrent.for(CASES)('it receives $label from us @slow', (it) =>
            copy(ours, theirs, it),
          )
          test.concurrent.for(incoming)('we receive $label from it @slow', (it) =>
            copy(theirs, ours, it),
          )
          test.concurrent('it looks up our announcement @slow', () => discover(ours, theirs))
          test.concurrent('we look up its announcement @slow', () => discover(theirs, ours))
        },
      )
    }
  }
})

describe.skipIf(!peeroxide.available).concurrent('peeroxide', () => {
  test.concurrent('derives the same key from a seed @slow', async () => {
    const args = ['announce', randomTopic(), '--seed', 'sëed', '--duration', '1']
    const runs = [world.cli(args), world.own(peeroxide.run(world.bootstrap, args))]
    const [ours, theirs] = await Promise.all(runs.map((it) => it.waitFor(/@\w{64}/, 'stderr')))
    expect(ours[0]).toBe(theirs[0])
  })

  test.concurrent('gets its echoes from announce --ping @slow', async () => {
    const topic = randomTopic()
    await world.cli(['announce', topic, '--ping']).waitFor(/listening/, 'stderr')
    const ping = world.own(
      peeroxide.run(world.bootstrap, [
        'ping',
        topic,
        '--connect',
        '--count',
        '2',
        '--interval',
        '0.1',
      ]),
    )
    const { code, stderr } = await ping.exited
    expect(code, stderr).toBe(0)
    expect(stderr).toMatch(/2 responded/)
  })
})
