import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { startGateway } from '../../../support/gateway.ts'
import { freePort } from '../../../support/process.ts'
import { useTerminal } from '../../../support/terminal.ts'

const world = useTerminal()

describe('networks', () => {
  test.concurrent(
    'node starts a network, and flags may come before or after a command @slow',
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
  ])('%s %s names an unreachable bootstrap @slow', async (args) => {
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

  test.concurrent('send names an unreachable gateway @slow', async () => {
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
