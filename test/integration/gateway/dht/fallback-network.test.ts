// A saved gateway, on loopback. Blocked UDP and NATs are in test/integration/nat/.
import { assert, expect, test } from 'vitest'
import { directNetwork } from '../../../../gateway/dht/direct-network.ts'
import { fallbackNetwork } from '../../../../gateway/dht/fallback-network.ts'
import { gatewayNetwork } from '../../../../gateway/dht/gateway-network.ts'
import { deferred } from '../../../../shared/async.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { peerOf } from '../../../support/relay.ts'
import { eventually } from '../../../support/relay-scene.ts'
import { metric, startGateway } from '../../../support/gateway.ts'
import { freePort, tempFolder } from '../../../support/process.ts'
import { useTerminal } from '../../../support/terminal.ts'

const world = useTerminal()
const saved = (url: string, env = {}) => ({ env: { HYPERFERRY_GATEWAY: url, ...env } })
const gateway = async (...flags: string[]) =>
  world.own(await startGateway(['--metrics-port', '0', ...flags]))
const fetched = async (args: string[], options?) =>
  (await world.bare(['receive', ...args], options).exited).stdout

test('gives links its page, and is left alone while it shares the DHT @slow', async () => {
  const near = await gateway('--bootstrap', world.bootstrap)
  const { link } = await world.send(['--text', 'hello'], saved(near.url))
  expect(link).toContain(`${near.url}#`)
  expect(await metric(near, 'listeners')).toBe(0)
  expect(await fetched([link])).toContain('hello')
})

test('carries the share as well if it is on another DHT, and is searched for codes @slow', async () => {
  const far = await gateway('--token', 'secret')
  const options = saved(far.url, { HYPERFERRY_TOKEN: 'secret' })
  const { code, link } = await world.send(['--text', 'hello', '--downloads', '2'], options)
  expect(await fetched([link], options)).toContain('hello')
  expect(await fetched([code, '--bootstrap', world.bootstrap])).toContain('hello')

  const there = await world.send(['--text', 'there', '--gateway', far.url, '--token', 'secret'])
  expect(await fetched([there.code, '--bootstrap', world.bootstrap], options)).toContain('there')
})

test('does not hold a share up if it is down, and that is said @slow', async () => {
  const sender = await world.send(
    ['--text', 'hello'],
    saved(`http://127.0.0.1:${await freePort()}/`),
  )
  expect(sender.stderr()).toContain('the saved gateway cannot be used for now')
  expect(await fetched([sender.code, tempFolder(), '--bootstrap', world.bootstrap])).toContain(
    'hello',
  )
})

test('is named with the DHT when neither works @slow', async () => {
  const flags = ['--text', 'x', '--bootstrap', `127.0.0.1:${await freePort()}`]
  const options = saved(`http://127.0.0.1:${await freePort()}/`)
  const { code, stderr } = await world.bare(['send', ...flags], options).exited
  expect(code).toBe(1)
  expect(stderr).toMatch(
    /error: The DHT cannot be reached.*saved gateway is no help.*gateway cannot be reached/,
  )
})

/** A listener behind both ways to one DHT, of which the gateway's has `changes`. */
async function listenOnBoth(changes: (gateway) => object) {
  const choice = { kind: 'private' as const, bootstrap: [world.bootstrap] }
  const real = gatewayNetwork((await gateway('--bootstrap', world.bootstrap)).url)
  const changed = changes(real)
  const flawed = new Proxy(real, {
    get: (_, name) => changed[name] ?? (real[name].bind?.(real) as unknown) ?? real[name],
  })
  let onNoPath
  const direct = (told) => ((onNoPath = told), directNetwork(choice, told))
  const [network, caller] = [
    fallbackNetwork({ direct, gateway: flawed, allowPublic: false }),
    directNetwork(choice),
  ]
  world.later(() => Promise.all([network.close(), caller.close()]))
  const keys = keyPair()
  await network.listen(keys, () => {})
  return { onNoPath, reach: () => eventually(() => caller.connect(peerOf(keys))) }
}

test('a share stays reachable when it leaves a gateway that it took to be on another DHT @slow', async () => {
  let lookups = 0
  const left = deferred()
  const { reach } = await listenOnBoth((real) => ({
    lookup: (topic) => (lookups++ === 0 ? assert.fail('once') : real.lookup(topic)),
    async listen(...args) {
      const lease = await real.listen(...args)
      return { close: () => lease.close().then(left.resolve) }
    },
  }))
  await left.promise
  await reach()
})

test('a share goes back to the DHT if the gateway will not have it @slow', async () => {
  const refused = deferred()
  const { onNoPath, reach } = await listenOnBoth(() => ({
    listen: () => (refused.resolve(), Promise.reject(new FerryError('limit-listeners'))),
  }))
  onNoPath()
  await refused.promise
  await reach()
})
